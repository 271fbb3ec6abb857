"""What a build prints. conftest.py builds the study."""

import pytest

from kmp.cli import main

from helpers.studies import deliverables, snakemake

pytestmark = pytest.mark.xdist_group("workflow")


def test_the_console_goes_from_the_plan_to_the_verdict(console):
    lines = console.splitlines()
    heading, _columns, row, _totals, _shards, estimate, *progress, verdict, places = lines
    assert heading.startswith("Plan at the draft scale")
    assert "lowered from 2,000 by max_events" in row
    assert "Estimated time" in estimate
    assert all(line.endswith("left.") for line in progress)
    assert verdict.startswith("Verification passed")
    assert "results/report.html" in places


def test_a_finished_study_is_not_said_to_need_more_time(study, capsys):
    main(["plan", str(study)])
    from_kmp_plan = capsys.readouterr().out
    from_snakemake = snakemake(study)
    for output in (from_snakemake, from_kmp_plan):
        assert "The study is up to date" in output
        assert "Estimated time" not in output


def test_a_study_that_has_lost_a_figure_is_said_to_need_more_time(study, capsys):
    (study / "figures/picture.png").unlink()
    main(["plan", str(study)])
    assert "Estimated time" in capsys.readouterr().out


def test_a_bad_config_is_refused_in_one_line_before_anything_is_touched(built, study):
    output = snakemake(study, "--config", "experiments={trial: {duraton: 5}}", ok=False)
    assert output.strip().splitlines() == [
        "kmp: --config: experiments.trial.duraton is 5: "
        "there is no such key: did you mean duration?"
    ]
    assert deliverables(study) == deliverables(built)
