"""An experiment's shards, checked and merged in order."""

from functools import reduce

from kmp.simulation.sums import Sums
from kmp.study import paths, recipes, storage
from kmp.study.job import job

with job() as (plan, name):
    runs = plan.experiments[name]
    sums = [reduce(Sums.merged, map(storage.read_shard, each.shards())) for each in runs]
    recipe = recipes.of_experiment(plan, name)["aggregate"]
    storage.write_runs(paths.MEASURED.format(experiment=name), recipe, [s._asdict() for s in sums])
