"""The variance of the heat, from second moments alone, so that long chains can be solved.

A bond's heat Q is the energy that has crossed it from cell a to cell b since time 0. Write x for
energy/nu. Given the state, the bond's mean current is j = conductance × (x_a - x_b), and an
exchange moves an energy whose mean square is Eq. 8. Let F be Eq. 8 averaged over the states, L the
operator of the heat equation, and m = Cov(Q, x), which has one entry for each cell. Then

    dm/dt = L m + Cov(j, x) + F × (1/nu_b in cell b, -1/nu_a in cell a)
    d Var(Q)/dt = 2 conductance × (m_a - m_b) + F

The *growth* is d Var(Q)/dt, with time counted in exchanges per bond. F and Cov(j, x) follow from
what `degree_two.py` solves for: gamma-tilde G, and each bond's *tension* D = G_aa - 2 G_ab + G_bb +
(T_a - T_b)^2. They also need S_a = G_aa + T_a^2 for each cell and bath. We solve for m in the
eigenmodes of the heat equation, as a Laplace transform in z. A bond's *drop* is the value at a less
the value at b. `heat.py` defines the conductance and the modes' shapes, drops and decay.
"""

import numpy as np

from kmp.model import Chain, Floats
from kmp.theory.arrays import Numbers, real_matmul
from kmp.theory.degree_two import DegreeTwo, SecondMoments
from kmp.theory.heat import BATH_BONDS


def growth_transform(
    chain: Chain, system: DegreeTwo, z: Numbers, solution: SecondMoments
) -> Numbers:
    """The transform of the growth, [bond, z], with a last row for the sum of all the heats."""
    s_baths = _mean_square_of_baths(chain, system)[:, None] / z
    return _growth(system, z, solution, s_baths)


def growth_limit(chain: Chain, system: DegreeTwo) -> Floats:
    """The growth at infinite time, [bond], with a last entry for the sum of all the heats."""
    if not chain.baths:
        return np.zeros(chain.cells + 2)
    # The limits obey the same equations as the transforms, with z = 0.
    s_baths = _mean_square_of_baths(chain, system)[:, None]
    return _growth(system, np.zeros(1), system.stationary(), s_baths)[:, 0]


def _mean_square_of_baths(chain: Chain, system: DegreeTwo) -> Floats:
    """S for the left bath and for the right one."""
    if not chain.baths:
        return np.zeros(2)
    return np.square(chain.baths) + system.event.bath_correlation


def _growth(system: DegreeTwo, z: Numbers, solution: SecondMoments, s_baths: Numbers) -> Numbers:
    """Solve the equations at the top of the file. `s_baths` is [side, z]."""
    heat = system.heat
    s_cells = system.diagonal(solution.correlation) + solution.squared_temperature
    moved_square = _mean_square_moved(system, solution, s_cells=s_cells, s_baths=s_baths)  # F
    drop_covariance = _covariance_of_drop(system, solution, s_cells)
    if not heat.has_baths:
        moved_square[BATH_BONDS] = 0
        drop_covariance[BATH_BONDS] = 0

    # In the modes, L is -decay and (1/nu_b in cell b, -1/nu_a in cell a) is -drops. d/dt is z.
    m = heat.conductance * drop_covariance - heat.drops[..., None] * moved_square[:, None, :]
    m *= 1 / np.add.outer(heat.decay, z)  # [bond, mode, z]
    drop_of_m = real_matmul(heat.drops[:, None, :], m)[:, 0]  # m_a - m_b, [bond, z]
    of_each_bond = 2 * heat.conductance * drop_of_m + moved_square

    # For the sum of the heats, m is summed over the bonds, and so is the drop that multiplies it.
    through_currents = 2 * heat.conductance * heat.drops.sum(axis=0) @ m.sum(axis=0)
    of_sum = through_currents + moved_square.sum(axis=0)
    return np.vstack([of_each_bond, of_sum])


def _mean_square_moved(
    system: DegreeTwo, solution: SecondMoments, *, s_cells: Numbers, s_baths: Numbers
) -> Numbers:
    """F = (w_20 - w_11) (S_a + S_b) + w_11 D, where w is `Event.weight_moment`: [bond, z]."""
    w_20 = system.event.weight_moment(2, 0)
    w_11 = system.event.weight_moment(1, 1)
    s_sites = np.vstack([s_baths[0], s_cells, s_baths[1]])
    return (w_20 - w_11) * (s_sites[:-1] + s_sites[1:]) + w_11 * solution.tension


def _covariance_of_drop(system: DegreeTwo, solution: SecondMoments, s_cells: Numbers) -> Numbers:
    """Cov(x_a - x_b, x) in the modes, [bond, mode, z].

    Cov(x_i, x_j) is G_ij, plus S_i/nu_i if i = j. That excess is the noise of the cell's Gamma law.
    """
    # In the modes, the weight nu cancels the 1/nu of the excess.
    excess = system.heat.shapes[..., None] * s_cells[:, None, :]
    covariance = solution.correlation + excess  # [cell, mode, z]
    with_baths = np.pad(covariance, [(1, 1), (0, 0), (0, 0)])  # No cell is correlated with a bath.
    return with_baths[:-1] - with_baths[1:]
