"""A process that loads what scripts need once, and forks a copy of itself for each job.

Run as `python -m kmp.snakemake_glue.fork_server SOCKET SCRIPT...`, with the scripts to expect.

A request names a script and Snakemake's copy of it, and brings a socket for the exit status. The
server ends when the build does. It runs no job itself, so none can leave a trace for the next.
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

from kmp.snakemake_glue.job_environment import load_matplotlib, settle


def serve(requests: socket.socket, expected: list[str]) -> None:
    signal.signal(signal.SIGCHLD, _reap)
    while True:
        while expected and not select([requests], [], [], 0)[0]:
            _prepare(expected.pop(0))
        request, sockets, *_ = socket.recv_fds(requests, 1 << 16, 1)
        if not request:
            return
        script, copy = json.loads(request)
        _prepare(script)
        _fork(partial(_mind, copy, requests, *sockets))
        os.close(*sockets)


def _reap(*_: object) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


@cache
def _prepare(script: str) -> None:
    """Whatever goes wrong here goes wrong again in the job, which has a log to say so in."""
    with suppress(Exception), redirect_stderr(StringIO()):
        stage, code = Path(script).stem, ast.parse(Path(script).read_bytes())
        needed = {str(node.module) for node in code.body if isinstance(node, ast.ImportFrom)}
        if stage == "plot":
            load_matplotlib()
        for module in ("snakemake.iocontainers", *sorted(needed - {"kmp.snakemake_glue.job"})):
            import_module(module)
        if stage == "simulate":
            import_module("kmp.simulation.ensemble").load_kernel()
    gc.freeze()  # so that the copies leave these pages shared


def _fork(work: Callable[[], object]) -> int:
    if child := os.fork():
        return child
    status = 1
    try:
        work()
        sys.stdout.flush()
        status = 0
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
    finally:
        os._exit(status)


def _mind(copy: str, requests: socket.socket, answer: int) -> None:
    """Only a parent learns how a process ended, and the server must not wait."""
    requests.close()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    _, status = os.waitpid(_fork(partial(runpy.run_path, copy, run_name="__main__")), 0)
    with suppress(BrokenPipeError):
        os.write(answer, b"%d" % os.waitstatus_to_exitcode(status))


if __name__ == "__main__":
    settle()
    with socket.socket(fileno=int(sys.argv[1])) as build:
        serve(build, sys.argv[2:])
