"""An overlay that could be planned on any release gives the same runs today.

tests/released holds each release's shipped config, a grid of overlays, and a digest of the runs
that each release planned for each overlay.
"""

import json
import runpy
from functools import cache

import pytest

from kmp._util.errors import StudyError
from kmp.config import layers, legacy
from kmp.figure_specs.kinds import KINDS
from kmp.study.plan import read_plan

from helpers.studies import ROOT

SHIPPED = ROOT / "config.yaml"
RELEASES = sorted(ROOT.glob("tests/released/[0-9]*"))
RELEASE_1 = RELEASES[0] / "config.yaml"
RELEASE_2 = RELEASES[1] / "config.yaml"
LAST_RELEASE = RELEASES[-1] / "config.yaml"

GRID_SCRIPT = runpy.run_path(str(ROOT / "tests/released/overlays.py"))
grid_of_overlays = GRID_SCRIPT["grid"]
overlays_with_name = GRID_SCRIPT["with_name"]
digests = GRID_SCRIPT["digests"]

GRID_PARTS = 7
COUNTS = {"realisations", "max_events"}
REDRAWN = {"long_range_contrast": "exchange_coefficient"}  # shipped figures with a new kind


@pytest.fixture(autouse=True)
def read_once(monkeypatch):
    """Parse each file once in a test, however many overlays are laid over it."""
    monkeypatch.setattr(layers, "read_file", cache(layers.read_file))


def config_in(path):
    return read_plan([path]).config


def names_in(path):
    config = config_in(path)
    return {*config.experiments, *config.figures}


@pytest.mark.parametrize(
    "part", [0, *(pytest.param(part, marks=pytest.mark.slow) for part in range(1, GRID_PARTS))]
)
def test_a_grid_of_overlays_has_the_runs_of_the_last_release_that_planned_each(part):
    # A case is an overlay and then each release's digests, which are None where it was refused.
    records = [json.loads((release / "overlays.json").read_text()) for release in RELEASES]
    cases = list(zip(grid_of_overlays(), *records, strict=True))[part::GRID_PARTS]
    refused_since_1 = [overlay for overlay, in_1, in_2, *_ in cases if in_1 and not in_2]
    assert len(refused_since_1) > 5

    names_of_release_1 = names_in(RELEASE_1)
    for overlay, *by_release in cases:
        plans = [plan for plan in by_release if plan]
        if not plans:
            continue
        then = plans[-1]
        now = digests(read_plan([SHIPPED], overlay))
        if not any(by_release[1:]):
            # Only release 1 planned it. Shipped experiments have release 2's times wherever those
            # fit, so they need only be there.
            assert set(then) <= set(now), overlay
            then = {name: digest for name, digest in then.items() if name not in names_of_release_1}
        assert then.items() <= now.items(), overlay


def test_the_last_releases_experiments_are_frozen_but_for_their_counts():
    now = config_in(SHIPPED)
    for name, experiment in config_in(LAST_RELEASE).experiments.items():
        kept = now.experiments[name].model_dump(exclude=COUNTS)
        assert kept == experiment.model_dump(exclude=COUNTS), name


def test_the_last_releases_figures_are_frozen_but_for_a_new_kind():
    now = config_in(SHIPPED)
    for name, figure in config_in(LAST_RELEASE).figures.items():
        redrawn = {"kind": REDRAWN.get(name, figure.kind)}
        assert now.figures[name] == figure.model_copy(update=redrawn), name


def test_the_last_releases_top_level_is_frozen_but_for_more_to_build():
    then = config_in(LAST_RELEASE)
    now = config_in(SHIPPED)
    assert set(then.build) <= set(now.build)
    assert (then.seed, then.scale, then.formats) == (now.seed, now.scale, now.formats)


@pytest.mark.parametrize("name", REDRAWN)
def test_a_new_kind_takes_every_overlay_that_the_old_one_did(name):
    old_kind = KINDS[config_in(LAST_RELEASE).figures[name].kind]
    new_kind = KINDS[REDRAWN[name]]
    assert new_kind == old_kind


def test_every_shipped_name_is_on_record():
    assert names_in(RELEASE_2) - names_in(RELEASE_1) == legacy.ADDED_BY_RELEASE_2
    assert names_in(SHIPPED) - names_in(RELEASE_2) == legacy.REPLACEABLE


def test_the_recorded_values_give_back_release_1s_experiments():
    restored = read_plan([SHIPPED], {"experiments": legacy.AS_IN_RELEASE_1, "build": "fig1"})
    assert config_in(RELEASE_1).experiments.items() <= restored.config.experiments.items()


@pytest.mark.parametrize("name", sorted(legacy.REPLACEABLE))
def test_a_newer_name_neither_captures_nor_refuses_a_users_own(name):
    for overlay in overlays_with_name(name):
        then = read_plan([RELEASE_2], overlay)
        now = read_plan([SHIPPED], overlay)
        assert digests(then).items() <= digests(now).items()
        assert then.figures.items() <= now.figures.items()
        assert (name in then.experiments) == (name in now.experiments)


def test_a_newer_experiment_can_still_be_tuned():
    plan = read_plan([SHIPPED], {"experiments": {"steady_retuned": {"realisations": 99}}})
    assert [planned.realisations for planned in plan.experiments["steady_retuned"]] == [99] * 3


@pytest.mark.parametrize(("key", "value"), [("average_from", 500), ("cells", 0)])
def test_a_mistake_is_not_taken_for_release_1s_meaning(key, value):
    with pytest.raises(StudyError, match=f"conductor_3.{key} is"):
        read_plan([SHIPPED], {"experiments": {"conductor_3": {key: value}}})
