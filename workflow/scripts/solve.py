"""An experiment's exact moments, in time and in the stationary state."""

import kmp
from kmp.study import paths, recipes, storage
from kmp.study.job import job

with job() as (plan, name):
    runs, arrays = plan.experiments[name], []
    for run in (each.run for each in runs):
        exact = kmp.solve(run.chain, run.start, run.times, pairs=run.pairs)
        arrays.append(storage.exact_arrays(exact, kmp.stationary(run.chain, run.start)))
    recipe = recipes.of_experiment(plan, name)["solve"]
    storage.write_runs(paths.EXACT.format(experiment=name), recipe, arrays)
