"""One figure, from tables alone."""

from pathlib import Path

from kmp.pipeline.job import snakemake
from kmp import plots
from kmp.plots.export import export
from kmp.tables.folder import read_each

figure, experiments = snakemake.params.figure, read_each(snakemake.input.tables)
export(
    lambda: getattr(plots, figure.kind)(*experiments.values(), **figure.options),
    figure.title,
    [Path(path) for path in snakemake.output.figures],
    preview=Path(snakemake.output.preview),
)
