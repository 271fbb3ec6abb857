"""Build the reference study afresh, and compare it with its committed tables."""

from kmp.snakemake_glue.job import snakemake
from kmp.study.reproduce import compare, rebuilt

with rebuilt(snakemake.threads) as results:
    print(compare(results))
