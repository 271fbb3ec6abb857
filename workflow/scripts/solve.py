"""Each run's exact moments, in time and in the stationary state, and their fluctuations."""

from kmp.pipeline.job import snakemake
from kmp import sealed
from kmp.api.exact import solved

exact = [solved(run.grid) for run in snakemake.params.runs]
sealed.write_runs(snakemake.output.exact, "exact", exact)
