"""The sums over some realisations of a run: one shard, or several brief ones."""

from kmp.snakemake_glue.job import snakemake
from kmp.simulation.ensemble import simulate_shard

for shard, path in zip(snakemake.params.shards, snakemake.output, strict=True):
    shard.write(path, simulate_shard(shard.run, shard.realisations))
