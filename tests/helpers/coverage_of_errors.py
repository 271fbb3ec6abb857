"""Checks that error bars cover the truth as often as they should.

Throughout, `z` holds (estimate - truth)/error for many independent runs, as [seed, ...].
"""

import numpy as np

# The chance that a normal variate lies within so many standard deviations of its mean.
_CHANCE_WITHIN = {1: 0.6827, 2: 0.9545}


def covers(z):
    """Tell whether each of those chances is met, to 4.5 binomial standard deviations."""
    for sigmas, chance in _CHANCE_WITHIN.items():
        share = (np.abs(z) < sigmas).mean(axis=0)
        binomial_error = (chance * (1 - chance) / len(z)) ** 0.5
        if not np.all(abs(share - chance) < 4.5 * binomial_error):
            return False
    return True


def assert_covered(z, name):
    """Assert that the errors of this quantity cover, and would not if they were 30% off."""
    assert covers(z), name
    assert not covers(z * 1.3), "the test must notice an error that is too small"
    assert not covers(z / 1.3), "the test must notice an error that is too large"
