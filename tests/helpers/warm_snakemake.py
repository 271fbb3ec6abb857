"""Runs Snakemake in a copy of a process that has imported it, which saves a second a call.

Nothing of kmp is loaded there: the Snakefile imports its own, as it does in a new Python.
"""

import gc
import multiprocessing
import os
import sys
from pathlib import Path
from tempfile import NamedTemporaryFile

_COPIES = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
_COPIES.set_forkserver_preload(
    ["snakemake.cli", "snakemake.report.html_reporter", "smart_open", "numpy", "pydantic.main"]
)


def run(folder, arguments):
    """Run Snakemake in this folder, and return its exit status and all that it printed."""
    with NamedTemporaryFile() as console:
        copy = _COPIES.Process(
            target=_main, args=(Path(folder).absolute(), arguments, dict(os.environ), console.name)
        )
        copy.start()
        copy.join()
        return copy.exitcode, console.read().decode()


def _main(folder, arguments, environment, console_path):
    """In the copy: take on the caller's surroundings, and then act as the command does."""
    from snakemake.cli import main

    gc.freeze()  # the garbage collector need not search all that has been imported
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    with Path(console_path).open("ab") as stream:
        os.dup2(stream.fileno(), 1)  # standard output
        os.dup2(stream.fileno(), 2)  # standard error
    sys.argv = ["snakemake", *arguments]
    main()
