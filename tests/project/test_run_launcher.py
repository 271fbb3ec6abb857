"""The script ./run, which installs the locked packages and then runs a command with them."""

import os
import shutil
import subprocess
import sys

import pytest

from helpers.studies import ROOT

# This stands in for Python. It reports the platform in $FOUND, and its pip installs nothing.
FAKE_PYTHON = """#!/bin/sh
case $2 in
*platform*) echo "$FOUND" ;;
venv) mkdir -p "$4/bin" && cp "$0" "$4/bin" ;;
pip) echo "pip sees $PYTHONPATH$PIP_TARGET." ;;
esac
"""
# This is the real Python, but it locks as NFS does, and stops ./run before anything is installed.
PYTHON_ON_NFS = f"""#!/bin/sh
case $2 in
*flock*) "{sys.executable}" -c "import fcntl; fcntl.flock = fcntl.lockf; $2"
    echo "the lock gave $?" ;;
venv) exit 1 ;;
*) exec "{sys.executable}" "$@" ;;
esac
"""


def write_program(path, text):
    path.write_text(text)
    path.chmod(0o755)
    return path


@pytest.fixture
def run(tmp_path):
    """A function that calls a copy of ./run with the fake Python. Keywords set the environment."""
    for name in ("run", "requirements.lock", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    python = write_program(tmp_path / "python", FAKE_PYTHON)

    def call(*command, platform="Linux x86_64 311", **environment):
        environment |= {"PYTHON": str(python), "FOUND": platform, "PATH": os.defpath}
        return subprocess.run(
            ["bash", tmp_path / "run", *command],
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    return call


# A platform is its system, its processor, Python's version and perhaps glibc's.
@pytest.mark.parametrize(
    ("platform", "words"),
    [
        ("Linux x86_64 310", "not Python 3.11 or later"),
        ("Darwin x86_64 312", "no wheel for Intel macOS"),
        ("Darwin arm64 314", "needs a C compiler"),
        ("Linux x86_64 311 217", "need glibc 2.28, and this system has 2.17"),
        ("Windows AMD64 312\r", "inside WSL"),
    ],
)
def test_run_says_in_one_line_where_the_lock_cannot_install(run, platform, words):
    done = run("true", platform=platform, CC="no-such-compiler")
    assert done.returncode == 1
    assert done.stdout.count("\n") == 1
    assert words in done.stdout


def test_run_takes_its_lock_on_a_file_that_nfs_could_lock(tmp_path):
    """NFS turns flock into a lock on a range of bytes, which needs a file open for writing."""
    python = write_program(tmp_path / "python", PYTHON_ON_NFS)
    environment = os.environ | {"PYTHON": str(python), "KMP_VENV": str(tmp_path / "new/venv")}
    done = subprocess.run(["bash", ROOT / "run", "true"], env=environment, capture_output=True)
    assert b"the lock gave 0" in done.stdout


def test_run_hides_the_users_other_packages(run, tmp_path):
    output = run("env", PYTHONPATH="/mine", PIP_TARGET="/theirs", HOME=str(tmp_path / "run")).stdout
    assert output.count("pip sees .") == 2
    assert "/mine" not in output


def test_run_gives_snakemake_another_cache_only_if_the_usual_one_fails(run, tmp_path):
    home_that_is_a_file = tmp_path / "run"
    assert f"XDG_CACHE_HOME={tmp_path}/.cache" in run("env", HOME=str(home_that_is_a_file)).stdout
    assert "XDG_CACHE_HOME" not in run("env", HOME=str(tmp_path)).stdout


def test_run_installs_only_once(run, tmp_path):
    run("env", HOME=str(tmp_path / "run"))
    assert "installing" not in run("env", HOME=str(tmp_path)).stdout


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a clone")
def test_a_clone_has_unix_line_ends_whatever_git_is_told(tmp_path):
    """With Windows' line ends, bash could not read the scripts."""
    files = ["run", ".ci/run", "requirements.lock"]
    command = ["git", "-c", "core.autocrlf=true", "checkout-index", f"--prefix={tmp_path}/"]
    subprocess.run([*command, *files], cwd=ROOT, check=True)
    for name in files:
        assert b"\r" not in (tmp_path / name).read_bytes()
