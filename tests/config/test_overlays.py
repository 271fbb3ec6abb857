"""How an overlay merges into a config, what gives way beneath it, and what the plan says of it."""

import json
from pathlib import Path

import pytest
from snakemake.common.configfile import load_configfile

from kmp._util.errors import StudyError
from kmp.cli import main
from kmp.config.layers import Layers
from kmp.study.plan import Plan

from helpers.studies import ROOT, small, write_config
from helpers.typed_configs import CLEAN, changed, read, refusal

pytestmark = pytest.mark.usefixtures("here")

SHIPPED = ROOT / "config.yaml"
UNEQUAL_CELLS = "experiments: {trial: {nu_per_cell: [1, 2], rate: 3, realizations: {draft: 5}}}"
STEP_START = changed("temperature: 0", "temperature: {step: [1, 2]}")
TIMES_AND_HOT_SPOT = (
    "experiments: {trial: {times: [1], start: {temperature: {hot_spot: 3, background: 0}}}}"
)
COMPLETE_EXPERIMENT = {
    "cells": 4,
    "nu": 2,
    "baths": [1, 2],
    "rate": 1,
    "duration": 50,
    "realisations": 1000,
    "start": {"kind": "fixed", "temperature": 1},
}


# Merging


def test_an_overlay_keeps_the_keys_and_scales_that_it_does_not_set():
    trial = read(CLEAN, UNEQUAL_CELLS).config.experiments["trial"]
    assert trial.duration == 0.001
    assert trial.realisations == {"draft": 5, "paper": 10_000}


def test_nu_per_cell_takes_the_place_of_nu_and_cells():
    trial = read(CLEAN, UNEQUAL_CELLS).config.experiments["trial"]
    assert trial.nu is None
    assert trial.cells is None
    assert len(trial.nu_per_cell) == 2


def test_nu_takes_the_place_of_nu_per_cell_at_the_same_length():
    plan = read(CLEAN, UNEQUAL_CELLS, experiments={"trial": {"nu": "9"}})
    trial = plan.config.experiments["trial"]
    assert (trial.nu, trial.nu_per_cell, trial.cells) == ((9,), None, 2)


def test_times_take_the_place_of_a_duration():
    run = read(STEP_START, TIMES_AND_HOT_SPOT).experiments["trial"][0].run
    assert run.times == (1,)


def test_a_duration_takes_the_place_of_times():
    plan = read(STEP_START, TIMES_AND_HOT_SPOT, experiments={"trial": {"duration": 2}})
    assert plan.experiments["trial"][0].run.times[-2:] == (1.98, 2)


def test_a_profile_is_replaced_whole():
    run = read(STEP_START, TIMES_AND_HOT_SPOT).experiments["trial"][0].run
    assert run.start.temperature == (0, 3, 0)


def test_a_mistake_in_an_overlay_is_placed_in_the_overlay():
    assert refusal(CLEAN, "\nexperiments: {trial: {cells: 0}}").startswith("overlay.yaml:2: ")


# Extras that give way

EXTRAS = {"average_from": 7, "higher_moments": True}  # as the shipped steady_3 has them
# Keys that are laid over steady_3, and the extras for which they leave no room.
CRAMPING = [
    ({"duration": 2}, ["average_from"]),
    ({"cells": 40}, ["higher_moments"]),
    ({"realisations": 2}, ["average_from", "higher_moments"]),
]


def over_steady_3(keys):
    """Today's reading of the shipped config, with these keys laid over its steady_3."""
    return next(Layers.read([SHIPPED], {"experiments": {"steady_3": keys}}))


@pytest.mark.parametrize(("keys", "dropped"), [({"duration": 1000}, []), *CRAMPING])
def test_inherited_extras_give_way_to_an_overlay_written_without_them(keys, dropped):
    layers = over_steady_3(keys)
    experiment = Plan.of(layers).config.experiments["steady_3"]
    assert [extra for extra in EXTRAS if not getattr(experiment, extra)] == dropped
    # A remark reads "steady_3 does not inherit average_from from ...".
    assert [remark.split()[4] for remark in layers.remarks] == dropped


@pytest.mark.parametrize(("keys", "dropped"), CRAMPING)
def test_an_extra_that_is_asked_for_outright_does_not_give_way(keys, dropped):
    for extra in dropped:
        with pytest.raises(StudyError):
            Plan.of(over_steady_3(keys | {extra: EXTRAS[extra]}))


# What `kmp plan` says


@pytest.fixture
def console(capsys):
    """A function that gives what `kmp plan` prints for experiments laid over the shipped ones."""

    def printed(experiments, build=None):
        if build is None:
            build = list(experiments)
        overlay = Path("overlay.yaml")
        overlay.write_text(json.dumps({"build": build, "experiments": experiments}))
        main(["plan", str(SHIPPED), str(overlay)])
        return capsys.readouterr().out

    return printed


def test_the_plan_says_what_is_inherited(console):
    printed = console({"driven": COMPLETE_EXPERIMENT})
    assert "driven inherits samples: 24, average_from: 8, higher_moments: true from" in printed


def test_the_plan_says_nothing_of_an_experiment_that_is_not_built(console):
    assert "inherits" not in console({"steady_3": {"cells": 5}}, build=["fig1"])


def test_the_plan_says_that_a_name_gave_way(console):
    assert "figure size_scaling is left out" in console({"size_scaling": COMPLETE_EXPERIMENT})


def test_the_plan_says_that_an_inherited_cap_lowered_the_realisations(console):
    printed = console({"conductor_27": {"realisations": 1e6}})
    assert "max_events: " in printed and "lowered from 1,000,000" in printed
    assert "exceeds" not in printed and "left out" not in printed


def test_the_plan_says_that_an_inherited_cap_gave_way(console):
    assert "needs at least 8 realisations" in console({"conductor_3": {"cells": 40}})


def test_the_plan_says_that_it_took_release_1s_reading(console):
    assert "by the rules of kmp's release 1" in console({"steady_9": {"cells": 300}})


def test_an_inherited_average_that_begins_too_early_gets_a_warning(console):
    longer = {"cells": 15, "nu": [1, 2], "duration": 200}
    assert "before the chain has relaxed, after 0.17" in console({"steady_3": longer})


@pytest.mark.parametrize(
    "data",
    [
        b"seed: 3\t# a tab",
        b"# seed: 3",
        b"seed: 3 # caf\xe9",
        "seed: 3".encode("utf-16"),
        b"seed: 3",
        b'{\t"seed": 3}',
        b"\xef\xbb\xbfseed: 3",
    ],
)
def test_the_plan_warns_of_just_the_overlays_that_snakemake_refuses(tmp_path, capsys, data):
    overlay = tmp_path / "overlay.yaml"
    overlay.write_bytes(data)
    main(["plan", str(write_config(tmp_path, small())), str(overlay)])
    try:
        is_refused = not load_configfile(overlay)
    except Exception:
        is_refused = True
    assert ("--configfile will refuse" in capsys.readouterr().out) == is_refused
