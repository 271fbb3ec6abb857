"""Each run's exact moments, in time and in the stationary state."""

from kmp.pipeline.job import snakemake
from kmp.api import exact
from kmp.study import sealed

solved = [(exact.in_time(run), exact.limits(run)) for run in snakemake.params.runs]
sealed.write_runs(snakemake.output.exact, "exact", solved)
