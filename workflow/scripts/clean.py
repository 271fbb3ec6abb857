"""Remove all the files that builds have generated, and say how many there were."""

from kmp.snakemake_glue.job import snakemake
from kmp.study.housekeeping import clean
from kmp.study.plan import Plan

plan = Plan(snakemake.params.config)
summary = clean(plan, snakemake.params.root)
print(summary)
