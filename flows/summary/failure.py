"""What a run says when it fails after its plans are published."""

from collections.abc import Iterator
from contextlib import contextmanager

from schemas.errors import InputError
from tasks.publish import OutputError


@contextmanager
def after_publishing(outdated: str) -> Iterator[None]:
    """Names what a failure leaves outdated. It is never an InputError, which means that nothing was published."""
    try:
        yield
    except (OSError, InputError) as error:
        raise OutputError(
            f"the new plans are published, and all but this is up to date: {outdated}. The cause: {error}"
        ) from error
