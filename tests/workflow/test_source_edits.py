"""Editing the code redoes what it reaches. Only an edit that could change a bit simulates."""

import shutil
import socket
import subprocess
import sys
from pathlib import Path

import numba
import psutil
import pytest
from platformdirs import user_cache_path

import kmp

from helpers.studies import (
    deliverables,
    edit,
    new_checkout,
    paused,
    shards,
    small,
    snakemake,
    would_run,
)

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("source")]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = new_checkout(tmp_path_factory.mktemp("source") / "a checkout", small())
    kmp.simulate(kmp.Chain([1]), kmp.Start.fixed(1), [1], realisations=2, seed=1)
    usual = Path(numba.config.CACHE_DIR or user_cache_path(), "kmp")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NUMBA_CACHE_DIR", str(folder.parent / "cache"))
        shutil.copytree(usual, folder.parent / "cache/kmp")  # with the unedited machine code
        snakemake(folder)
        yield folder


@pytest.fixture
def checkout(built):
    """Whatever a test does to it is undone."""

    def files():
        return {path for path in built.glob("[!.]*/**/*") if path.is_file()} | {built / "Snakefile"}

    before = {path: path.read_bytes() for path in files() if path.suffix != ".pyc"}
    yield built
    for path in (path for path in files() - set(before) if path.suffix != ".pyc"):
        path.unlink()
    for path, data in before.items():
        if not path.exists() or path.read_bytes() != data:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)


def test_an_edit_reaches_its_own_stages_and_a_comment_or_a_move_simulates_nothing(checkout):
    for path in [*checkout.glob("src/**/*.py"), *checkout.glob("workflow/**/*.*")]:
        path.touch()
    assert not would_run(checkout)

    edit(checkout / "src/kmp/plots/common/palette.py", "#c4161c", "#0000ff")
    assert set(would_run(checkout)) == {"plot", "write_report", "manifest", "verdict"}
    edit(checkout / "src/kmp/theory/heat.py", "import numpy", "# A remark.\nimport numpy")
    assert {"solve", "aggregate"} & set(would_run(checkout)) == {"solve"}

    simulation = checkout / "src/kmp/simulation"
    edit(simulation / "compiled/kernel.py", "import math", "# A remark.\n\nimport math")
    edit(simulation / "compiled/events.py", "Three words an event", "Words")
    edit(checkout / "workflow/rules/simulate.smk", "shards=shards,", "shards=shards, more=1,")
    (simulation / "compiled/gamma.py").rename(simulation / "gamma.py")
    edit(simulation / "compiled/kernel.py", "compiled.gamma", "gamma")
    planned = would_run(checkout)
    assert "aggregate" in planned and "simulate" not in planned


def test_an_edited_kernel_gets_neither_old_shards_nor_old_machine_code(checkout):
    # A compiled helper, which numba's own cache would not notice, now makes every offer too small.
    released, variates = shards(checkout), checkout / "src/kmp/simulation/compiled/variates.py"
    edit(variates, "x = fma(exponent, high,", "x = fma(exponent * 0.8, high,")
    for _ in range(2):
        output = snakemake(checkout, ok=False)
        assert output.count("Verification FAILED") == 1 and "has shards of its own" in output
    kept = deliverables(checkout)
    assert {"figures/picture.png", "results/trial/cells.csv"} < set(kept)
    assert b",fail" in kept["results/verification.csv"] and b"FAILED" in kept["results/report.html"]
    assert "results/verified.txt" not in kept
    snakemake(checkout, "prune")
    edit(variates, "exponent * 0.8", "exponent")
    snakemake(checkout)
    assert released.items() < shards(checkout).items()


def test_code_edited_during_a_build_is_not_taken_for_the_code_before(checkout):
    before, style = deliverables(checkout), checkout / "src/kmp/plots/common/palette.py"
    with paused(checkout, "--forcerun", "plot") as build:
        edit(style, "#c4161c", "#0000ff")
    assert build.returncode and "went stale" in (checkout / "console.txt").read_text()
    edit(style, "#0000ff", "#c4161c")
    snakemake(checkout)
    assert deliverables(checkout) == before


@pytest.mark.parametrize(
    ("fault", "cause"),
    [("1 / 0", "ZeroDivisionError"), ("import os; os.kill(os.getpid(), 9)", "SIGKILL")],
)
def test_a_failed_job_shows_its_cause(checkout, fault, cause):
    edit(checkout / "workflow/scripts/plot.py", "\nflaws =", f"\n{fault}\nflaws =")
    output = snakemake(checkout, ok=False)
    assert output.count("the job plot picture failed") == 1 and cause in output
    assert len(output.splitlines()) < 20, output


TELL = """
import os, psutil
is_forked = "kmp.snakemake_glue.fork_server" in sys.orig_argv
print("forked" if is_forked else "new Python", flush=True)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere every job is a new Python")
@pytest.mark.parametrize(
    ("in_the_snakefile", "in_the_job", "how"),
    [
        ("", "", "forked"),
        ("", "os.kill(psutil.Process().parent().ppid(), 9)", "forked"),  # its server
        ("shell.prefix('echo mine; ')", "", "mine\nnew Python"),
        ("onstart:\n    Path('src/kmp/_util/errors.py').touch()", "", "new Python"),
    ],
)
def test_a_job_is_forked_only_where_that_is_safe_and_gives_the_same_bytes(
    checkout, in_the_snakefile, in_the_job, how
):
    before = deliverables(checkout)
    edit(checkout / "Snakefile", "\nrule all:", f"\n{in_the_snakefile}\nrule all:")
    edit(checkout / "workflow/scripts/plot.py", "\nflaws =", f"{TELL}{in_the_job}\nflaws =")
    assert how in snakemake(checkout)
    changed = {name for name, data in deliverables(checkout).items() if data != before[name]}
    assert changed == {"results/manifest.json"}  # which names the code
    left = psutil.process_iter(["cwd", "cmdline"])
    assert not [each.info for each in left if each.info["cwd"] == str(checkout)]


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is no server")
def test_a_server_whose_build_has_gone_ends_without_a_word():
    build, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    build.close()
    with theirs:
        line = [sys.executable, "-m", "kmp.snakemake_glue.fork_server", str(theirs.fileno())]
        done = subprocess.run(line, pass_fds=[theirs.fileno()], capture_output=True, timeout=60)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
