"""Draw one figure from the tables alone, and save it in every format and as a small preview."""

import sys
from pathlib import Path

from kmp.snakemake_glue.job import snakemake
from kmp._util.errors import WARNING
from kmp.snakemake_glue.job_environment import load_matplotlib
from kmp.tables.folder import read_experiments

# This must precede any other import of matplotlib, which would read the user's matplotlibrc.
load_matplotlib()

from kmp import plots  # noqa: E402
from kmp.plots.common.export import Look, export  # noqa: E402

figure = snakemake.params.figure  # its section of the config
experiments = read_experiments(snakemake.input.tables)
plot_function = getattr(plots, figure.kind)  # each kind of figure has a function of its name

look = Look(
    title=figure.title,
    size=figure.size,
    colours=figure.colours,
    styles=list(snakemake.input.style),
    axes=figure.settings,  # the limits, scales and labels of all the panels
    panels={letter: panel.settings for letter, panel in figure.panels.items()},
)
flaws = export(
    lambda: plot_function(*experiments.values(), **figure.options),
    look,
    [Path(path) for path in snakemake.output.figures],
    preview=Path(snakemake.output.preview),
)

# A flaw is what matplotlib could not draw, such as a letter that the fonts lack. Standard error
# goes to the job's log, and the console repeats the lines that begin with WARNING.
for flaw in flaws:
    print(f"{WARNING}{snakemake.wildcards.figure}: {flaw}", file=sys.stderr)
