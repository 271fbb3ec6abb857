"""Write the replication report as one HTML page, and numbers.tex, for a manuscript to quote."""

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
previews = [Path(path) for path in snakemake.input.previews]
pictures = {path.stem: path.read_bytes() for path in previews}
caption_files = [Path(path) for path in snakemake.input.captions]
captions = {path.stem: path.read_text("utf-8").strip() for path in caption_files}
verification = read_csv(snakemake.input.verification)
claims = read_csv(snakemake.input.claims)
statements = read_csv(snakemake.input.statements)
# Whether the simulation reproduced the published results bit for bit, and a sentence on that.
checksum_result = comparison(rows_of(snakemake.input.checksums))

html = page(
    plan.config,
    plan.experiments,
    pictures,
    captions,
    verification,
    claims,
    statements,
    versions(),
    checksum_result,
)
write_text(snakemake.output.page, html)

# A manuscript may also quote figures that earlier builds left on the disk. So start from the
# stored lines of numbers.tex for all figures, and replace those of this build's figures.
new_tex = numbers(claims)
lines_by_figure = FigureNumbers(snakemake.params.root).on_the_disk()
for name in plan.figures:
    lines_by_figure[name] = lines_of(name, new_tex)
# This keeps the header of `new_tex`, and puts those lines in place of its own.
write_text(snakemake.output.numbers, with_lines(new_tex, lines_by_figure))
