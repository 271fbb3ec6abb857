"""One figure, from tables alone."""

from pathlib import Path

from kmp.pipeline.job import snakemake
from kmp import plots
from kmp.plots.export import Look, export
from kmp.tables.folder import read_each

figure, experiments = snakemake.params.figure, read_each(snakemake.input.tables)
look = Look(
    title=figure.title,
    size=figure.size,
    colours=figure.colours,
    styles=list(snakemake.input.style),
    axes=figure.settings,
    panels={letter: each.settings for letter, each in figure.panels.items()},
)
export(
    lambda: getattr(plots, figure.kind)(*experiments.values(), **figure.options),
    look,
    [Path(path) for path in snakemake.output.figures],
    preview=Path(snakemake.output.preview),
)
