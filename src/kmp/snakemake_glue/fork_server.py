"""A process that does the imports of the workflow's scripts once, and forks for each job.

To *fork* is to duplicate a running process, with all that it has imported, which takes
milliseconds. `forking.py` starts this server, as

    python -m kmp.snakemake_glue.fork_server SOCKET SCRIPT...

SOCKET is the file descriptor on which requests arrive. The SCRIPTs are those that the build is
likely to run. The server does their imports while it is idle.

A request has two paths: the script, and Snakemake's copy of it, which first defines the job's
`snakemake` object. The request also brings a socket for the job's exit status. The server ends when
the build does. It runs no job itself, so no job can affect the next:

    server --forks--> supervisor, which reports the exit status --forks--> job
"""

import ast
import gc
import json
import os
import runpy
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import redirect_stderr, suppress
from functools import cache, partial
from importlib import import_module
from io import StringIO
from pathlib import Path
from select import select

from kmp.snakemake_glue.job_environment import load_matplotlib, prepare_process

_MAX_REQUEST_BYTES = 65_536  # ample for two paths


def serve(requests: socket.socket, expected_scripts: list[str]) -> None:
    """Start a job for each request, until the build closes the socket."""
    signal.signal(signal.SIGCHLD, _collect_ended_children)
    while True:
        while expected_scripts and not _has_request(requests):  # use the idle time to import
            _preload(expected_scripts.pop(0))

        request, descriptors, _, _ = socket.recv_fds(requests, _MAX_REQUEST_BYTES, maxfds=1)
        if not request:
            return
        script, script_copy = json.loads(request)
        (answer_descriptor,) = descriptors
        _preload(script)
        _fork(partial(_supervise, script_copy, requests, answer_descriptor))
        os.close(answer_descriptor)


def _has_request(requests: socket.socket) -> bool:
    readable, _, _ = select([requests], [], [], 0)  # the 0 is how long to wait
    return bool(readable)


def _collect_ended_children(*_: object) -> None:
    """Collect the exit status of each ended supervisor, or it would linger as a zombie process."""
    with suppress(ChildProcessError):  # no child is left
        while True:
            process_id, _status = os.waitpid(-1, os.WNOHANG)  # any child, without waiting
            if process_id == 0:  # the others are still running
                return


@cache
def _preload(script: str) -> None:
    """Import what a script will need.

    Errors are ignored. The job will meet the same error, and write it to its log.
    """
    with suppress(Exception), redirect_stderr(StringIO()):
        stage = Path(script).stem
        modules = _modules_imported_by(script)
        modules.discard("kmp.snakemake_glue.job")  # it needs one job's `snakemake` object
        if stage == "plot":
            load_matplotlib()
        import_module("snakemake.iocontainers")  # for the job's `snakemake` object
        for module in sorted(modules):
            import_module(module)
        if stage == "simulate":
            import_module("kmp.simulation.ensemble").load_kernel()
    # A forked copy shares the server's memory until it writes there, as garbage collection would.
    # So exempt all existing objects from collection.
    gc.freeze()


def _modules_imported_by(script: str) -> set[str]:
    """The modules in a script's top-level `from ... import` statements."""
    statements = ast.parse(Path(script).read_bytes()).body
    return {str(node.module) for node in statements if isinstance(node, ast.ImportFrom)}


def _fork(work: Callable[[], object]) -> int:
    """Do this work in a copy of the process, and return the copy's process id at once."""
    child = os.fork()
    if child != 0:
        return child

    # Only the copy gets here, and it must never return into the code of its parent.
    status = 1
    try:
        work()
        sys.stdout.flush()
        status = 0
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
    finally:
        os._exit(status)


def _supervise(script_copy: str, requests: socket.socket, answer_descriptor: int) -> None:
    """Run a job, and write its exit status to the file descriptor.

    This needs a process of its own: only a parent learns how a process ended, and the server must
    not wait.
    """
    requests.close()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # or `_collect_ended_children` takes the status
    process_id = _fork(partial(runpy.run_path, script_copy, run_name="__main__"))
    _, wait_status = os.waitpid(process_id, 0)
    exit_status = os.waitstatus_to_exitcode(wait_status)
    with suppress(BrokenPipeError):  # the build has gone
        os.write(answer_descriptor, str(exit_status).encode())


if __name__ == "__main__":
    prepare_process()
    with socket.socket(fileno=int(sys.argv[1])) as from_build:
        serve(from_build, expected_scripts=sys.argv[2:])
