"""Write the record of the build: its config, its software, and the checksum of each output."""

from kmp.snakemake_glue.job import snakemake
from kmp._util.files import write_text
from kmp.study.manifest import manifest
from kmp.study.plan import Plan

plan = Plan(snakemake.params.config)
text = manifest(
    plan,
    outputs=snakemake.input.outputs,
    styles=snakemake.input.styles,
    reused=snakemake.params.reused,
    root=snakemake.params.root,
)
write_text(snakemake.output.manifest, text)
