"""The correlation coefficient of the exchanged energies, against simulations of those energies."""

import numpy as np
import pytest

import kmp
from kmp import Chain, Start, theory
from kmp.tables import scaling
from kmp.tables.experiment import runs_of


def exchanged_energies(nu, baths, k, variances, realisations, events):
    """What each cell would bring to an exchange, [realisation, cell], after so many events.

    This uses nothing of kmp's. It keeps the energy of every single pair of degrees of freedom.
    """
    rng = np.random.default_rng(1)

    def shared_out(total, pairs):
        weights = rng.exponential(size=(len(total), pairs))
        return weights * (total / weights.sum(axis=1))[:, None]

    def from_a_bath(side, count):
        mean, variance = baths[side], variances[side]
        temperature = rng.gamma(mean**2 / variance, variance / mean, count) if variance else mean
        return temperature * rng.exponential(size=(k, count)).sum(axis=0)

    cells = [rng.exponential(size=(realisations, pairs)) for pairs in nu]
    for _ in range(events):
        bonds = rng.integers(len(nu) + 1, size=realisations)
        for bond in range(len(nu) + 1):
            rows = np.flatnonzero(bonds == bond)
            sides = [cells[at] if 0 <= at < len(nu) else None for at in (bond - 1, bond)]
            brought = [
                from_a_bath(side, len(rows)) if cell is None else cell[rows, :k].sum(axis=1)
                for side, cell in enumerate(sides)
            ]
            pooled = shared_out(sum(brought), 2 * k)
            for cell, share in zip(sides, (pooled[:, :k], pooled[:, k:]), strict=True):
                if cell is not None:
                    total = cell[rows, k:].sum(axis=1) + share.sum(axis=1)
                    cell[rows] = shared_out(total, cell.shape[1])
    return np.column_stack([cell[:, :k].sum(axis=1) for cell in cells])


@pytest.mark.slow_but_one_in(3)
@pytest.mark.parametrize(
    ("nu", "k", "variances"),
    [((2, 3), 2, (0.004, 1.5)), ((2, 1, 2), 1, (0, 0)), ((3, 3), 3, (0, 0.8))],
)
def test_it_is_the_coefficient_of_a_plain_simulation(nu, k, variances):
    baths, batches = (0.1, 2.3), 40
    energies = exchanged_energies(nu, baths, k, variances, realisations=200_000, events=60)
    of_batches = [np.corrcoef(batch.T) for batch in np.split(energies, batches)]
    error = np.std(of_batches, axis=0, ddof=1) / batches**0.5
    apart = np.triu_indices(len(nu), 1)

    def errors_off(coefficient):
        return np.abs((np.corrcoef(energies.T) - coefficient)[apart] / error[apart]).max()

    exact = theory.exchange_coefficient(Chain(nu, baths, exchanged=k, bath_correlation=variances))
    assert errors_off(exact) < 4
    assert errors_off(1.25 * exact) > 4  # the control


def test_it_is_symmetric_with_ones_on_its_diagonal():
    coefficient = theory.exchange_coefficient(Chain([2, 9, 4, 3], (0.3, 2), exchanged=2))
    assert coefficient.shape == (4, 4)
    assert np.array_equal(coefficient, coefficient.T)
    assert np.array_equal(np.diag(coefficient), np.ones(4))


def test_two_isolated_cells_that_exchange_everything_are_opposed():
    chain = Chain([3, 3], exchanged=3)
    assert theory.exchange_coefficient(chain, Start.fixed(1))[0, 1] == pytest.approx(-1)
    with pytest.raises(ValueError, match="give its start too"):
        theory.exchange_coefficient(chain)


@pytest.mark.parametrize("unit", [1e-40, 1e40])
def test_it_does_not_depend_on_the_unit_of_energy(unit):
    usual, scaled = (Chain([2, 5], (0.3 * each, 2 * each)) for each in (1, unit))
    assert theory.exchange_coefficient(scaled) == pytest.approx(theory.exchange_coefficient(usual))


def test_at_zero_temperature_there_is_none():
    assert np.isnan(theory.exchange_coefficient(Chain([2, 2], (0, 0)))[0, 1])


def test_a_runs_measured_coefficient_scatters_no_more_than_its_error_says():
    chain = Chain([4] * 3, (0.2, 2), rate=4, exchanged=2)
    exact = theory.exchange_coefficient(chain)[0, 2]
    found = []
    for seed in range(60):
        run = kmp.simulate(
            chain, Start.fixed(1), [30], realisations=20_000, seed=seed, pairs=True, progress=False
        )
        found.append(scaling.exchange_coefficient(runs_of(kmp.tabulate(run))[0], 0, 2))
    measured, error, in_the_tables = np.transpose(found)
    assert in_the_tables == pytest.approx(exact, rel=1e-6)
    assert 0.7 < np.sqrt(np.mean(((measured - exact) / error) ** 2)) < 1.25
