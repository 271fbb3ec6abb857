"""The pipeline's stages in one process."""

from kmp.api import exact
from kmp.api.frames import Measured
from kmp.api.results import measurement
from kmp.quantities import table_files
from kmp.simulation.ensemble import simulate_shard
from kmp.simulation.estimators import estimate
from kmp.tables.experiment import Tables
from kmp.tables.folder import save
from kmp.tables.runs import join


def measured(run, sums):
    return measurement(run, sums.realisations, *estimate(run, sums))


def joined(key, run, realisations, theory=None, requested=None):
    estimates = (
        estimate(run, simulate_shard(run, range(realisations))) if realisations else ({}, {})
    )
    theory = theory or exact.solved(run.grid)
    return join(
        key, run.grid, Measured(*estimates, realisations, requested or realisations), *theory
    )


def write_tables(runs, folder):
    tables = Tables(
        joined(each.key, each.run, each.realisations, None, each.requested) for each in runs
    )
    save(
        tables,
        {
            name: folder / file
            for name, file in table_files(runs[0].run.first_averaged is not None).items()
        },
    )
