"""Each run's shards, checked and merged in order, and the averages that they give."""

from functools import reduce

from kmp.pipeline.job import snakemake
from kmp import sealed
from kmp.simulation.estimators import estimate
from kmp.simulation.sums import Sums
from kmp.study.shards import shards_of

files, measured = iter(snakemake.input.shards), []
for each in snakemake.params.runs:
    parts = (shard.read(next(files)) for shard in shards_of(each))
    measured.append(
        estimate(each.run, reduce(Sums.merged, parts)) if each.realisations else ({}, {})
    )
sealed.write_runs(snakemake.output.measured, "measured", measured)
