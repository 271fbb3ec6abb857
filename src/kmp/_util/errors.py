"""Problems that the user can mend, and how they are shown. Private."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

WARNING = "Warning: "  # begins the lines of a job's log that the console shows


class StudyError(Exception):
    """Its message names the cause and the remedy, and is shown without a traceback."""


def one_line(error: StudyError | OSError) -> str:
    if isinstance(error, OSError) and error.filename:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        remedy = " Free some space and run again: finished shards are kept." if full else ""
        return f"kmp: {error.filename}: {error.strerror}.{remedy}"
    return f"kmp: {error}"


@contextmanager
def plain_errors() -> Iterator[None]:
    """End the program with that line and status 1."""
    try:
        yield
    except BrokenPipeError:  # as in `kmp plan | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except (StudyError, OSError) as error:
        sys.exit(one_line(error))
