"""An observable that the pipeline does not know: how often heat sits the wrong way round.

In a driven chain the right end is the warmer on average. How often is the left end warmer all
the same? Such reversals die out as nu grows.
"""

import numpy as np

import kmp

REALISATIONS = 10_000

for nu in (1, 4, 16, 64):
    chain = kmp.Chain(nu=[nu] * 5, baths=(0.5, 1.5), rate=nu)
    energies = kmp.sample(chain, kmp.Start.equilibrium(1), [30], realisations=REALISATIONS, seed=1)
    reversed_ends = energies[:, -1, 0] > energies[:, -1, -1]
    error = reversed_ends.std(ddof=1) / np.sqrt(REALISATIONS)
    print(f"nu = {nu:2}: reversed with probability {reversed_ends.mean():.4f} +- {error:.4f}")
