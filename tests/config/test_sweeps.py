"""The runs that an experiment stands for: its sweeps, time grids, profiles and counts."""

import pytest

from kmp.study.plan import read_plan

from helpers.studies import small, write_config


@pytest.fixture
def runs(tmp_path):
    """A function that gives the runs of the small config's experiment, with some keys changed."""

    def runs_with(**keys):
        plan = read_plan([write_config(tmp_path, small({"build": ["trial"]}, **keys))])
        return [planned.run for planned in plan.experiments["trial"]]

    return runs_with


def test_lists_give_every_combination_once(runs):
    swept = runs(cells=[3, 5], nu=[1, 4], rate=[1, "nu"], baths=[[0.5, 1.5], [2, 0]])
    # At nu = 1 the two rates are the same, so nu and rate make three combinations.
    assert len(swept) == len({run.key for run in swept}) == 2 * 3 * 2
    (unswept,) = runs()
    assert unswept in swept


def test_a_cap_gives_way_only_as_far_as_it_must(tmp_path):
    plan = read_plan([write_config(tmp_path, small(nu=[1, 100], max_events=400))])
    assert [planned.realisations for planned in plan.experiments["trial"]] == [10, 2]


# Times name their runs, so their bits may change neither between processors nor between releases.


def test_a_grid_in_relaxation_times_has_these_very_bits(runs):
    (run,) = runs(duration={"relaxations": 50}, samples=500, average_from={"relaxations": 5})
    assert run.times[-1] == 50 * 3.41421
    assert run.first_averaged == 50


def test_logarithmic_grids_have_these_very_bits(runs):
    assert runs(spacing="log", samples=4)[0].times == (0, 0.01, 0.1, 1, 10)
    assert runs(spacing="log", samples=3, first_time=1)[0].times == (0, 1, 3.16227766, 10)
    assert runs(spacing="log", samples=1)[0].times == (0, 10)


def test_listed_times_have_these_very_bits(runs):
    assert runs(duration=None, samples=None, times=[0.1, 3])[0].times == (0.1, 3)
    assert runs(duration=None, samples=None, times={"relaxations": [2]})[0].times == (6.82842,)


@pytest.mark.parametrize(
    ("profile", "temperatures"),
    [
        ("linear", [0.75, 1, 1.25]),
        ({"step": [2, 0]}, [2, 0, 0]),
        ({"step": [2, 0], "at": 2}, [2, 2, 0]),
        ({"hot_spot": 9, "background": 1}, [1, 9, 1]),
    ],
)
def test_a_profile_is_the_list_that_it_stands_for(runs, profile, temperatures):
    from_profile = runs(start={"kind": "fixed", "temperature": profile})
    from_list = runs(start={"kind": "fixed", "temperature": temperatures})
    assert from_profile == from_list


def test_a_profile_of_nu_fits_each_length(runs):
    walls = runs(cells=[101, 4], nu=None, nu_per_cell={"step": [2, 32]}, rate=1)
    assert [run.chain.nu for run in walls] == [(2,) * 50 + (32,) * 51, (2, 2, 32, 32)]
