"""Results in Python: gathered, plotted, saved, verified and converted."""

import pickle
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest

import kmp
from kmp import Chain, Start
from kmp.figure_specs.kinds import KINDS

from helpers import twin
from helpers.studies import ROOT

START, TIMES, BATHS = Start.equilibrium(1), [0, 1, 2.5, 3], (0.5, 1.5)
FOLDER = ROOT / "tests/released/1/study/results/three"
HIGHER = "higher_correlations", "heat_fluctuations"


def measure(nu=4, cells=3, baths=BATHS, start=START, times=TIMES):
    chain = Chain([nu] * cells, baths, nu)
    return kmp.simulate(chain, start, times, realisations=500, seed=1, pairs=True, average_from=1)


def assert_drawn(axes):
    ax = np.ravel(axes)[0]
    shapes = [line.get_xydata() for line in ax.lines if str(line.get_color()) != "white"]
    shapes += [path.vertices for band in ax.collections for path in band.get_paths()]
    assert ax.images or any(each.size and np.isfinite(each).all() for each in shapes)
    plt.close("all")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", sorted(set(KINDS) - {"exchange_energies", *HIGHER}))
def test_every_plot_takes_a_measurement_a_solution_a_list_or_a_folder(kind):
    solutions = [kmp.solve(Chain([nu] * 3, BATHS, nu), START, TIMES) for nu in (2, 4)]
    options = {"x": "time", "y": "spread", "fit": True} if kind == "curve" else {}
    options |= {"nu": 2} if kind.endswith("_scaling") else {}
    for given in (measure(2), solutions, [measure(2), solutions[1]], FOLDER, str(FOLDER)):
        assert_drawn(getattr(kmp.plots, kind)(given, **options))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", HIGHER)
def test_the_plots_of_higher_moments_likewise_and_they_say_what_they_need(kind):
    cases = [(Chain([nu] * 3, BATHS, nu), START, TIMES) for nu in (2, 4)]
    options, draw = {"average_from": 1, "higher_moments": True}, getattr(kmp.plots, kind)
    assert_drawn(draw([kmp.solve(*case, **options) for case in cases]))
    assert_drawn(draw([kmp.simulate(*case, realisations=500, seed=1, **options) for case in cases]))
    with pytest.raises(ValueError, match="higher_moments"):
        draw(measure())


def test_unlike_runs_get_columns_or_are_refused_or_warned_of():
    tables = kmp.tabulate([measure(), measure(cells=2)], measure(baths=(2, 1)))
    assert list(tables.cells)[:5] == ["nu", "cells", "left_bath", "right_bath", "time"]
    assert "rate" not in kmp.tabulate(measure(2), measure(4)).cells
    legend = kmp.plots.correlation([measure(2), measure(4, baths=(2, 1))]).get_legend()
    assert legend.get_title().get_text().startswith("baths set by")
    with pytest.warns(UserWarning, match="start differently"):
        kmp.tabulate(measure(2), measure(4, start=Start.equilibrium(2)))
    with pytest.raises(TypeError, match="got a dict"):
        kmp.tabulate({4: measure()})
    plt.close("all")


def test_a_solution_keeps_its_baths_in_its_tables():
    chain = Chain([1] * 3, BATHS)
    tables = kmp.tabulate(kmp.solve(chain, START, TIMES, bath_correlation=0.1))
    assert tables.stationary.equals(kmp.stationary(chain, bath_correlation=0.1).to_frame())
    assert "temperature" not in tables.cells


def test_a_saved_measurement_comes_back_whole_without_pickles(tmp_path):
    measured, path = measure(start=Start.fixed([1, 2, 3])), tmp_path / "a run"
    measured.save(path)
    with np.load(path, allow_pickle=False) as plain:
        assert all(plain[name].dtype != object for name in plain) and plain["format"] == 1
    for loaded in (kmp.Measurement.load(path), pickle.loads(pickle.dumps(measured))):
        assert (loaded.chain, loaded.start) == (measured.chain, measured.start)
        assert loaded.to_xarray().identical(measured.to_xarray())
    assert kmp.tabulate(path).pairs_averaged.equals(measured.to_frame("pairs_averaged"))


def test_verify_passes_the_process_and_fails_a_wrong_one():
    found = kmp.verify(measure())
    assert found and "current_averaged" in set(found.table["quantity"]) and kmp.verify(FOLDER)
    wrong = kmp.verify(
        twin.measure(Chain([4] * 3, BATHS, 4), START, TIMES, 3000, 1, rate_factor=1.3)
    )
    assert not wrong and not wrong.passed and "FAILED" in repr(wrong)


