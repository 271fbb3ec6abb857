"""Results and tables convert to xarray Datasets."""

import sys

import numpy as np
import pytest

import kmp
from kmp import Chain, Start

from helpers.studies import ROOT

BATHS = (0.5, 1.5)
CHAIN = Chain([4] * 3, BATHS, rate=4)
START = Start.equilibrium(1)
TIMES = [0, 1, 2.5, 3]
RELEASED_RESULTS = ROOT / "tests/released/1/study/results"


def measure(chain=CHAIN, times=TIMES):
    return kmp.simulate(chain, START, times, realisations=500, seed=1, pairs=True, average_from=1)


def test_a_measurement_keeps_its_arrays():
    measured = measure()
    dataset = measured.to_xarray()
    assert dataset["correlation"].dims == ("time", "i", "j")
    assert np.array_equal(dataset["correlation_error"], measured.error.correlation)
    assert np.array_equal(dataset["conductivity"], measured.conductivity, equal_nan=True)
    assert np.array_equal(dataset["current_averaged_error"], measured.averaged.error.current)


def test_a_solution_keeps_its_arrays():
    exact = kmp.solve(CHAIN, START, TIMES)
    assert np.array_equal(exact.to_xarray()["heat_exact"], exact.heat)


def test_a_stationary_state_has_no_dimension_of_time():
    assert kmp.stationary(CHAIN).to_xarray()["current_exact"].dims == ("bond",)


def test_runs_with_different_times_share_the_dimension_sample():
    longer = measure(Chain([4] * 4, BATHS, rate=4), times=[0, 1, 9])
    dataset = kmp.tabulate(measure(), longer).to_xarray()
    assert dataset["spread"].dims == ("nu", "cells", "sample", "cell")
    assert np.array_equal(dataset["spread"].sel(nu=4, cells=4)[:3], longer.spread)
    assert list(dataset["time"].sel(nu=4, cells=3)) == TIMES


def test_unequal_cells_have_no_dimension_nu():
    dataset = kmp.load(RELEASED_RESULTS / "unequal").to_xarray()
    assert dataset["heat"].dims == ("time", "bond")


def test_a_loaded_experiment_has_its_histogram_and_counts_by_nu():
    dataset = kmp.load(RELEASED_RESULTS / "three").to_xarray()
    assert dataset["probability"].dims == ("nu", "cell", "bin")
    assert dataset["realisations"].sel(nu=2) == 4000


@pytest.mark.parametrize("order", [[BATHS, None], [None, BATHS]])
def test_an_isolated_chain_has_its_own_place_beside_a_chain_with_baths(order):
    start = Start.fixed([3, 0, 0])
    solutions = {baths: kmp.solve(Chain([2] * 3, baths), start, TIMES) for baths in order}
    temperature = kmp.tabulate(solutions.values()).to_xarray()["temperature_exact"]

    with_baths = temperature.sel(nu=2, left_bath=0.5, right_bath=1.5)
    isolated = temperature.sel(nu=2, left_bath=np.nan, right_bath=np.nan)
    assert np.array_equal(with_baths, solutions[BATHS].temperature)
    assert np.array_equal(isolated, solutions[None].temperature)


def test_a_sparse_grid_gets_a_warning_that_points_to_a_compact_form(monkeypatch):
    chains = [Chain([2] * 3, baths=(1 - half, 1 + half)) for half in (0.1, 0.2, 0.3, 0.4)]
    solutions = [kmp.solve(chain, Start.fixed(1), [0, 1]) for chain in chains]
    tables = kmp.tabulate(solutions)
    monkeypatch.setattr("kmp.api.datasets._LARGE_GRID_BYTES", 100)
    with pytest.warns(UserWarning, match=r"4 runs fill a grid of 16.*compact=True"):
        sparse = tables.to_xarray()

    compact = tables.to_xarray(compact=True)
    assert set(compact) == set(sparse)
    assert np.array_equal(compact["heat_exact"], [solution.heat for solution in solutions])
    assert list(compact["right_bath"]) == [1.1, 1.2, 1.3, 1.4]


def test_without_xarray_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match=r"pip install"):
        measure().to_xarray()
