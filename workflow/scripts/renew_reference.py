"""Build the reference study afresh, and renew its committed tables."""

from kmp.snakemake_glue.job import snakemake
from kmp.study.reproduce import rebuilt, renew

with rebuilt(snakemake.threads) as results:
    print(renew(results))
