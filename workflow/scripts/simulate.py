"""One shard of a run's realisations."""

from kmp.pipeline.job import snakemake
from kmp.simulation.ensemble import simulate_shard

shard = snakemake.params.shard
shard.write(snakemake.output.shard, simulate_shard(shard.run, shard.realisations))
