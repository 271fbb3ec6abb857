"""The record of the build."""

from kmp.snakemake_glue.job import snakemake
from kmp._util.files import write_text
from kmp.study.manifest import manifest
from kmp.study.plan import Plan

plan, files = Plan(snakemake.params.config), snakemake.input
text = manifest(plan, files.outputs, files.styles, snakemake.params.root)
write_text(snakemake.output.manifest, text)
