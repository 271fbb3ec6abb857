"""One shard of a run's realisations."""

from kmp.study import StudyError, storage
from kmp.study.job import job

with job() as (plan, name):
    from kmp.simulation.ensemble import simulate_shard

    if name not in plan.shards:
        raise StudyError("the kernel's source changed during this build. Run it again.")
    shard = plan.shards[name]
    storage.write(shard.path, name, simulate_shard(shard.run, shard.realisations)._asdict())
