"""The variance of the heat, which needs nothing beyond degree 2 and so reaches long chains.

A bond's mean current is j = conductance x (x_a - x_b), with x for energy/nu, and an event moves an
energy whose mean square F is Eq. 8. For its heat Q, and m = Cov(Q, x),

    dm/dt = L m + Cov(j, x) + F x (1/nu_b in cell b, -1/nu_a in cell a)
    d Var(Q)/dt = 2 conductance x (m_a - m_b) + F
"""

import numpy as np

from kmp.model import Chain
from kmp.theory.degree_two import DegreeTwo, Numbers, Solved, product, sandwich_diagonal


def growth(chain: Chain, system: DegreeTwo, z: Numbers, solved: Solved) -> Numbers:
    """The transform of d Var(Q)/dt, [z, bond], and last for their sum. At z = 0, its limit."""
    heat, event, is_limit = system.heat, system.event, not z.any()
    own = sandwich_diagonal(heat.shapes, solved.modal)  # and then the hidden mean square
    own = own + (heat.limit[None] ** 2 if is_limit else system.squares(z, heat.limit, heat.shapes))
    baths = np.square(chain.baths or (0, 0)) + event.bath_correlation
    left, right = baths[:, None] / (1 if is_limit else z)
    sites = np.column_stack([left, own, right])
    square = (event.weights(2, 0) - event.weights(1, 1)) * (sites[:, :-1] + sites[:, 1:])
    square += event.weights(1, 1) * solved.tension
    square[:, [0, -1]] *= bool(chain.baths)

    weighted = np.pad(own[..., None] * heat.shapes, [(0, 0), (1, 1), (0, 0)])
    with_current = product(heat.drops, solved.modal) + weighted[:, :-1] - weighted[:, 1:]
    with_current[:, [0, -1]] *= bool(chain.baths)
    shared = heat.conductance * with_current - square[..., None] * heat.drops
    shared /= z[:, None, None] + heat.decay
    each = 2 * heat.conductance * (heat.drops * shared).sum(axis=2) + square
    together = 2 * heat.conductance * shared.sum(axis=1) @ heat.drops.sum(axis=0)
    return np.column_stack([each, together + square.sum(axis=1)])
