"""Our one line for a problem that the user can mend, on its way out through Snakemake."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from traceback import walk_stack

from snakemake.exceptions import WorkflowError

from kmp._util.errors import StudyError, one_line, plain_errors


def refusing() -> AbstractContextManager[None]:
    """The command ends with that line alone. A program that calls Snakemake gets an exception."""
    callers = (frame.f_globals.get("__name__") for frame, _ in walk_stack(None))
    return plain_errors() if "snakemake.cli" in callers else _as_exception()


@contextmanager
def _as_exception() -> Iterator[None]:
    try:
        yield
    except (StudyError, OSError) as error:
        raise WorkflowError(one_line(error)) from None
