"""The correlation coefficient of the exchanged energies, as it is formed from a run's tables."""

import numpy as np
import pytest

import kmp
from kmp import Chain, Start, theory
from kmp.tables import derived
from kmp.tables.experiment import runs_of


def test_a_runs_measured_coefficient_scatters_about_the_exact_one_as_its_error_says():
    chain = Chain([4] * 3, (0.2, 2), rate=4, exchanged=2)
    exact = theory.exchange_coefficient(chain)[0, 2]
    coefficients = []
    for seed in range(60):
        measurement = kmp.simulate(
            chain, Start.fixed(1), [30], realisations=4000, seed=seed, pairs=True, progress=False
        )
        run = runs_of(kmp.tabulate(measurement))[0]
        coefficients.append(derived.exchange_coefficient(run, 0, 2))
    measured, error, exact_in_the_tables = np.transpose(coefficients)
    assert exact_in_the_tables == pytest.approx(exact, rel=1e-6)
    assert 0.7 < np.sqrt(np.mean(((measured - exact) / error) ** 2)) < 1.25
