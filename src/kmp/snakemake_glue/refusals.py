"""Reporting a problem that the user can mend as one line, without a traceback.

We call this a *refusal*. It starts as a `StudyError`, such as for a mistake in the config, or as an
`OSError`, such as for a full disk.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from traceback import walk_stack

from snakemake.exceptions import WorkflowError

from kmp._util.errors import StudyError, one_line, plain_errors


def refusing() -> AbstractContextManager[None]:
    """A `with` block that turns a `StudyError` or an `OSError` into a one-line message.

    The `snakemake` command ends with that line alone. A program that calls Snakemake's Python API
    must not be ended, so it gets the line in a `WorkflowError`.
    """
    calling_modules = (frame.f_globals.get("__name__") for frame, _ in walk_stack(None))
    if "snakemake.cli" in calling_modules:
        return plain_errors()
    return _as_workflow_error()


@contextmanager
def _as_workflow_error() -> Iterator[None]:
    try:
        yield
    except (StudyError, OSError) as error:
        raise WorkflowError(one_line(error)) from None
