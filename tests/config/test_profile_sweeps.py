"""A list under `nu_per_cell` sweeps over profiles, which the column `profile` tells apart."""

import pytest
import yaml

import kmp
from kmp._util.errors import StudyError

from helpers.stages import write_tables
from helpers.studies import small
from helpers.typed_configs import read

pytestmark = pytest.mark.usefixtures("here")

WALLS = [[1, 2, 8], [8, 2, 1]]
STEPS = [{"step": [2, 32]}, {"hot_spot": 9, "background": 1}]


def runs_of(*overlays, **keys):
    config = small({"build": ["trial"]}, **{"nu": None, "rate": 1, "realisations": 50, **keys})
    return read(yaml.safe_dump(config), *overlays).experiments["trial"]


def chains_of(runs):
    return [list(planned.run.chain.nu) for planned in runs]


def test_each_profile_is_a_run_with_its_number():
    runs = runs_of(nu_per_cell=WALLS)
    assert chains_of(runs) == WALLS
    assert [planned.parameters for planned in runs] == [
        {"nu": None, "profile": 0},
        {"nu": None, "profile": 1},
    ]


def test_a_swept_profile_is_the_same_run_as_that_profile_alone():
    (alone,) = runs_of(nu_per_cell=WALLS[1])
    assert runs_of(nu_per_cell=WALLS)[1].run == alone.run
    assert alone.parameters == {"nu": None}


def test_profiles_combine_with_lengths():
    runs = runs_of(nu_per_cell=STEPS, cells=[2, 3])
    assert chains_of(runs) == [[2, 32], [2, 32, 32], [1, 9], [1, 9, 1]]


def test_listed_profiles_may_differ_in_length():
    assert chains_of(runs_of(nu_per_cell=[[1, 2], [1, 2, 3]], cells=None)) == [[1, 2], [1, 2, 3]]


def test_an_overlay_of_steps_keeps_the_length_beneath():
    overlay = yaml.safe_dump({"experiments": {"trial": {"nu_per_cell": STEPS}}})
    assert chains_of(runs_of(overlay, nu=4)) == [[2, 32, 32], [1, 9, 1]]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"nu_per_cell": [[1, 2, 8], 4]}, "give each as a list of its own"),
        ({"nu_per_cell": [[1, 2, 8], [1, 2, 8]]}, "give each value once"),
        ({"nu_per_cell": [[1, 2, 8], [1, 2]]}, "one value for each of 3 cells"),
        ({"nu_per_cell": STEPS, "cells": None}, "give the number of cells"),
    ],
)
def test_a_wrong_list_is_refused(keys, words):
    with pytest.raises(StudyError, match=words):
        runs_of(**keys)


def test_the_tables_keep_the_profiles_apart_through_their_files(here):
    write_tables(runs_of(nu_per_cell=WALLS), here)
    tables = kmp.load(here)
    assert tables.stationary["profile"].tolist() == [0, 0, 0, 1, 1, 1]
    assert kmp.verify(tables)

    main, _ = kmp.plots.curve(tables, "cell", "spread", profile=1)
    assert "profile 1" in main.get_legend().get_title().get_text()


def test_tabulate_numbers_unequal_chains_and_any_equal_one_among_them():
    states = [kmp.stationary(kmp.Chain(nu, (0.5, 1.5))) for nu in [*WALLS, [4, 4, 4]]]
    table = kmp.tabulate(states).stationary
    assert table["profile"].tolist() == [0, 0, 0, 1, 1, 1, 2, 2, 2]
    assert table.query("profile == 1")["spread_exact"].tolist() == states[1].spread.tolist()
