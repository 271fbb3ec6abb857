"""The results of `simulate`, `solve` and `stationary`: their arrays, tables and saved files."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest

import kmp
from kmp import Chain, Start

BATHS = (0.5, 1.5)
CHAIN = Chain([4] * 3, BATHS, rate=4)
EMPTY = Start.fixed(0)
WARM = Start.equilibrium(1)
TIMES = [0, 1, 2.5, 3]


def measure(chain=CHAIN, **options):
    return kmp.simulate(chain, EMPTY, TIMES, realisations=100, seed=1, **options)


def measure_with_averages(start=WARM):
    return kmp.simulate(CHAIN, start, TIMES, realisations=500, seed=1, pairs=True, average_from=1)


def results_in_time():
    """A measurement, its errors and a solution, which all have the same attributes."""
    measured = measure(pairs=True)
    return [measured, measured.error, kmp.solve(CHAIN, EMPTY, TIMES)]


def test_the_arrays_of_a_result_have_time_as_their_first_axis():
    for result in results_in_time():
        assert result.temperature.shape == (4, 3)
        assert result.spread.shape == (4, 3)
        assert result.heat.shape == (4, 4)
        assert result.conductivity.shape == (4,)


def test_the_correlation_is_a_symmetric_matrix():
    for result in results_in_time():
        assert np.array_equal(result.correlation, result.correlation.transpose(0, 2, 1))


def test_a_stationary_state_has_no_time_axis():
    steady = kmp.stationary(CHAIN)
    assert steady.correlation.shape == (3, 3)
    assert steady.current.shape == (4,)


def test_every_repr_is_short():
    results = [*results_in_time(), kmp.stationary(CHAIN), kmp.tabulate(measure(pairs=True))]
    long_inputs = [Chain(range(1, 1001)), Start.fixed(np.arange(1000))]
    for value in [*results, *long_inputs]:
        assert len(repr(value)) < 110


def test_a_chain_is_the_same_however_it_is_spelt():
    assert eval(repr(CHAIN)) == CHAIN
    assert Chain(np.full(3, 4.0), [0.5, 1.5], 4.0) == CHAIN


KEYS_AND_QUANTITIES = [
    ("cells", ["cell"], ["temperature", "spread"]),
    ("pairs", ["i", "j"], ["correlation"]),
    ("bonds", ["bond"], ["heat"]),
]


@pytest.mark.parametrize(("table", "keys", "quantities"), KEYS_AND_QUANTITIES)
def test_a_measured_table_has_three_columns_for_each_quantity(table, keys, quantities):
    expected = ["nu", "time", *keys]
    for quantity in quantities:
        expected += [quantity, f"{quantity}_error", f"{quantity}_exact"]
    expected += ["realisations", "realisations_requested"]
    assert list(measure().to_frame(table)) == expected


@pytest.mark.parametrize(("table", "keys", "quantities"), KEYS_AND_QUANTITIES)
def test_a_solved_table_has_the_exact_columns_alone(table, keys, quantities):
    exact_columns = [f"{quantity}_exact" for quantity in quantities]
    rows = kmp.solve(CHAIN, EMPTY, TIMES).to_frame(table)
    assert list(rows) == ["nu", "time", *keys, *exact_columns]


def test_different_cells_have_rows_only_if_pairs_were_measured():
    assert len(measure().to_frame("pairs")) == 12
    assert len(measure(pairs=True).to_frame("pairs")) == 24


def test_unequal_cells_have_no_nu_in_their_table():
    assert measure(Chain([1, 2])).to_frame()["nu"].isna().all()


def test_the_table_of_a_stationary_state_has_a_row_for_each_cell():
    assert kmp.stationary(CHAIN).to_frame()["temperature_exact"].tolist() == [0.75, 1, 1.25]


@pytest.fixture
def saved(tmp_path):
    """A measurement, and the file that it was saved in."""
    measured = measure_with_averages(Start.fixed([1, 2, 3]))
    path = tmp_path / "a run"
    measured.save(path)
    return measured, path


def test_a_saved_measurement_is_a_plain_npz_file_without_pickles(saved):
    _, path = saved
    with np.load(path, allow_pickle=False) as arrays:
        assert all(arrays[name].dtype != object for name in arrays)
        assert arrays["format"] == 1


def test_a_saved_or_pickled_measurement_comes_back_whole(saved):
    measured, path = saved
    for loaded in (kmp.Measurement.load(path), pickle.loads(pickle.dumps(measured))):
        assert loaded.chain == measured.chain
        assert loaded.start == measured.start
        assert loaded.to_xarray().identical(measured.to_xarray())


def test_a_saved_measurement_is_tabulated_from_its_path(saved):
    measured, path = saved
    assert kmp.tabulate(path).pairs_averaged.equals(measured.to_frame("pairs_averaged"))


def test_a_linear_start_survives_saving(tmp_path):
    linear = Start.equilibrium("linear")
    chain = Chain([4] * 3, BATHS, rate="nu", exchanged="nu")
    kmp.simulate(chain, linear, [0, 1, 2], realisations=100, seed=1).save(tmp_path / "run.npz")
    assert kmp.Measurement.load(tmp_path / "run.npz").start == linear


@pytest.mark.parametrize("variance", [0.02, -0.02])
@pytest.mark.parametrize("is_stationary", [True, False])
def test_a_result_is_labelled_with_the_baths_that_were_solved(variance, is_stationary):
    chain = Chain([1] * 3, BATHS)
    if is_stationary:
        result = kmp.stationary(chain, bath_correlation=variance)
    else:
        result = kmp.solve(chain, WARM, TIMES, bath_correlation=variance)

    label = kmp.plots.modified_baths(result).get_legend().get_texts()[0].get_text()
    plt.close("all")
    assert f"$g$ = {variance}" in label
    assert f"bath_correlation=({variance}, {variance})" in repr(result)
    # No bath has a negative variance, so that one cannot be part of a chain to simulate.
    assert result.chain == Chain([1] * 3, BATHS, bath_correlation=max(variance, 0))


MAKE_RESULT = {
    "measurement": measure_with_averages,
    "solution": lambda: kmp.solve(Chain([4] * 3, BATHS), WARM, TIMES, average_from=1),
    "stationary state": lambda: kmp.stationary(Chain([4] * 3, BATHS)),
}


def public_arrays(result):
    """Every public array of a result, of its errors and of its averages."""
    for name in dir(result):
        if name in ("error", "averaged"):
            yield from public_arrays(getattr(result, name))
        elif not name.startswith("_") and isinstance(getattr(result, name), np.ndarray):
            yield getattr(result, name)


@pytest.mark.parametrize("kind", MAKE_RESULT)
def test_scaling_an_array_in_place_changes_no_table(kind):
    result = MAKE_RESULT[kind]()
    untouched = MAKE_RESULT[kind]()
    for array in public_arrays(result):
        array *= 10

    assert np.array_equal(result.temperature, 10 * untouched.temperature)
    assert result.to_xarray().identical(untouched.to_xarray())
    assert kmp.tabulate(result).to_xarray().identical(kmp.tabulate(untouched).to_xarray())


def test_scaling_an_array_in_place_changes_no_saved_file(tmp_path):
    result = measure_with_averages()
    result.save(tmp_path / "before.npz")
    for array in public_arrays(result):
        array *= 10
    result.save(tmp_path / "after.npz")
    assert (tmp_path / "after.npz").read_bytes() == (tmp_path / "before.npz").read_bytes()
