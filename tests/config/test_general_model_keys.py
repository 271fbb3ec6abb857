"""An experiment's keys `exchanged` and `bath_correlation` are checked, and can be swept."""

import pytest

import kmp
from kmp._util.errors import StudyError
from kmp.study.plan import read_plan

from helpers import stages
from helpers.studies import small, write_config


def planned_runs(folder, **keys):
    """Plan the small experiment `trial`, with these keys changed."""
    config = write_config(folder, small({"build": ["trial"]}, **keys))
    return read_plan([config]).experiments["trial"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"exchanged": 5}, "trial.exchanged is 5: use at most the smallest nu, 4"),
        ({"exchanged": "all"}, "trial.exchanged is all: .* or write nu"),
        ({"exchanged": "nu", "nu": None, "nu_per_cell": [2, 3, 4], "rate": 1}, "use a number"),
        ({"bath_correlation": [0, 1, 2]}, "left and right, or a list of such pairs"),
        ({"bath_correlation": 1, "baths": [0, 1]}, "trial.bath_correlation is 1: use 0 for a bath"),
        ({"bath_correlation": 1, "baths": None}, "trial.bath_correlation is 1: leave it out"),
    ],
)
def test_an_impossible_value_is_refused(tmp_path, keys, message):
    with pytest.raises(StudyError, match=message):
        planned_runs(tmp_path, **keys)


@pytest.fixture(scope="module")
def swept_tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("swept")
    runs = planned_runs(
        folder, nu=[1, 2, 4], exchanged=[1, "nu"], bath_correlation=[[0, 0], [0.1, 0.2]]
    )
    stages.write_tables(runs, folder)
    return kmp.load(folder)


@pytest.mark.xdist_group("swept general model")
def test_swept_keys_become_columns(swept_tables):
    columns = ["nu", "exchanged", "left_bath_correlation", "right_bath_correlation"]
    assert list(swept_tables.cells)[:4] == columns


@pytest.mark.xdist_group("swept general model")
def test_a_sweep_makes_each_different_run_once(swept_tables):
    # At nu = 1 both values of k are 1. That leaves five chains, with two baths and three cells.
    assert len(swept_tables.stationary) == 5 * 2 * 3


@pytest.mark.xdist_group("swept general model")
def test_a_swept_k_gives_a_curve_its_series(swept_tables):
    ax, _ = kmp.plots.curve(swept_tables, "nu", "spread", bath_correlation=0)
    x_by_label = {series.get_label(): list(series.lines[0].get_xdata()) for series in ax.containers}
    assert x_by_label == {"$k$ = 1": [1, 2, 4], r"$k$ = $\nu$": [1, 2, 4]}


@pytest.mark.xdist_group("swept general model")
def test_a_swept_k_can_be_the_axis_of_a_curve(swept_tables):
    ax, _ = kmp.plots.curve(swept_tables, "exchanged", "heat", nu=4, bath_correlation=(0.1, 0.2))
    assert list(ax.containers[0].lines[0].get_xdata()) == [1, 4]
