"""The pipeline's stages in one process."""

from kmp.api import exact
from kmp.api.frames import Measured
from kmp.api.results import measurement
from kmp.quantities import TABLE_FILES
from kmp.simulation.ensemble import simulate_shard
from kmp.simulation.estimators import estimate
from kmp.tables.experiment import Tables
from kmp.tables.folder import save
from kmp.tables.runs import join


def measured(run, sums):
    return measurement(run, sums.realisations, *estimate(run, sums))


def joined(key, run, realisations, theory=None):
    estimates = estimate(run, simulate_shard(run, range(realisations)))
    theory = theory or (exact.in_time(run), exact.limits(run))
    return join(key, run, Measured(*estimates, realisations, realisations), *theory)


def write_tables(runs, folder):
    tables = Tables(joined(each.key, each.run, each.realisations) for each in runs)
    save(tables, {name: folder / file for name, file in TABLE_FILES.items()})
