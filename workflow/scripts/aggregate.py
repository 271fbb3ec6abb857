"""Each run's shards, checked and merged in order: the averages that they give, and checksums."""

from kmp.snakemake_glue.job import snakemake
from kmp._util import checked_npz
from kmp.simulation.estimators import estimate
from kmp.study.published import checksum
from kmp.study.shards import shards_of

files, measured = iter(snakemake.input.shards), []
for each in snakemake.params.runs:
    total, checksums = None, {}
    for shard in shards_of(each):
        sums = shard.read(next(files))
        total, checksums[shard.name] = total.merged(sums) if total else sums, checksum(sums)
    measured.append((*(estimate(each.run, total) if total else ({}, {})), checksums))
checked_npz.write_runs(snakemake.output.measured, "measured", measured)
