"""Remove all generated files."""

from kmp.snakemake_glue.job import snakemake
from kmp.study.housekeeping import clean
from kmp.study.plan import Plan

print(clean(Plan(snakemake.params.config), snakemake.params.root))
