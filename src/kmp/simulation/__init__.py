"""Simulates the exact process, for many realisations at once.

This package is private: use `kmp.simulate` and `kmp.sample`. `ensemble` runs the kernel, which is
in `compiled`, and `work` divides the realisations into pieces for it. The result is a `sums.Sums`,
from which `estimators` makes the averages and their errors.

Nothing here imports `kmp.theory`: the agreement of the two is the evidence that both are right.
"""
