"""Whether error bars cover the truth as often as they should."""

import numpy as np


def covers(z):
    """Within 4.5 binomial standard deviations of 68.3% at one sigma and 95.4% at two."""
    shares = {p: (np.abs(z) < k).mean(axis=0) for k, p in ((1, 0.6827), (2, 0.9545))}
    return all(np.all(abs(s - p) < 4.5 * (p * (1 - p) / len(z)) ** 0.5) for p, s in shares.items())


def assert_covered(z, name):
    """`z` has the deviations in standard errors, [seed, ...]."""
    assert covers(z), name
    assert not covers(z * 1.3) and not covers(z / 1.3), "the test must notice a wrong error"
