"""The stages of a build in one process, without Snakemake: simulate, solve and tabulate."""

from kmp.api import exact
from kmp.api.frames import Measured
from kmp.api.results import measurement
from kmp.quantities import table_files
from kmp.simulation.ensemble import simulate_shard
from kmp.simulation.estimators import estimate
from kmp.study import paths, published
from kmp.study.plan import read_plan
from kmp.study.shards import shards_of
from kmp.tables.experiment import Tables, runs_of
from kmp.tables.folder import save
from kmp.tables.runs import tabulate_run


def measured(run, sums):
    """The `Measurement` that these sums over a run's realisations give."""
    values, errors = estimate(run, sums)
    return measurement(run, sums.realisations, values, errors)


def joined(parameters, run, realisations, theory=None, requested=None):
    """Simulate and solve a run, and return its `RunTables`.

    With no realisations it is theory alone. `theory` is a result of `exact.solved` to use in place
    of the run's own: runs that differ only in their seeds can share one, and a test can plant a
    wrong one.
    """
    values = {}
    errors = {}
    if realisations:
        values, errors = estimate(run, simulate_shard(run, range(realisations)))
    if theory is None:
        theory = exact.solved(run.setup)
    if requested is None:
        requested = realisations
    return tabulate_run(
        parameters, run.setup, Measured(values, errors, realisations, requested), *theory
    )


def save_in(tables, folder):
    """Write the files that a build would write for these tables."""
    has_averages = runs_of(tables)[0].setup.first_averaged is not None
    file_names = table_files(with_averages=has_averages)
    save(tables, {name: folder / file_name for name, file_name in file_names.items()})


def write_tables(runs, folder):
    """Simulate and solve the planned runs of an experiment, and write its tables."""
    tables = Tables(
        joined(planned.parameters, planned.run, planned.realisations, requested=planned.requested)
        for planned in runs
    )
    save_in(tables, folder)


def published_and_simulated(*experiments):
    """The published and the new checksum of the first shard of each of these draft experiments."""
    plan = read_plan([paths.BUNDLE / "config.yaml"])
    checksums = []
    for name in experiments:
        first_run = plan.experiments[name][0]
        shard = next(shards_of(first_run))
        sums = simulate_shard(shard.run, shard.realisations)
        checksums.append((published.checksums()[shard.name], published.checksum(sums)))
    return checksums
