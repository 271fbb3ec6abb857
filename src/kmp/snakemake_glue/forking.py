"""Starting jobs in milliseconds: each is a copy of a process that has its libraries loaded.

Snakemake starts a new Python for every script, and most of our jobs take less time than their
imports. So a build starts up to two servers (see `fork_server.py`), which import the libraries once
and then fork, or duplicate, themselves for each job. One server runs the simulations, and compiles
their kernel once for all the cores. The other runs the remaining jobs.

A job that cannot be forked safely gets a new Python as usual, and gives the same results.
"""

import json
import os
import signal
import socket
import subprocess
import sys
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from snakemake.script import PythonScript
from snakemake.shell import shell

from kmp._util.fingerprint import PACKAGE, sources
from kmp.snakemake_glue.processes import replaced
from kmp.study.paths import WORKFLOW

# Each server's stages, in the order in which a build runs them. A stage is the name of a script.
_STAGES_OF_EACH_SERVER = (
    ("simulate",),
    ("solve", "aggregate", "tabulate", "plot", "verify", "write_report", "manifest", "verdict"),
)
# A job has one core, so these libraries must start no threads.
_ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "GOTO_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "NUMEXPR_NUM_THREADS": "1",
}
_MAX_ANSWER_BYTES = 16  # ample for an exit status


@contextmanager
def jobs_forked(stages: Collection[str]) -> Iterator[None]:
    """Inside the `with` block, jobs of these stages are forked wherever that is safe."""
    usual_execute = PythonScript.execute_script
    edit_times_at_first = _edit_times()
    servers: dict[str, _Server] = {}  # by the path of each script that they serve

    def is_unedited() -> bool:
        return _edit_times() == edit_times_at_first

    def execute(script: Any, script_copy: str, edit: bool = False) -> None:
        """Run a job. `script_copy` is its script, after lines that set the variable `snakemake`."""
        path = os.path.realpath(script.path.get_path_or_uri(secret_free=True))
        server = servers.get(path)
        if server and server.is_alive and _needs_only_python(script) and is_unedited():
            server.run(path, script_copy)
        else:
            usual_execute(script, script_copy, edit)

    with ExitStack() as cleanup:
        for scripts in _scripts_of_each_server(stages):
            server = _Server(scripts)
            cleanup.callback(server.end)
            for path in scripts:
                servers[path] = server
        cleanup.enter_context(replaced(PythonScript, "execute_script", execute))
        yield


def _scripts_of_each_server(due_stages: Collection[str]) -> Iterator[list[str]]:
    """For each server that has a stage to run, the paths of the scripts of its due stages."""
    if sys.platform != "linux":  # elsewhere, forking can crash the system's libraries
        return
    for server_stages in _STAGES_OF_EACH_SERVER:
        stages = [stage for stage in server_stages if stage in due_stages]
        if stages:
            yield [os.path.realpath(WORKFLOW / f"scripts/{stage}.py") for stage in stages]


def _edit_times() -> list[int]:
    """When each of kmp's source files last changed, even by an edit that was then undone.

    After any such change, a server's code may differ from the code on the disk.
    """
    try:
        return [path.stat().st_ctime_ns for path in sources(PACKAGE)]
    except FileNotFoundError:  # a file has just been removed
        return []


def _needs_only_python(script: Any) -> bool:
    """Whether the job has one thread, and needs no conda environment, container or other extra."""
    extras = (
        script.conda_env,
        script.container_img,
        script.env_modules,
        script.shadow_dir,
        script.bench_record,
        shell._process_prefix,
        shell._process_suffix,
    )
    return script.threads == 1 and not any(extras)


class _Server:
    """The build's handle on one running fork server."""

    def __init__(self, scripts: list[str]) -> None:
        # This type of socket keeps requests apart, even if several threads send them at once.
        self._requests, servers_end = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with servers_end:
            descriptor = servers_end.fileno()
            # With -P, no file in the working directory can be mistaken for a library.
            command = [sys.executable, "-P", "-m", "kmp.snakemake_glue.fork_server"]
            self._process = subprocess.Popen(
                [*command, str(descriptor), *scripts],
                env=os.environ | _ONE_THREAD,
                pass_fds=[descriptor],
            )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run(self, script: str, script_copy: str) -> None:
        """Run a job and wait for it. If it fails, raise the same error as Snakemake would."""
        request = json.dumps([script, script_copy]).encode()
        answers, servers_end = socket.socketpair()
        with answers:
            # The server gets one end of this pair to reply on. Our copy of that end must close, or
            # `recv` would wait for ever if the server has died.
            with servers_end, suppress(ConnectionError):
                socket.send_fds(self._requests, [request], [servers_end.fileno()])
            status = self._exit_status(answers.recv(_MAX_ANSWER_BYTES))
        if status != 0:
            raise subprocess.CalledProcessError(status, script_copy)

    def _exit_status(self, answer: bytes) -> int:
        """A job's exit status. There is no answer if the process that should send it has died."""
        if answer:
            return int(answer)
        servers_status = self._process.poll()
        if servers_status not in (None, 0):  # None means that the server is still running
            return servers_status
        return -signal.SIGKILL  # The server lives, so the process that watched the job was killed.

    def end(self) -> None:
        self._requests.close()
        self._process.kill()  # it may be compiling for a build that has failed
        self._process.wait()
