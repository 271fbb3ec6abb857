"""Editing the code redoes what it reaches. Only an edit that could change a bit simulates.

The tests edit a copy of the repository. The same copy serves to put faults into a job's script.
"""

import shutil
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
def built_checkout(tmp_path_factory):
    """A copy of the repository, built once, with a cache of machine code of its own."""
    folder = new_checkout(tmp_path_factory.mktemp("source") / "a checkout", small())

    # That cache starts as a copy of the usual one, into which this puts the unedited kernel.
    kmp.simulate(kmp.Chain([1]), kmp.Start.fixed(1), [1], realisations=2, seed=1)
    usual_cache = Path(numba.config.CACHE_DIR or user_cache_path(), "kmp")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NUMBA_CACHE_DIR", str(folder.parent / "cache"))
        shutil.copytree(usual_cache, folder.parent / "cache/kmp")
        snakemake(folder)
        yield folder


@pytest.fixture
def checkout(built_checkout):
    """The built copy of the repository. Whatever a test does to it is undone afterwards."""

    def files():
        paths = [built_checkout / "Snakefile", *built_checkout.glob("[!.]*/**/*")]
        return {path for path in paths if path.is_file() and path.suffix != ".pyc"}

    before = {path: path.read_bytes() for path in files()}
    yield built_checkout
    for path in files() - before.keys():
        path.unlink()
    for path, data in before.items():
        if not path.exists() or path.read_bytes() != data:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)


def insert_into_plot_script(checkout, code):
    """Make the job `plot` run this code just before it draws."""
    edit(checkout / "workflow/scripts/plot.py", "\nexported =", f"\n{code}\nexported =")


def test_touching_the_source_redoes_nothing(checkout):
    for path in [*checkout.glob("src/**/*.py"), *checkout.glob("workflow/**/*.*")]:
        path.touch()
    assert not would_run(checkout)


def test_an_edit_of_the_plots_redoes_nothing_before_the_figures(checkout):
    edit(checkout / "src/kmp/plots/common/palette.py", "#c4161c", "#0000ff")
    assert set(would_run(checkout)) == {"plot", "write_report", "manifest", "verdict"}


def test_an_edit_of_the_theory_solves_again_without_aggregating(checkout):
    edit(checkout / "src/kmp/theory/heat.py", "import numpy", "# A remark.\nimport numpy")
    stages = would_run(checkout)
    assert "solve" in stages
    assert "aggregate" not in stages


def test_an_edit_that_can_change_no_bit_simulates_nothing(checkout):
    # A new comment, another docstring, another text of the rule, and a file that has moved.
    simulation = checkout / "src/kmp/simulation"
    edit(simulation / "compiled/kernel.py", "import math", "# A remark.\n\nimport math")
    edit(simulation / "compiled/events.py", "Three words an event", "Words")
    edit(
        checkout / "workflow/rules/simulate.smk",
        "params:\n        shards=",
        "params:\n        more=1, shards=",
    )
    (simulation / "compiled/gamma.py").rename(simulation / "gamma.py")
    edit(simulation / "compiled/kernel.py", "compiled.gamma", "gamma")

    stages = would_run(checkout)
    assert "aggregate" in stages
    assert "simulate" not in stages


def test_an_edited_kernel_gets_neither_old_shards_nor_old_machine_code(checkout):
    released_shards = shards(checkout)

    # An edit of a compiled helper, which numba's own cache would not notice, makes every exchanged
    # energy too small. The build fails, and does so again, but keeps its outputs.
    variates = checkout / "src/kmp/simulation/compiled/variates.py"
    edit(variates, "x = fma(exponent, high,", "x = fma(exponent * 0.8, high,")
    for _ in range(2):
        output = snakemake(checkout, ok=False)
        assert output.count("Verification FAILED") == 1
        assert "shards from before the edit are not used" in output
    kept = deliverables(checkout)
    assert {"figures/picture.png", "results/trial/cells.csv"} < set(kept)
    assert b",fail" in kept["results/verification.csv"]
    assert b"FAILED" in kept["results/report.html"]
    assert "results/verified.txt" not in kept

    # The released kernel's shards outlast even `prune`, and serve again once the edit is undone.
    snakemake(checkout, "prune")
    edit(variates, "exponent * 0.8", "exponent")
    snakemake(checkout)
    assert released_shards.items() < shards(checkout).items()


def test_code_edited_during_a_build_is_not_taken_for_the_code_before(checkout):
    before = deliverables(checkout)
    palette = checkout / "src/kmp/plots/common/palette.py"
    with paused(checkout, "--forcerun", "plot") as build:
        edit(palette, "#c4161c", "#0000ff")
    assert build.returncode != 0
    assert "went out of date" in (checkout / "console.txt").read_text()

    edit(palette, "#0000ff", "#c4161c")
    snakemake(checkout)
    assert deliverables(checkout) == before


@pytest.mark.parametrize(
    ("fault", "cause"),
    [("1 / 0", "ZeroDivisionError"), ("import os; os.kill(os.getpid(), 9)", "SIGKILL")],
)
def test_a_failed_job_shows_its_cause(checkout, fault, cause):
    insert_into_plot_script(checkout, fault)
    output = snakemake(checkout, ok=False)
    assert output.count("the job plot picture failed") == 1
    assert cause in output
    assert len(output.splitlines()) < 20, output


TELL_HOW_IT_STARTED = """
import os, psutil
is_forked = "kmp.snakemake_glue.fork_server" in sys.orig_argv
print("forked" if is_forked else "new Python", flush=True)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere every job is a new Python")
@pytest.mark.parametrize(
    ("in_the_snakefile", "in_the_job", "how"),
    [
        ("", "", "forked"),
        ("", "os.kill(psutil.Process().parent().ppid(), 9)", "forked"),  # it kills its server
        ("shell.prefix('echo mine; ')", "", "mine\nnew Python"),
        ("onstart:\n    Path('src/kmp/_util/errors.py').touch()", "", "new Python"),
    ],
)
def test_a_job_is_forked_only_where_that_is_safe(checkout, in_the_snakefile, in_the_job, how):
    before = deliverables(checkout)
    edit(checkout / "Snakefile", "\nrule all:", f"\n{in_the_snakefile}\nrule all:")
    insert_into_plot_script(checkout, TELL_HOW_IT_STARTED + in_the_job)
    assert how in snakemake(checkout)

    # Either way it gives the same bytes, and leaves no process behind.
    changed = {name for name, data in deliverables(checkout).items() if data != before[name]}
    assert changed == {"results/manifest.json"}  # which names the code
    processes = psutil.process_iter(["cwd", "cmdline"])
    assert not [process.info for process in processes if process.info["cwd"] == str(checkout)]
