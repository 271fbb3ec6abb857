"""Each of Snakemake's options that skip, delete or package work is right, or is refused."""

import shutil

import pytest

from helpers.studies import (
    append,
    deliverables,
    new_study,
    ran,
    shards,
    small,
    snakemake,
    write_config,
)

pytestmark = pytest.mark.xdist_group("options")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = new_study(tmp_path_factory.mktemp("built"), small())
    snakemake(folder)
    return folder


@pytest.fixture
def study(built, tmp_path):
    """A copy of a finished build, which a test may change."""
    return shutil.copytree(built, tmp_path / "study")


@pytest.fixture
def edited(study):
    """A finished study whose baths were then changed."""
    write_config(study, small(baths=[5, 1]))
    return study


@pytest.fixture(scope="module")
def rebuilt(tmp_path_factory):
    """What `edited` should become."""
    folder = new_study(tmp_path_factory.mktemp("rebuilt"), small(baths=[5, 1]))
    snakemake(folder)
    return folder


# Options, and some words of the line that refuses them.
REFUSALS = {
    "--allowed-rules all plot verify write_report manifest verdict": "does not let it be made",
    "--allowed-rules plot -- figures/picture.png": "does not let it be made",
    "--report report.zip": "so --report would misdescribe it",
    "--generate-unit-tests": "so --generate-unit-tests would misdescribe it",
    "--archive study.tar --config seed=2": "without your --config",
    "--all-temp": "would delete the simulated data",
    "--consider-ancient plot=tables": "out of date",
}


@pytest.mark.parametrize("options", REFUSALS)
def test_an_option_that_would_pass_stale_work_is_refused_in_one_line(built, edited, options):
    last_line = snakemake(edited, *options.split(), ok=False).splitlines()[-1]
    assert last_line.startswith("kmp: ")
    assert REFUSALS[options] in last_line
    assert deliverables(edited) == deliverables(built)
    assert shards(edited).keys() == {edited / path.relative_to(built) for path in shards(built)}


def test_allowed_rules_builds_when_no_other_rule_has_to_run(study):
    snakemake(study, "--forceall", "--allowed-rules", "plot", "--", "figures/picture.png")
    assert ran(study) == {"plot": 1}


@pytest.mark.slow
def test_the_last_batch_is_an_ordinary_build(rebuilt, edited):
    console = snakemake(edited, "--batch", "aggregate=1/1")
    assert "trial" in console and "2,000" in console  # the plan of what it simulates
    assert deliverables(edited) == deliverables(rebuilt)


@pytest.mark.slow
@pytest.mark.parametrize("options", ["--until tabulate", "--omit-from plot"])
def test_a_build_that_stops_early_does_not_pass_off_the_old_figure(edited, options):
    console = snakemake(edited, *options.split())
    assert "Verification passed" not in console
    assert "left in place: figures/picture.png" in console


def test_touch_says_that_it_makes_nothing_current(study):
    assert "--touch does not mark kmp's outputs as up to date" in snakemake(study, "--touch")


@pytest.mark.slow
def test_a_users_rule_may_not_read_a_figure_that_the_config_contradicts(study):
    rule = 'rule mine:\n input: "figures/picture.png"\n output: "a"\n shell: "cp {input} a"\n'
    append(study / "Snakefile", rule)
    console = snakemake(study, "mine", "--config", "formats=[svg]", "seed=2", ok=False)
    assert "figures/picture.png, which is left from an earlier build" in console
    assert not (study / "a").exists()
