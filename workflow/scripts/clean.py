"""Remove all generated files."""

from kmp.pipeline.job import snakemake
from kmp.study.housekeeping import clean

print(f"Removed {clean(snakemake.params.targets, snakemake.params.root):,} files.")
