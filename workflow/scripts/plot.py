"""One figure, from tables alone."""

import sys
from pathlib import Path

from kmp.snakemake_glue.job import snakemake
from kmp._util.errors import WARNING
from kmp.snakemake_glue.job_environment import load_matplotlib
from kmp.tables.folder import read_each

load_matplotlib()

from kmp import plots  # noqa: E402
from kmp.plots.common.export import Look, export  # noqa: E402

figure, experiments = snakemake.params.figure, read_each(snakemake.input.tables)
look = Look(
    title=figure.title,
    size=figure.size,
    colours=figure.colours,
    styles=list(snakemake.input.style),
    axes=figure.settings,
    panels={letter: each.settings for letter, each in figure.panels.items()},
)
flaws = export(
    lambda: getattr(plots, figure.kind)(*experiments.values(), **figure.options),
    look,
    [Path(path) for path in snakemake.output.figures],
    preview=Path(snakemake.output.preview),
)
for flaw in flaws:
    print(f"{WARNING}{snakemake.wildcards.figure}: {flaw}", file=sys.stderr)
