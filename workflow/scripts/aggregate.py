"""Turn an experiment's shards into each run's averages and their errors.

A shard is a file of sums over some realisations of a run. Each shard's checksum is passed on too,
so that the rule `verify` can compare it with the one in workflow/published.csv.
"""

from collections.abc import Iterator

from kmp.snakemake_glue.job import snakemake
from kmp._util import checked_npz
from kmp.run import PlannedRun
from kmp.simulation.estimators import estimate
from kmp.simulation.sums import Sums
from kmp.study.published import checksum
from kmp.study.shards import shards_of


def add_up_shards(planned: PlannedRun, paths: Iterator[str]) -> tuple[Sums | None, dict[str, str]]:
    """The sums over all of a run's realisations, and the checksum of each of its shards.

    This consumes one of `paths` for each shard that is not reused, so call it for the runs in
    order. The shards are always added in the same order, so that the rounding is reproducible.
    """
    total = None
    checksums = {}
    for shard in shards_of(planned):
        reused_copy = snakemake.params.reused.get(shard.name)
        path = reused_copy.path if reused_copy else next(paths)
        with checked_npz.advising_to_run_again():
            sums = shard.read(path)
        total = sums if total is None else total.merged(sums)
        checksums[shard.name] = checksum(sums)
    return total, checksums


paths = iter(snakemake.input.shards)  # the rule lists them run by run
measured: list[tuple[dict, dict, dict]] = []  # each run's values, errors and checksums
for planned in snakemake.params.runs:
    sums, checksums = add_up_shards(planned, paths)
    if sums is None:  # a run with `method: exact` has no shards, and nothing is measured
        measured.append(({}, {}, checksums))
    else:
        values, errors = estimate(planned.run, sums)
        measured.append((values, errors, checksums))

checked_npz.write_runs(snakemake.output.measured, "measured", measured)
