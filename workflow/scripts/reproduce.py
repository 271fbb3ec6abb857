"""Build the small reference config afresh, and compare with its tables in the repository."""

from kmp.snakemake_glue.job import snakemake
from kmp.study.reproduce import compare, rebuilt

with rebuilt(snakemake.threads) as results:
    print(compare(results))