@pytest.mark.parametrize("chain", [Chain([3], BATHS), Chain([1, 5, 2], BATHS), Chain([2] * 3)])
def test_sample_gives_each_realisations_heat(chain):
    options = {"realisations": 300, "seed": 1}
    energies, heat = kmp.sample(chain, START, TIMES, heat=True, **options)
    assert np.array_equal(energies, kmp.sample(chain, START, TIMES, **options))
    assert np.allclose(energies - energies[:, :1], -np.diff(heat)) and heat[:, 1:, 1].any()
    assert np.allclose(heat.mean(axis=0), kmp.simulate(chain, START, TIMES, **options).heat)


def test_results_convert_to_xarray():
    measured = measure()
    data = measured.to_xarray()
    assert data["correlation"].dims == ("time", "i", "j")
    assert np.array_equal(data["correlation_error"], measured.error.correlation)
    assert np.array_equal(data["conductivity"], measured.conductivity, equal_nan=True)
    assert np.array_equal(data["current_averaged_error"], measured.averaged.error.current)
    exact, steady = kmp.solve(measured.chain, START, TIMES), kmp.stationary(measured.chain)
    assert np.array_equal(exact.to_xarray()["heat_exact"], exact.heat)
    assert steady.to_xarray()["current_exact"].dims == ("bond",)

    longer = measure(cells=4, times=[0, 1, 9])
    swept = kmp.tabulate(measured, longer).to_xarray()
    assert swept["spread"].dims == ("nu", "cells", "sample", "cell")
    assert np.array_equal(swept["spread"].sel(nu=4, cells=4)[:3], longer.spread)
    assert list(swept["time"].sel(nu=4, cells=3)) == TIMES
    assert kmp.load(FOLDER.with_name("unequal")).to_xarray()["heat"].dims == ("time", "bond")
    stored = kmp.load(FOLDER).to_xarray()
    assert stored["probability"].dims == ("nu", "cell", "bin")
    assert stored["realisations"].sel(nu=2) == 4000


def test_without_xarray_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match=r"pip install"):
        measure().to_xarray()


@pytest.mark.parametrize("variance", [0.02, -0.02])
@pytest.mark.parametrize("is_stationary", [True, False])
def test_a_result_is_labelled_with_the_baths_that_were_solved(variance, is_stationary):
    chain = Chain([1] * 3, BATHS)
    if is_stationary:
        result = kmp.stationary(chain, bath_correlation=variance)
    else:
        result = kmp.solve(chain, START, TIMES, bath_correlation=variance)

    label = kmp.plots.modified_baths(result).get_legend().get_texts()[0].get_text()
    plt.close("all")
    assert f"$g$ = {variance}" in label
    assert f"bath_correlation=({variance}, {variance})" in repr(result)
    # No bath has a negative variance, so that one cannot be part of a chain to simulate.
    assert result.chain == Chain([1] * 3, BATHS, bath_correlation=max(variance, 0))


def test_results_that_differ_in_their_baths_alone_go_into_one_table():
    chain = Chain([1] * 3, BATHS)
    tables = kmp.tabulate(kmp.stationary(chain, bath_correlation=g) for g in (0, 0.5))
    assert set(tables.stationary["left_bath_correlation"]) == {0, 0.5}


RESULTS = {
    "measurement": measure,
    "solution": lambda: kmp.solve(Chain([4] * 3, BATHS), START, TIMES, average_from=1),
    "stationary state": lambda: kmp.stationary(Chain([4] * 3, BATHS)),
}


def arrays_of(result):
    """Every public array of a result, of its errors and of its averages."""
    for name in dir(result):
        if name in ("error", "averaged"):
            yield from arrays_of(getattr(result, name))
        elif not name.startswith("_") and isinstance(getattr(result, name), np.ndarray):
            yield getattr(result, name)


@pytest.mark.parametrize("kind", RESULTS)
def test_scaling_an_array_in_place_changes_no_table(kind):
    result, untouched = RESULTS[kind](), RESULTS[kind]()
    for array in arrays_of(result):
        array *= 10

    assert np.array_equal(result.temperature, 10 * untouched.temperature)
    assert result.to_xarray().identical(untouched.to_xarray())
    assert kmp.tabulate(result).to_xarray().identical(kmp.tabulate(untouched).to_xarray())


def test_scaling_an_array_in_place_changes_no_saved_file(tmp_path):
    result = measure()
    result.save(tmp_path / "before.npz")
    for array in arrays_of(result):
        array *= 10
    result.save(tmp_path / "after.npz")
    assert (tmp_path / "after.npz").read_bytes() == (tmp_path / "before.npz").read_bytes()
