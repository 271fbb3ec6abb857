"""The script ./run, which installs the locked packages and then runs a command with them."""

import os
import shutil
import subprocess
import sys

import pytest

from helpers.studies import ROOT

# This stands in for Python. It reports the platform in $FOUND. Its installer installs nothing, and
# fails at the step that $FAIL_AT names.
FAKE_PYTHON = """#!/bin/sh
case $2 in
*platform*) echo "$FOUND" ;;
venv) mkdir -p "$4/bin" && cp "$0" "$4/bin" && touch "$4/pyvenv.cfg" ;;
build | tools) echo "step $2 sees $PYTHONPATH$PIP_TARGET." && [ "$2" != "$FAIL_AT" ] ;;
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
    (tmp_path / "tools").mkdir()
    for name in ("run", "requirements.lock", "pyproject.toml", "tools/install.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    python = write_program(tmp_path / "python", FAKE_PYTHON)
    # The path has just these, so that it makes no difference whether this machine has SLURM.
    programs = tmp_path / "programs"
    programs.mkdir()
    for name in "bash cat cksum cp dirname env ls mkdir mktemp rm touch true uname".split():  # noqa: SIM905
        (programs / name).symlink_to(shutil.which(name))

    def call(*command, platform="Linux x86_64 311", **environment):
        environment |= {"PYTHON": str(python), "FOUND": platform, "PATH": str(programs)}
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
    assert "step build sees ." in output
    assert "/mine" not in output


def test_run_gives_snakemake_another_cache_only_if_the_usual_one_fails(run, tmp_path):
    home_that_is_a_file = tmp_path / "run"
    assert f"XDG_CACHE_HOME={tmp_path}/.cache" in run("env", HOME=str(home_that_is_a_file)).stdout
    assert "XDG_CACHE_HOME" not in run("env", HOME=str(tmp_path)).stdout


def test_run_installs_only_once(run, tmp_path):
    run("env", HOME=str(tmp_path / "run"))
    assert "installing" not in run("env", HOME=str(tmp_path)).stdout


@pytest.mark.parametrize("words", [["snakemake", "--cores", "all"], ["python", "my_pytest.py"]])
def test_a_build_installs_no_tools(run, words):
    assert "step tools" not in run("true", *words).stdout


@pytest.mark.parametrize(
    "words", [["pytest"], ["python", "-m", "mypy"], ["snakemake", "--profile", "profiles/slurm"]]
)
def test_the_tools_are_installed_once_when_a_command_names_one(run, words):
    run("true")
    output = run("true", *words).stdout
    assert "step tools" in output
    assert "step build" not in output
    assert run("true", *words).stdout == ""


def test_a_machine_with_slurm_gets_the_tools_at_once(run, tmp_path):
    write_program(tmp_path / "programs/sbatch", "#!/bin/sh")
    assert "step tools" in run("true").stdout


@pytest.mark.parametrize("step", ["build", "tools"])
def test_an_install_that_was_cut_short_is_done_again(run, step):
    assert run("true", "pytest", FAIL_AT=step).returncode != 0
    again = run("true", "pytest")
    assert again.returncode == 0
    assert f"step {step}" in again.stdout


def test_a_build_still_runs_after_the_tools_failed_to_install(run):
    run("true", "pytest", FAIL_AT="tools")
    assert run("true").stdout == ""


def test_a_new_lock_installs_the_tools_again(run, tmp_path):
    run("true", "pytest")
    (tmp_path / "requirements.lock").write_text("uv==1\n")
    assert "step tools" in run("true", "pytest").stdout


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a clone")
def test_a_clone_has_unix_line_ends_whatever_git_is_told(tmp_path):
    """With Windows' line ends, bash could not read the scripts."""
    files = ["run", ".ci/run", "requirements.lock"]
    command = ["git", "-c", "core.autocrlf=true", "checkout-index", f"--prefix={tmp_path}/"]
    subprocess.run([*command, *files], cwd=ROOT, check=True)
    for name in files:
        assert b"\r" not in (tmp_path / name).read_bytes()


def test_an_environment_of_the_users_is_never_cleared(run, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/pyvenv.cfg").touch()
    for _ in range(2):
        done = run("true", KMP_VENV=str(tmp_path / "mine"))
        assert done.returncode == 1
        assert "did not make" in done.stdout


def test_a_half_cleared_environment_of_ours_is_made_again(run, tmp_path):
    run("true", KMP_VENV=str(tmp_path / "ours"), FAIL_AT="build")
    (tmp_path / "ours/pyvenv.cfg").unlink()
    assert run("true", KMP_VENV=str(tmp_path / "ours")).returncode == 0
