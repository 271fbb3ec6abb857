"""Tables that hold stationary states, or a solution beside a simulation."""

import numpy as np
import pytest

import kmp
from kmp import Chain, Start


@pytest.fixture(scope="module")
def states():
    chains = [Chain([nu] * 3, baths=(0.5, 1.5)) for nu in (1, 2, 4)]
    return [kmp.stationary(chain, higher_moments=True) for chain in chains]


def test_stationary_states_are_tabulated_in_order(states):
    tables = kmp.tabulate(states)
    kurtosis = np.concatenate([state.kurtosis for state in states])
    assert list(tables.cells["kurtosis_exact"]) == list(kurtosis)
    assert tables.stationary[:3].equals(states[0].to_frame())


def test_a_stationary_state_is_at_infinite_time(states):
    assert np.isinf(kmp.tabulate(states).pairs["time"]).all()


def test_a_stationary_current_counts_as_an_average(states):
    assert kmp.tabulate(states).to_xarray()["current_averaged_exact"].shape == (3, 4)


def test_a_solution_beside_a_hidden_run_is_not_called_a_simulation():
    chain = Chain([4] * 3, baths=(0.5, 1.5), rate=4)
    hidden = kmp.simulate(chain, Start.fixed(0), [1], realisations=9, seed=1, method="hidden")
    solution = kmp.solve(chain, Start.fixed(0), [1])
    assert set(kmp.tabulate(hidden, solution).cells["method"]) == {"hidden", "exact"}
    assert "method" not in kmp.tabulate(solution).cells
