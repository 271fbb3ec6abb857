"""Nothing of the user's shell, notebook, caches or checkout changes a result or stops the work."""

import os
import resource
import shutil
import subprocess
import sys

import pytest

import kmp
from kmp.cli import main
from kmp.simulation import processor
from kmp.simulation.compiled import machine_code
from kmp.simulation.compiled.jit import entry_point
from kmp.study import costs
from kmp.study.plan import read_plan
from kmp.study.summary import describe

from helpers.studies import ROOT, deliverables, new_study, small, snakemake

SIMULATE = (
    "import kmp; kmp.simulate(kmp.Chain([1]), kmp.Start.fixed(1), [1], realisations=2, seed=1)"
)


@pytest.mark.slow
def test_a_build_in_hostile_surroundings_has_the_same_bytes_and_warns_of_its_glyphs(tmp_path):
    config = small({"formats": ["pdf", "png"]})
    config["figures"]["picture"] |= {"title": "温度", "colours": ["teal"]}
    plain, hostile = (new_study(tmp_path / name, config) for name in ("plain", "hostile"))
    assert "Warning: picture: its fonts lack 温度" in snakemake(plain)

    text = (hostile / "config.yaml").read_bytes()
    (hostile / "config.yaml").write_bytes(text.replace(b"\n", b"\r\n"))
    (hostile / "matplotlibrc").write_text("font.size: 30\nsavefig.bbox: tight\n")
    (tmp_path / "mpl/stylelib").mkdir(parents=True)
    (tmp_path / "mpl/stylelib/mine.mplstyle").write_bytes(b"# caf\xe9")
    settings = {
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "MPLCONFIGDIR": str(tmp_path / "mpl"),
        "NUMBA_DISABLE_JIT": "1",
        "NUMBA_OPT": "0",
        "TQDM_ASCII": "1",
        "PYTHONWARNINGS": "error::UserWarning",
        "PYTHONHASHSEED": "7",
        "PYTHONIOENCODING": "ascii",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
        "LC_ALL": "C",
        "TZ": "Asia/Tokyo",
        "SOURCE_DATE_EPOCH": "soon",
    }
    assert "Traceback" not in snakemake(hostile, env=os.environ | settings)
    assert deliverables(hostile) == deliverables(plain)


@pytest.mark.parametrize("folder", ["results", "figures"])
def test_a_link_that_leads_nowhere_is_named(tmp_path, folder):
    (new_study(tmp_path, small()) / folder).symlink_to(tmp_path / "purged")
    (line,) = snakemake(tmp_path, ok=False).splitlines()
    assert f"{folder} is a link to" in line and "leads nowhere" in line


@pytest.fixture
def compiled(tmp_path, monkeypatch):
    """Runs a small function as the kernel is run, and says whether it had to be compiled."""
    monkeypatch.setattr(machine_code.numba.config, "CACHE_DIR", str(tmp_path))

    def run():
        function = entry_point(double)
        assert function(21) == 42
        return not function.stats.cache_hits

    return run


def double(x):
    return 2 * x


@pytest.mark.parametrize("damage", ["emptied", "truncated", "one bit"])
def test_damaged_machine_code_is_made_again(compiled, tmp_path, damage):
    assert compiled() and not compiled()
    (path,) = tmp_path.glob("kmp/*")
    code = bytearray(path.read_bytes())
    code[len(code) // 2] ^= damage == "one bit"
    path.write_bytes({"emptied": b"", "truncated": code[:-9]}.get(damage, code))
    assert compiled() and not compiled()


def test_the_work_goes_on_without_a_cache(compiled, tmp_path):
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, usual[1]))
    try:
        was_compiled = compiled()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert was_compiled and not list(tmp_path.glob("kmp/*"))
    (tmp_path / "kmp").rmdir()
    (tmp_path / "kmp").touch()
    assert compiled() and compiled()


def test_a_disabled_compiler_is_named():
    settings = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", SIMULATE], env=settings, capture_output=True)
    assert done.stderr.strip().endswith(b"the kernel exists only compiled: unset it")


