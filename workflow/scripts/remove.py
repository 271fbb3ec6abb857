"""Remove generated files: all of them, or those that the config no longer describes."""

from kmp.study import housekeeping
from kmp.study.job import job

with job() as (plan, task):
    print(
        f"Removed {housekeeping.clean() if task == 'clean' else housekeeping.prune(plan):,} files."
    )
