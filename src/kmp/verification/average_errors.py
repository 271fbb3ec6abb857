"""The errors that theory expects of the cells' and pairs' averages over time.

A *scatter* is the standard deviation between realisations. Averaging over time reduces it:

    scatter of the average = mean of the scatters at the sample times * sqrt(memory).

The *memory* is 1 if a realisation never forgets its state, and about 1/n for n independent times.
Theory gives the memory for a short chain. It is exact for a mean (degree 1). For a higher moment it
holds only where the energy's distribution is steady and nearly normal. So most of this file
estimates the *uncertainty*: the relative error of the scatter, which is infinite for a mere guess.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from kmp.model import Chain, Floats
from kmp.quantities import AVERAGED, QUANTITIES, pair_indices
from kmp.tables.runs import RunTables
from kmp.verification.tails import ExpectedError, root, uncertainty_if_taken_as_normal

# A cell counts as steady if its variance changes by less than this factor over the averaged times.
_STEADY_FACTOR = 1.2

# The cells i and j that each value of a quantity belongs to. For a quantity of one cell, j = i.
_Cells: TypeAlias = NDArray[np.intp]


def errors_of_averages(
    run: RunTables, in_time: dict[str, ExpectedError]
) -> dict[str, ExpectedError]:
    """The expected errors of the averages, from the expected errors at each time."""
    return {
        name + AVERAGED: _error_of_average(run, name, error)
        for name, error in in_time.items()
        if name + AVERAGED in QUANTITIES
    }


def _error_of_average(run: RunTables, name: str, in_time: ExpectedError) -> ExpectedError:
    window = slice(run.setup.first_averaged, None)
    i, j = pair_indices(run.chain.cells, pairs=name == "correlation" and run.setup.pairs)
    scatters = np.nan_to_num(in_time.scatter[window])

    # Average sqrt(kurtosis) over time, weighted by the scatter. The tiny term avoids 0/0.
    weights = scatters + 1e-200
    kurtosis = np.average(root(in_time.kurtosis[window]), axis=0, weights=weights) ** 2

    uncertainty_in_time = np.broadcast_to(in_time.uncertainty, in_time.scatter.shape)
    uncertainty = uncertainty_in_time[window].max(axis=0)
    if in_time.degree > 1:
        # Exchanging much of a cell's energy at once makes its history far from normal, even where
        # the kurtosis is near 3. Count that as extra kurtosis, which is 0 in the paper's model.
        extra_kurtosis = 6 * (1 - 1 / run.chain.exchanged) * _share_exchanged(run.chain, i, j)
        effective_kurtosis = 3 + abs(kurtosis - 3) + extra_kurtosis
        memory_error = uncertainty_if_taken_as_normal(effective_kurtosis, degree=in_time.degree)
        is_simple = _has_a_simple_memory(run, name, i, j)
        uncertainty = np.where(is_simple, uncertainty + memory_error, np.inf)

    if "memory" in run.fluctuations:
        cell_memory = run.fluctuations["memory"][in_time.degree - 1, i]
        memory = np.where(i == j, cell_memory, run.fluctuations["pair_memory"][i, j])
    else:
        memory = _least_memory(run, in_time.degree, i, j)
        uncertainty = uncertainty + np.inf  # Infinity marks the scatter as a guess.

    scatter = scatters.mean(axis=0) * root(memory)
    return in_time._replace(scatter=scatter, uncertainty=uncertainty, kurtosis=kurtosis)


def _share_exchanged(chain: Chain, i: _Cells, j: _Cells) -> Floats:
    """The mean share of its energy that cell i or j, whichever has the smaller nu, exchanges."""
    share = chain.exchanged / np.array(chain.nu)
    return np.maximum(share[i], share[j])


def _has_a_simple_memory(run: RunTables, name: str, i: _Cells, j: _Cells) -> NDArray[np.bool_]:
    """Whether theory's memory holds for each (i, j). It needs a central moment and steady cells."""
    if run.setup.is_hidden and not name.startswith("correlation"):
        # With the method "hidden", the spread, skewness and kurtosis depend on the mean as well.
        return np.full(len(i), False)
    variance = run.fluctuations["central"][2, run.setup.first_averaged :]  # [time, cell]
    is_steady = variance.max(axis=0) < _STEADY_FACTOR * variance.min(axis=0)
    return is_steady[i] & is_steady[j]


def _least_memory(run: RunTables, degree: int, i: _Cells, j: _Cells) -> Floats:
    """A lower bound on the memory: a cell forgets no faster than it exchanges its energy.

    At that pace a deviation d from the mean fades in the time t = nu / (exchanged * rate), and
    d^degree in t / degree. An average gains one independent sample in each 2 t / degree, up to its
    number of sample times. Its memory is one over the number of independent samples.
    """
    times = run.times[run.setup.first_averaged :]
    samples_gained = degree / 2 * _share_exchanged(run.chain, i, j) * run.chain.rate * np.ptp(times)
    return 1 / np.minimum(len(times), 1 + samples_gained)
