"""Measure an observable of your own: how often the end cells' energies are in reverse order.

The right bath is the hotter, so the right end has more energy on average. How often does the left
end have more? Such reversals die out as nu grows.
"""

import numpy as np

import kmp

REALISATIONS = 10_000

for nu in (1, 4, 16, 64):
    chain = kmp.Chain(nu=[nu] * 5, baths=(0.5, 1.5), rate=nu)
    start = kmp.Start.equilibrium(1)

    # The axes are [realisation, time, cell], and there is one time.
    energies = kmp.sample(chain, start, times=[30], realisations=REALISATIONS, seed=1)
    left_end = energies[:, 0, 0]
    right_end = energies[:, 0, -1]

    is_reversed = left_end > right_end
    probability = is_reversed.mean()
    error = is_reversed.std(ddof=1) / np.sqrt(REALISATIONS)
    print(f"nu = {nu:2}: reversed with probability {probability:.4f} +- {error:.4f}")
