"""An overlay that planned on a release plans today, and the plan says what it inherits."""

import json
import runpy
from functools import cache

import pytest
from snakemake.common.configfile import load_configfile

from kmp._util.errors import StudyError
from kmp.cli import main
from kmp.config import layers, legacy
from kmp.figure_specs.kinds import KINDS
from kmp.study.plan import read_plan

from helpers.studies import ROOT, small, write_config

CONFIG, RELEASES = ROOT / "config.yaml", sorted(ROOT.glob("tests/released/[0-9]*"))
GRID = runpy.run_path(str(ROOT / "tests/released/overlays.py"))
OWN, COUNTS = GRID["OWN"], {"realisations", "max_events"}
REDRAWN = {"long_range_contrast": "exchange_coefficient"}  # shipped figures with a new kind


@pytest.fixture(autouse=True)
def read_once(monkeypatch):
    monkeypatch.setattr(layers, "read_file", cache(layers.read_file))


@pytest.fixture
def console(tmp_path, capsys):
    def of(experiments, *build):
        overlay = {"build": list(build or experiments), "experiments": experiments}
        (path := tmp_path / f"{len(list(tmp_path.iterdir()))}.yaml").write_text(json.dumps(overlay))
        main(["plan", str(CONFIG), str(path)])
        return capsys.readouterr().out

    return of


def names(config):
    return {*config.experiments, *config.figures}


@pytest.mark.parametrize(
    "part", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 7))]
)
def test_a_grid_of_overlays_has_the_runs_of_the_last_release_that_planned_each(part):
    records = [json.loads((each / "overlays.json").read_text()) for each in RELEASES]
    first = names(read_plan([RELEASES[0] / "config.yaml"]).config)
    cases = list(zip(GRID["grid"](), *records, strict=True))[part::7]
    assert sum(bool(one and not two) for _, one, two, *_ in cases) > 5
    for overlay, *planned in (case for case in cases if any(case[1:])):
        now = GRID["digests"](read_plan([CONFIG], overlay))
        then = next(filter(None, reversed(planned)))
        if then is planned[0]:  # shipped experiments have release 2's times wherever those fit
            assert set(then) <= set(now), overlay
            then = {name: digest for name, digest in then.items() if name not in first}
        assert then.items() <= now.items(), overlay


def test_what_the_last_release_shipped_is_frozen_but_for_its_counts():
    then, now = (read_plan([path]).config for path in (RELEASES[-1] / "config.yaml", CONFIG))
    for name, experiment in then.experiments.items():
        kept = now.experiments[name].model_dump(exclude=COUNTS)
        assert kept == experiment.model_dump(exclude=COUNTS), name
    for name, figure in then.figures.items():
        redrawn = {"kind": REDRAWN.get(name, figure.kind)}
        assert now.figures[name] == figure.model_copy(update=redrawn), name
    assert set(then.build) <= set(now.build)
    assert (then.seed, then.scale, then.formats) == (now.seed, now.scale, now.formats)


@pytest.mark.parametrize("name", REDRAWN)
def test_a_new_kind_takes_every_overlay_that_the_old_one_did(name):
    old = KINDS[read_plan([RELEASES[-1] / "config.yaml"]).figures[name].kind]
    assert KINDS[REDRAWN[name]]._replace(caption="") == old._replace(caption="")


def test_every_shipped_name_is_on_record():
    first, second, *_ = (read_plan([each / "config.yaml"]).config for each in RELEASES)
    assert names(second) - names(first) == legacy.ADDED_BY_RELEASE_2
    assert names(read_plan([CONFIG]).config) - names(second) == legacy.REPLACEABLE
    as_then = read_plan([CONFIG], {"experiments": legacy.AS_IN_RELEASE_1, "build": "fig1"})
    assert first.experiments.items() <= as_then.config.experiments.items()


@pytest.mark.parametrize("name", sorted(legacy.REPLACEABLE))
def test_a_newer_name_neither_captures_nor_refuses_a_users_own(name):
    for overlay in GRID["with_name"](name):
        then, now = (read_plan([path], overlay) for path in (RELEASES[1] / "config.yaml", CONFIG))
        assert GRID["digests"](then).items() <= GRID["digests"](now).items()
        assert then.figures.items() <= now.figures.items()
        assert (name in then.experiments) == (name in now.experiments)


def test_a_newer_experiment_can_still_be_tuned():
    plan = read_plan([CONFIG], {"experiments": {"steady_retuned": {"realisations": 99}}})
    assert [each.realisations for each in plan.experiments["steady_retuned"]] == [99] * 3


def test_the_plan_says_what_is_inherited_and_what_gave_way(console):
    merged = console({"driven": OWN})
    assert "driven inherits samples: 24, average_from: 8, higher_moments: true." in merged
    assert "figure size_scaling gives way" in console({"size_scaling": OWN})
    capped = console({"conductor_27": {"realisations": 1e6}})
    assert "max_events: " in capped and "lowered from 1,000,000" in capped and "gives" not in capped
    assert "to the 8 realisations" in console({"conductor_3": {"cells": 40}})
    assert "read as by release 1" in console({"steady_9": {"cells": 300}})
    assert "inherits" not in console({"steady_3": {"cells": 5}}, "fig1")


def test_an_inherited_average_that_begins_too_early_gets_a_warning(console):
    longer = {"cells": 15, "nu": [1, 2], "duration": 200}
    assert "before the chain has relaxed, after 0.17" in console({"steady_3": longer})


def test_a_cap_gives_way_only_as_far_as_it_must(tmp_path):
    plan = read_plan([write_config(tmp_path, small(nu=[1, 100], max_events=400))])
    assert [each.realisations for each in plan.experiments["trial"]] == [10, 2]


def test_a_mistake_is_not_taken_for_release_1s_meaning():
    for keys in ({"average_from": 500}, {"cells": 0}):
        with pytest.raises(StudyError, match=f"conductor_3.{next(iter(keys))} is"):
            read_plan([CONFIG], {"experiments": {"conductor_3": keys}})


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
    (overlay := tmp_path / "overlay.yaml").write_bytes(data)
    main(["plan", str(write_config(tmp_path, small())), str(overlay)])
    try:
        is_refused = not load_configfile(overlay)
    except Exception:
        is_refused = True
    assert ("--configfile will refuse" in capsys.readouterr().out) == is_refused
