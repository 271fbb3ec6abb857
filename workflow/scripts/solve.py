"""Solve each run of an experiment exactly.

A solution has the moments at the sample times and in the stationary state. It also has their
fluctuations, which tell `verify` how far a measured value may stray.
"""

from kmp.snakemake_glue.job import snakemake
from kmp._util import checked_npz
from kmp.api.exact import solved

solutions = [solved(run.setup) for run in snakemake.params.runs]
checked_npz.write_runs(snakemake.output.exact, "exact", solutions)
