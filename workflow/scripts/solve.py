"""Each run's exact moments, in time and in the stationary state, and their fluctuations."""

from kmp.snakemake_glue.job import snakemake
from kmp._util import checked_npz
from kmp.api.exact import solved

exact = [solved(run.setup) for run in snakemake.params.runs]
checked_npz.write_runs(snakemake.output.exact, "exact", exact)
