"""What `higher_moments` adds to a measurement is saved, converted and tabulated, or is refused."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kmp
from kmp import Chain, Start

BATHS = (0.5, 1.5)
CHAIN = Chain([1, 5, 2], BATHS)


@pytest.fixture(scope="module")
def measured():
    options = {"realisations": 500, "seed": 1, "average_from": 1, "higher_moments": True}
    return kmp.simulate(CHAIN, Start.fixed(1), [0, 1, 2], **options)


def test_higher_moments_reach_xarray_by_way_of_a_file(measured, tmp_path):
    measured.save(tmp_path / "run")
    dataset = kmp.Measurement.load(tmp_path / "run").to_xarray()
    assert dataset.identical(measured.to_xarray())
    assert np.array_equal(dataset["heat_spread_error"], measured.error.heat_spread)


def test_the_tables_have_the_stationary_higher_moments(measured):
    stationary = kmp.stationary(CHAIN, higher_moments=True)
    tabulated = kmp.tabulate(measured).stationary["kurtosis_exact"]
    assert_allclose(tabulated, stationary.kurtosis, rtol=1e-10)


@pytest.mark.parametrize(
    ("cells", "times", "realisations", "message"),
    [(37, 2, 99, "up to 36 cells"), (30, 2000, 99, "up to 1,333 times"), (3, 2, 7, "from 8")],
)
def test_what_cannot_be_measured_is_refused(cells, times, realisations, message):
    case = (Chain([1] * cells, BATHS), Start.fixed(1), range(times))
    with pytest.raises(ValueError, match=message):
        kmp.simulate(*case, realisations=realisations, seed=1, higher_moments=True)
