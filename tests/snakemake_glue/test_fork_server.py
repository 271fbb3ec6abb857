"""The fork server by itself. tests/workflow/test_source_edits.py has it at work in a build."""

import socket
import subprocess
import sys

import pytest


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is no server")
def test_a_server_whose_build_has_gone_ends_without_a_word():
    builds_end, servers_end = socket.socketpair(type=socket.SOCK_SEQPACKET)
    builds_end.close()
    with servers_end:
        descriptor = servers_end.fileno()
        command = [sys.executable, "-m", "kmp.snakemake_glue.fork_server", str(descriptor)]
        done = subprocess.run(command, pass_fds=[descriptor], capture_output=True, timeout=60)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
