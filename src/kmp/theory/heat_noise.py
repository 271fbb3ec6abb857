"""The variance of the heat, which needs nothing beyond degree 2 and so reaches long chains.

A bond's mean current is j = conductance x (x_a - x_b), with x for energy/nu, and an event moves an
energy whose mean square F is Eq. 8. For its heat Q, and m = Cov(Q, x),

    dm/dt = L m + Cov(j, x) + F x (1/nu_b in cell b, -1/nu_a in cell a)
    d Var(Q)/dt = 2 conductance x (m_a - m_b) + F
"""

import numpy as np

from kmp.model import Chain
from kmp.theory.degree_two import DegreeTwo, Numbers, Solved, product, sandwich_diagonal


def growth(chain: Chain, system: DegreeTwo, z: complex, solved: Solved) -> Numbers:
    """The transform of d Var(Q)/dt for each bond, then for their sum. At z = 0, its limit."""
    heat, event = system.heat, system.event
    own = sandwich_diagonal(heat.shapes, solved.modal)  # and then the hidden mean square
    own += system.squares(z, heat.limit, heat.shapes) if z else heat.limit**2
    left, right = (np.square(chain.baths or (0, 0)) + event.bath_correlation) / (z or 1)
    sides = np.append(left, own) + np.append(own, right)
    tense = event.weights(1, 1) * solved.tension
    square = (event.weights(2, 0) - event.weights(1, 1)) * sides + tense
    square[[0, -1]] *= bool(chain.baths)

    weighted = np.pad(own[:, None] * heat.shapes, [(1, 1), (0, 0)])
    with_current = product(heat.drops, solved.modal) + weighted[:-1] - weighted[1:]
    with_current[[0, -1]] *= bool(chain.baths)
    shared = (heat.conductance * with_current - square[:, None] * heat.drops) / (z + heat.decay)
    each = 2 * heat.conductance * (heat.drops * shared).sum(axis=1) + square
    together = 2 * heat.conductance * heat.drops.sum(axis=0) @ shared.sum(axis=0) + square.sum()
    return np.append(each, together)