@pytest.mark.skipif(os.uname().machine != "x86_64", reason="every other processor has FMA")
def test_a_processor_without_fma_gets_a_warning_and_more_time(monkeypatch, request, tmp_path):
    monkeypatch.setattr(costs, "vector_bits", lambda: 256)  # those of x86-64-v3, on any machine
    plan = read_plan([ROOT / "config.yaml"])
    shard = max(plan.shards.values(), key=lambda each: costs.simulate(each).seconds)
    request.addfinalizer(processor.has_fma.cache_clear)
    kmp.simulate(kmp.Chain([1]), kmp.Start.fixed(1), [1], realisations=2, seed=1)  # for this one

    def on(cpu):
        monkeypatch.setenv("NUMBA_CPU_NAME", cpu)
        monkeypatch.setenv("NUMBA_CPU_FEATURES", "")
        processor.has_fma.cache_clear()
        text = describe(plan.config, [], plan.experiments, tmp_path, each_run=False)
        return costs.simulate(shard), "no FMA" in text

    (quick, warned), (slow, warned_now) = on("x86-64-v3"), on("sandybridge")
    assert warned_now and not warned
    assert min(slow.minutes_to_ask(1), quick.minutes_to_ask(3)) > 300 * quick.seconds / 60
    with pytest.warns(UserWarning, match="no FMA"):
        kmp.simulate(kmp.Chain([1]), kmp.Start.fixed(1), [1], realisations=2, seed=1)


def test_a_cache_that_snakemake_cannot_write_in_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    main(["init", str(tmp_path / "a")])
    monkeypatch.setattr(os, "access", lambda path, _: path != tmp_path)  # root may write anywhere
    main(["init", str(tmp_path / "b")])
    assert capsys.readouterr().out.count("Set XDG_CACHE_HOME") == 1


@pytest.fixture
def script(tmp_path):
    """Runs `run` with a Python that reports this platform, and whose pip installs nothing."""
    for name in ("run", "requirements.lock", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    (python := tmp_path / "python").write_text(
        '#!/bin/sh\ncase $2 in *platform*) echo "$FOUND" ;;\n'
        'venv) mkdir -p "$4/bin" && cp "$0" "$4/bin" ;;\n'
        'pip) echo "pip sees $PYTHONPATH$PIP_TARGET." ;; esac\n'
    )
    python.chmod(0o755)

    def run(*command, found="Linux x86_64 311", **settings):
        settings |= {"PYTHON": str(python), "FOUND": found, "PATH": os.defpath}
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.run(["bash", tmp_path / "run", *command], env=settings, **options)

    return run


@pytest.mark.parametrize(
    ("found", "words"),
    [
        ("Linux x86_64 310", "not Python 3.11 or later"),
        ("Darwin x86_64 312", "no wheel for Intel macOS"),
        ("Darwin arm64 314", "needs a C compiler"),
        ("Linux x86_64 311 217", "need glibc 2.28, and this system has 2.17"),
        ("Windows AMD64 312\r", "inside WSL"),
    ],
)
def test_run_says_in_one_line_where_the_lock_cannot_install(script, found, words):
    done = script("true", found=found, CC="no-such-compiler")
    assert done.returncode == 1 and done.stdout.count("\n") == 1 and words in done.stdout


def test_run_takes_its_lock_on_a_file_that_nfs_could_lock(tmp_path):
    """NFS turns flock into a lock on a range of bytes, which needs a file open for writing."""
    (python := tmp_path / "python").write_text(
        f"""#!/bin/sh
        case $2 in
        *flock*) "{sys.executable}" -c "import fcntl; fcntl.flock = fcntl.lockf; $2"
            echo "the lock gave $?" ;;
        venv) exit 1 ;;
        *) exec "{sys.executable}" "$@" ;;
        esac"""
    )
    python.chmod(0o755)
    settings = os.environ | {"PYTHON": str(python), "KMP_VENV": str(tmp_path / "new/venv")}
    done = subprocess.run(["bash", ROOT / "run", "true"], env=settings, capture_output=True)
    assert b"the lock gave 0" in done.stdout


def test_run_hides_other_packages_and_finds_a_cache(script, tmp_path):
    done = script("env", PYTHONPATH="/mine", PIP_TARGET="/theirs", HOME=str(tmp_path / "run"))
    assert done.stdout.count("pip sees .") == 2 and "/mine" not in done.stdout
    assert f"XDG_CACHE_HOME={tmp_path}/.cache" in done.stdout
    again = script("env", HOME=str(tmp_path)).stdout
    assert "XDG_CACHE_HOME" not in again and "installing" not in again


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a clone")
def test_a_clone_has_unix_line_ends_whatever_git_is_told(tmp_path):
    command = ["git", "-c", "core.autocrlf=true", "checkout-index", f"--prefix={tmp_path}/"]
    subprocess.run([*command, "run", ".ci/run", "requirements.lock"], cwd=ROOT, check=True)
    assert [b"\r" in path.read_bytes() for path in tmp_path.rglob("r*")] == [False] * 3
