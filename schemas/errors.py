"""The errors that users are meant to read."""


class InputError(Exception):
    """Bad usage, config or input. The message names the file, row or key, and the mend."""


class NoInputError(InputError):
    """Nothing is due on the day: its file may be late, or nobody collects then."""
