"""The replication report, and its numbers for LaTeX."""

from pathlib import Path

from kmp.pipeline.job import snakemake
from kmp.files import write_text
from kmp.report.numbers import numbers
from kmp.report.page import page
from kmp.study.plan import Plan
from kmp.study.published import comparison, rows_of
from kmp.study.software import versions
from kmp.tables.folder import read_csv

plan = Plan(snakemake.params.config)
pictures = {path.stem: path.read_bytes() for path in map(Path, snakemake.input.previews)}
checked, claims = read_csv(snakemake.input.verification), read_csv(snakemake.input.claims)
found, bits = read_csv(snakemake.input.statements), comparison(rows_of(snakemake.input.checksums))
text = page(plan.config, plan.experiments, pictures, checked, claims, found, versions(), bits)
write_text(snakemake.output.page, text)
write_text(snakemake.output.numbers, numbers(claims))
