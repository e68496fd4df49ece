"""What the commands show. Results go to standard output; progress, warnings and errors to standard error."""

import re
import sys

from schemas.wording import without_password

UNEXPECTED, BAD_INPUT, INCOMPLETE = 1, 2, 3  # exit statuses
CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """A name from a user's file must not steer the terminal, nor a URL's password reach a log."""
    return CONTROL_CHARACTERS.sub("?", without_password(text))


def tell(line: str) -> None:
    print(printable(line), file=sys.stderr, flush=True)
