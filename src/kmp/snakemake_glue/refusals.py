"""Gives one line, and no traceback, for a problem that the user can mend.

We call that line a *refusal*. The problem is a `StudyError`, such as a mistake in the config, or an
`OSError`, such as a full disk.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from traceback import walk_stack

from snakemake.exceptions import WorkflowError

from kmp._util.errors import StudyError, one_line, plain_errors


def refusing() -> AbstractContextManager[None]:
    """A `with` block that turns a `StudyError` or an `OSError` into a one-line message.

    Under the `snakemake` command, it prints that line and exits. A program that calls Snakemake's
    Python API must keep running, so it gets the line in a `WorkflowError`.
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
