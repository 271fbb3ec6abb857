"""Snakemake's command in a copy of a process that has imported it, which saves a second a call.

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
    """Its exit status, and all that it printed."""
    with NamedTemporaryFile() as console:
        given = Path(folder).absolute(), arguments, dict(os.environ), console.name
        copy = _COPIES.Process(target=_main, args=given)
        copy.start()
        copy.join()
        return copy.exitcode, console.read().decode()


def _main(folder, arguments, settings, console):
    from snakemake.cli import main

    gc.freeze()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(settings)
    with Path(console).open("ab") as stream:
        for number in (1, 2):
            os.dup2(stream.fileno(), number)
    sys.argv = ["snakemake", *arguments]
    main()
