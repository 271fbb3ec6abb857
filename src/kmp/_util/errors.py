"""Problems that the user can mend, and how they are shown. Private."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# If a line in a Snakemake job's log begins with this, the console shows it too.
WARNING = "Warning: "

_OUT_OF_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class StudyError(Exception):
    """A problem that the user can mend. The message names the cause and the remedy."""


def one_line(error: StudyError | OSError) -> str:
    """The line that the user sees in place of a traceback."""
    if not isinstance(error, OSError) or not error.filename:
        return f"kmp: {error}"
    line = f"kmp: {error.filename}: {error.strerror}."
    if error.errno in _OUT_OF_SPACE:
        line += " Free some space and run again: finished shards are kept."
    return line


@contextmanager
def plain_errors() -> Iterator[None]:
    """If the block raises a StudyError or an OSError, print one line and exit with status 1."""
    try:
        yield
    except BrokenPipeError:
        # The pipe has closed, as in `kmp plan | head`. Discard the output, or Python would fail
        # again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except (StudyError, OSError) as error:
        sys.exit(one_line(error))
