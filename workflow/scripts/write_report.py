"""The replication report, and its numbers for LaTeX."""

from pathlib import Path

from kmp.snakemake_glue.job import snakemake
from kmp._util.files import write_text
from kmp.report.numbers import numbers
from kmp.report.page import page
from kmp.study.figure_numbers import FigureNumbers, lines_of, with_lines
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

# Figures from other builds are still on the disk, and a manuscript may quote them too.
of_this_build = numbers(claims)
lines_by_figure = FigureNumbers(snakemake.params.root).on_the_disk()
for name in plan.figures:
    lines_by_figure[name] = lines_of(name, of_this_build)
write_text(snakemake.output.numbers, with_lines(of_this_build, lines_by_figure))
