"""The correlation coefficient of the exchanged energies, against simulations of those energies."""

import numpy as np
import pytest

from kmp import Chain, Start, theory


def exchanged_energies(nu, baths, k, variances, realisations, events):
    """What each cell would bring to an exchange, [realisation, cell], after so many events.

    This uses nothing of kmp's. It keeps the energy of every single pair of degrees of freedom, and
    a cell brings its first k pairs.
    """
    rng = np.random.default_rng(1)
    cells = [rng.exponential(size=(realisations, pairs)) for pairs in nu]
    sites = [None, *cells, None]  # None is a bath.

    def shared_out(total, pairs):
        """Split each total at random among so many pairs, as in equilibrium."""
        weights = rng.exponential(size=(len(total), pairs))
        return weights * (total / weights.sum(axis=1))[:, None]

    def brought(cell, side, rows):
        """The energy that one side brings in these realisations. Side 0 is the left one."""
        if cell is not None:
            return cell[rows, :k].sum(axis=1)
        mean = baths[side]
        variance = variances[side]
        temperature = (
            rng.gamma(mean**2 / variance, variance / mean, len(rows)) if variance else mean
        )
        return temperature * rng.exponential(size=(k, len(rows))).sum(axis=0)

    def exchange(left, right, rows):
        pooled = shared_out(brought(left, 0, rows) + brought(right, 1, rows), pairs=2 * k)
        for cell, share in ((left, pooled[:, :k]), (right, pooled[:, k:])):
            if cell is not None:
                total = cell[rows, k:].sum(axis=1) + share.sum(axis=1)
                cell[rows] = shared_out(total, pairs=cell.shape[1])

    bonds = len(nu) + 1
    for _ in range(events):
        firing = rng.integers(bonds, size=realisations)
        for bond in range(bonds):
            exchange(sites[bond], sites[bond + 1], rows=np.flatnonzero(firing == bond))
    return np.column_stack([cell[:, :k].sum(axis=1) for cell in cells])


@pytest.mark.slow_but_one_in(3)
@pytest.mark.parametrize(
    ("nu", "k", "variances"),
    [((2, 3), 2, (0.004, 1.5)), ((2, 1, 2), 1, (0, 0)), ((3, 3), 3, (0, 0.8))],
)
def test_it_is_the_coefficient_of_a_plain_simulation(nu, k, variances):
    baths = (0.1, 2.3)
    energies = exchanged_energies(nu, baths, k, variances, realisations=200_000, events=60)
    measured = np.corrcoef(energies.T)
    batches = 40
    of_batches = [np.corrcoef(batch.T) for batch in np.split(energies, batches)]
    error = np.std(of_batches, axis=0, ddof=1) / batches**0.5
    off_diagonal = np.triu_indices(len(nu), 1)

    def largest_gap_in_errors(coefficient):
        return np.abs((measured - coefficient)[off_diagonal] / error[off_diagonal]).max()

    exact = theory.exchange_coefficient(Chain(nu, baths, exchanged=k, bath_correlation=variances))
    assert largest_gap_in_errors(exact) < 4
    assert largest_gap_in_errors(1.25 * exact) > 4  # A wrong value would be noticed.


def test_it_is_symmetric_with_ones_on_its_diagonal():
    coefficient = theory.exchange_coefficient(Chain([2, 9, 4, 3], (0.3, 2), exchanged=2))
    assert coefficient.shape == (4, 4)
    assert np.array_equal(coefficient, coefficient.T)
    assert np.array_equal(np.diag(coefficient), np.ones(4))


def test_two_isolated_cells_that_exchange_everything_are_opposed():
    coefficient = theory.exchange_coefficient(Chain([3, 3], exchanged=3), Start.fixed(1))
    assert coefficient[0, 1] == pytest.approx(-1)


def test_an_isolated_chain_needs_a_start():
    with pytest.raises(ValueError, match="give its start too"):
        theory.exchange_coefficient(Chain([3, 3], exchanged=3))


@pytest.mark.parametrize("unit", [1e-40, 1e40])
def test_it_does_not_depend_on_the_unit_of_energy(unit):
    usual = Chain([2, 5], (0.3, 2))
    scaled = Chain([2, 5], (0.3 * unit, 2 * unit))
    assert theory.exchange_coefficient(scaled) == pytest.approx(theory.exchange_coefficient(usual))


def test_at_zero_temperature_there_is_none():
    assert np.isnan(theory.exchange_coefficient(Chain([2, 2], baths=(0, 0)))[0, 1])
