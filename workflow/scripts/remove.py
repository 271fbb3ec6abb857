"""Remove generated files: all of them, or those that the config no longer describes."""

from kmp.study import housekeeping
from kmp.study.job import job

with job() as (plan, rule):
    print(
        f"Removed {housekeeping.clean() if rule == 'clean' else housekeeping.prune(plan):,} files."
    )
