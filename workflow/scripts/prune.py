"""Remove the generated files that the config no longer makes, and say how many there were."""

from kmp.snakemake_glue.job import snakemake
from kmp.study.housekeeping import prune
from kmp.study.plan import Plan

plan = Plan(snakemake.params.config)
summary = prune(plan, snakemake.params.root)
print(summary)
