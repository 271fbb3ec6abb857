"""A run with method="hidden" is as repeatable as a direct one, says what it is, and has no heat."""

import numpy as np
import pytest

import kmp
from kmp import Start
from kmp.run import Run

from helpers.kernel_cases import HIDDEN_CASES, HIDDEN_OPTIONS, HIDDEN_TIMES

EQUAL_CELLS = (*HIDDEN_CASES["equal cells"], HIDDEN_TIMES)


@pytest.fixture(scope="module", params=["one cell", "equal cells", "modified baths"])
def case(request):
    """Give a chain, a start and the sample times."""
    return (*HIDDEN_CASES[request.param], HIDDEN_TIMES)


@pytest.fixture(scope="module")
def samples(case):
    return kmp.sample(*case, realisations=3000, threads=3, **HIDDEN_OPTIONS)


@pytest.fixture(scope="module")
def measured(case):
    return kmp.simulate(*case, realisations=3000, **HIDDEN_OPTIONS)


@pytest.fixture(scope="module")
def reloaded(case, tmp_path_factory):
    """Give the realisations of `measured`, but with more options and by way of a file."""
    path = tmp_path_factory.mktemp("hidden") / "run.npz"
    options = {"pairs": True, "higher_moments": True, "average_from": 1, "threads": 2}
    kmp.simulate(*case, realisations=3000, **HIDDEN_OPTIONS, **options).save(path)
    return kmp.Measurement.load(path)


def test_a_hidden_run_has_random_numbers_of_its_own(case):
    assert Run(*case, seed=1).key != Run(*case, seed=1, method="hidden").key


@pytest.mark.xdist_group("hidden method")
def test_a_realisation_does_not_feel_the_others(case, samples):
    assert np.array_equal(samples[:37], kmp.sample(*case, realisations=37, **HIDDEN_OPTIONS))


@pytest.mark.xdist_group("hidden method")
def test_simulate_averages_the_realisations_that_sample_gives(measured, samples):
    assert np.allclose(measured.temperature, samples.mean(axis=0))


@pytest.mark.xdist_group("hidden method")
def test_other_options_change_no_bit(measured, reloaded):
    assert np.array_equal(measured.spread, reloaded.spread)


@pytest.mark.xdist_group("hidden method")
def test_the_heat_is_nan(reloaded):
    assert np.isnan(reloaded.heat).all()


@pytest.mark.xdist_group("hidden method")
def test_every_form_of_the_result_names_the_method(reloaded):
    assert reloaded.method == "hidden"
    assert "hidden temperatures" in repr(reloaded)
    assert set(reloaded.to_frame()["method"]) == {"hidden"}
    assert reloaded.to_xarray()["method"].item() == "hidden"


def test_a_start_out_of_local_equilibrium_is_refused():
    chain, _, times = EQUAL_CELLS
    with pytest.raises(ValueError, match=r"start is Start.fixed\(1.0\): .* an equilibrium start"):
        kmp.simulate(chain, Start.fixed(1), times, realisations=9, **HIDDEN_OPTIONS)


def test_sampling_the_heat_is_refused():
    with pytest.raises(ValueError, match=r"heat is True: .* the method direct"):
        kmp.sample(*EQUAL_CELLS, realisations=9, heat=True, **HIDDEN_OPTIONS)


def test_the_method_exact_cannot_be_simulated():
    with pytest.raises(ValueError, match="method is 'exact': use one of direct, hidden"):
        kmp.simulate(*EQUAL_CELLS, realisations=9, seed=1, method="exact")


def test_plots_of_the_heat_are_refused():
    measured = kmp.simulate(
        *EQUAL_CELLS, realisations=9, average_from=0, higher_moments=True, **HIDDEN_OPTIONS
    )
    for draw in (kmp.plots.conductivity, kmp.plots.heat_fluctuations):
        with pytest.raises(ValueError, match="does not measure the heat"):
            draw(measured)
    with pytest.raises(ValueError, match="y is 'current': it needs the heat"):
        kmp.plots.curve(measured, "bond", "current")
