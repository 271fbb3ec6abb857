"""The pipeline's stages in one process."""

from kmp.api import exact
from kmp.api.frames import Measured
from kmp.api.results import measurement
from kmp.quantities import table_files
from kmp.simulation.ensemble import simulate_shard
from kmp.simulation.estimators import estimate
from kmp.study import paths, published
from kmp.study.plan import read_plan
from kmp.study.shards import shards_of
from kmp.tables.experiment import Tables
from kmp.tables.folder import save
from kmp.tables.runs import join


def measured(run, sums):
    return measurement(run, sums.realisations, *estimate(run, sums))


def joined(parameters, run, realisations, theory=None, requested=None):
    estimates = (
        estimate(run, simulate_shard(run, range(realisations))) if realisations else ({}, {})
    )
    theory = theory or exact.solved(run.setup)
    return join(
        parameters,
        run.setup,
        Measured(*estimates, realisations, requested or realisations),
        *theory,
    )


def write_tables(runs, folder):
    tables = Tables(
        joined(each.parameters, each.run, each.realisations, None, each.requested) for each in runs
    )
    save(
        tables,
        {
            name: folder / file
            for name, file in table_files(runs[0].run.first_averaged is not None).items()
        },
    )


def published_and_simulated(*experiments):
    """The checksums of the first shard of these experiments of the draft."""
    plan = read_plan([paths.BUNDLE / "config.yaml"])
    shards = [next(shards_of(plan.experiments[name][0])) for name in experiments]
    sums = [simulate_shard(shard.run, shard.realisations) for shard in shards]
    return [
        (published.checksums()[shard.name], published.checksum(each))
        for shard, each in zip(shards, sums, strict=True)
    ]
