"""The sweeps and the iteration that solve degree 2 in a long chain."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import solve_sylvester

import kmp
from kmp import Chain, Start, theory
from kmp.theory import degree_two, laplace
from kmp.theory.event import event_of
from kmp.theory.heat import HeatEquation
from kmp.theory.lyapunov import Lyapunov

from helpers import generator_algebra

BATHS = [(2, 0), None]


@pytest.mark.parametrize("baths", BATHS)
@pytest.mark.parametrize("nu", [[3], [1, 5, 2, 9, 300, 4]])
def test_the_sweeps_agree_with_a_dense_solver(nu, baths):
    chain = Chain(nu, baths)
    heat = HeatEquation(chain, Start.fixed(1), event_of(chain))
    to_drops = np.diff(np.pad(np.eye(len(nu)), [(1, 1), (0, 0)]), axis=0)
    if not baths:
        to_drops = to_drops[1:-1]
    operator = -(to_drops.T @ to_drops) / (2 * heat.nu[:, None]) + 0j
    source = np.random.default_rng(1).normal(size=operator.shape)
    z = np.array([0.3 + 0.1j, -2 + 5j])

    in_mixed_form = Lyapunov(heat, z).evolve(source @ (heat.nu[:, None] * heat.shapes))
    for index, one_z in enumerate(z):
        expected = solve_sylvester(one_z * np.eye(len(nu)) - operator, -operator.T, source)
        assert_allclose(in_mixed_form[..., index] @ heat.shapes.T, expected, atol=1e-12)


@pytest.mark.parametrize("baths", BATHS)
@pytest.mark.parametrize("nu", [[2**24, 1, 2**24], [1, 2**24, 2]])
def test_iterating_agrees_with_the_raw_moments_in_fifty_digits(monkeypatch, nu, baths):
    monkeypatch.setattr(degree_two, "_MAX_DIRECT_CELLS", 0)
    chain = Chain(nu, baths)
    start = Start.fixed([2, 0, 1])
    times = [3.0, 1e7]
    exact = kmp.solve(chain, start, times)
    scale = np.sqrt(np.outer(nu, nu))  # which brings gamma-tilde to order 1
    for time, solved in zip(times, exact.correlation, strict=True):
        with mpmath.workdps(50):
            _, correlation = generator_algebra.temperature_and_correlation(chain, start, time)
        assert_allclose(solved * scale, correlation * scale, atol=1e-10)


@pytest.mark.parametrize("baths", BATHS)
def test_iterating_agrees_with_the_direct_solution_for_unequal_cells(monkeypatch, baths):
    random = np.random.default_rng(1)
    chain = Chain(2 ** random.integers(0, 12, size=36), baths)
    case = (chain, Start.fixed(random.random(36)), [0.1, 10, 1e4, 1e6])

    def solve():
        return kmp.solve(*case).correlation, theory.heat_variance(*case)

    iterated = solve()
    monkeypatch.setattr(degree_two, "_MAX_DIRECT_CELLS", 36)
    for values, direct in zip(iterated, solve(), strict=True):
        assert_allclose(values, direct, rtol=1e-10, atol=1e-12 * np.abs(direct).max())


def test_the_slowest_modes_of_a_thousand_cells_keep_their_digits():
    chain = Chain([1] * 1000, (0.5, 1.5))
    solved = kmp.stationary(chain, bath_correlation=theory.bilinear_bath_correlation(chain))
    bilinear = theory.bilinear_correlation(chain)
    assert_allclose(solved.correlation, bilinear, rtol=0, atol=1e-12 * bilinear.max())


@pytest.mark.parametrize("time_count", [3, 50, 2500])
@pytest.mark.parametrize("numbers_per_node", [1, 30_000, 10**6])
def test_the_inversion_is_the_same_however_it_is_divided(time_count, numbers_per_node):
    decay = np.linspace(0, 3, 250)
    times = np.geomspace(1e-3, 5, time_count)
    values = np.zeros((time_count, len(decay)))
    laplace.invert(lambda z: 1 / np.add.outer(z, decay), times, values, numbers_per_node)
    assert_allclose(values, np.exp(-np.outer(times, decay)), rtol=0, atol=1e-12)
