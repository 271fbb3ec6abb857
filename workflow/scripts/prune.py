"""Remove the generated files that the config no longer describes."""

from kmp.snakemake_glue.job import snakemake
from kmp.study.housekeeping import prune
from kmp.study.plan import Plan

print(prune(Plan(snakemake.params.config), snakemake.params.root))
