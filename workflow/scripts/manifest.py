"""The record of the build."""

from kmp.pipeline.job import snakemake
from kmp.files import write_text
from kmp.study.manifest import manifest
from kmp.study.plan import Plan

text = manifest(Plan(snakemake.params.config), snakemake.input, snakemake.params.root)
write_text(snakemake.output.manifest, text)
