"""Build the small reference config afresh, and update its tables in the repository."""

from kmp.snakemake_glue.job import snakemake
from kmp.study.reproduce import rebuilt, renew

with rebuilt(snakemake.threads) as results:
    print(renew(results))
