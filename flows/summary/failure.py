"""What a run says when it fails after its plans are published."""

from collections.abc import Iterator
from contextlib import contextmanager

from schemas.errors import InputError
from tasks.publish import OutputError
from tasks.publish.commit import UnfinishedCommitError


@contextmanager
def after_publishing(outdated: str) -> Iterator[None]:
    """Names what a failure leaves outdated. It is never an InputError, which means that nothing was published."""
    try:
        yield
    except (OSError, InputError) as error:
        raise OutputError(
            f"the new plans are published, and all but this is up to date: {outdated}. The cause: {error}"
        ) from error


@contextmanager
def before_calendar() -> Iterator[None]:
    """A failure among a cycle's days, some of which may be published by then."""
    try:
        yield
    except UnfinishedCommitError:
        raise
    except (OSError, InputError) as error:
        raise OutputError(
            f"the new calendar is not published, though some of its days may be; run the command again. "
            f"The cause: {error}"
        ) from error
