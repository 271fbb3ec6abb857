"""Simulate one shard, or several brief ones. A shard holds sums over some realisations of a run."""

from kmp.snakemake_glue.job import snakemake
from kmp.simulation.ensemble import simulate_shard

for shard, path in zip(snakemake.params.shards, snakemake.output, strict=True):
    sums = simulate_shard(shard.run, shard.realisations)
    shard.write(path, sums)
