"""An experiment's tables."""

from pathlib import Path

from kmp import tables
from kmp.simulation.estimators import estimate
from kmp.study import paths, recipes, storage
from kmp.study.job import job

with job() as (plan, name):
    runs, joined = plan.experiments[name], []
    recipe = recipes.of_experiment(plan, name)
    sums = storage.read_runs(paths.MEASURED.format(experiment=name), recipe["aggregate"])
    solutions = storage.read_runs(paths.EXACT.format(experiment=name), recipe["solve"])
    for each, summed, solved in zip(runs, sums, solutions, strict=True):
        measured = estimate(each.run, storage.as_sums(summed))
        exact, steady = storage.as_exact(each.run, solved)
        joined.append(tables.join(each.nu, measured, exact, steady, each.requested))
    tables.save(tables.Tables(joined), Path(paths.EXPERIMENT.format(experiment=name)))
