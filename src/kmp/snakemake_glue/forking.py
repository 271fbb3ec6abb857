"""Starting jobs in milliseconds: each is a copy of a process that has its libraries loaded.

One `server` has the kernel, which it compiles once for all the cores, and one has the rest. A job
that they cannot serve gets a new Python from Snakemake, and the same results.
"""

import json
import os
import signal
import socket
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from snakemake.script import PythonScript
from snakemake.shell import shell

from kmp._util.fingerprint import PACKAGE, sources
from kmp.snakemake_glue.processes import replaced
from kmp.study.paths import WORKFLOW

# Each server's stages, in the order in which a build wants them.
_SERVERS = (
    ("simulate",),
    ("solve", "aggregate", "tabulate", "plot", "verify", "write_report", "manifest", "verdict"),
)
_THREADED = "OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR"


@contextmanager
def served(stages: Iterable[str]) -> Iterator[None]:
    """Meanwhile, jobs of these stages are forked. Only on Linux do system libraries bear that."""
    due, usual, edits = set(stages), PythonScript.execute_script, _edits()
    servers: dict[str, _Server] = {}

    def execute(script: Any, copy: str, edit: bool = False) -> None:
        path = os.path.realpath(script.path.get_path_or_uri(secret_free=True))
        if path in servers and servers[path].is_alive and _is_plain(script) and _edits() == edits:
            servers[path].run(path, copy)
        else:
            usual(script, copy, edit)

    with ExitStack() as stack:
        for own in _SERVERS if sys.platform == "linux" else ():
            if scripts := [os.path.realpath(WORKFLOW / f"scripts/{s}.py") for s in own if s in due]:
                servers |= dict.fromkeys(scripts, server := _Server(scripts))
                stack.callback(server.end)
        stack.enter_context(replaced(PythonScript, "execute_script", execute))
        yield


def _edits() -> list[int]:
    """This changes with any edit, even one that is undone. A server may then hold other code."""
    with suppress(FileNotFoundError):
        return [path.stat().st_ctime_ns for path in sources(PACKAGE)]
    return []


def _is_plain(script: Any) -> bool:
    """Whether Snakemake would do no more than start Python."""
    around = script.conda_env, script.container_img, script.env_modules, script.shadow_dir
    extras = script.bench_record, shell._process_prefix, shell._process_suffix
    return script.threads == 1 and not any((*around, *extras))


class _Server:
    def __init__(self, scripts: list[str]) -> None:
        self._requests, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            self._process = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-m",
                    "kmp.snakemake_glue.fork_server",
                    str(theirs.fileno()),
                    *scripts,
                ],
                env=os.environ | {f"{library}_NUM_THREADS": "1" for library in _THREADED},
                pass_fds=[theirs.fileno()],
            )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run(self, script: str, copy: str) -> None:
        """It ends as Snakemake's own way would."""
        answers, theirs = socket.socketpair()
        with answers:
            with theirs, suppress(ConnectionError):
                socket.send_fds(
                    self._requests, [json.dumps([script, copy]).encode()], [theirs.fileno()]
                )
            if status := int(answers.recv(16) or self._process.poll() or -signal.SIGKILL):
                raise subprocess.CalledProcessError(status, copy)

    def end(self) -> None:
        self._requests.close()
        self._process.kill()  # it may be compiling for a build that has failed
        self._process.wait()
