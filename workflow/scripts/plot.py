"""Draw one figure from the tables alone. Save it in every format, with its data and its caption."""

import sys
from pathlib import Path

from kmp.snakemake_glue.job import snakemake
from kmp._util.errors import WARNING
from kmp._util.files import write_text
from kmp.snakemake_glue.job_environment import load_matplotlib
from kmp.tables.folder import read_experiments, write_csv

# This must precede any other import of matplotlib, which would read the user's matplotlibrc.
load_matplotlib()

from kmp import plots  # noqa: E402
from kmp.plots.common.export import export  # noqa: E402

figure = snakemake.params.figure  # its section of the config
experiments = read_experiments(snakemake.input.tables)
plot_function = getattr(plots, figure.kind)  # each kind of figure has a function of its name
style = snakemake.input.style[0] if snakemake.input.style else None

exported = export(
    lambda: plot_function(*experiments.values(), **figure.options, style=style),
    [Path(path) for path in snakemake.output.figures],
    preview=Path(snakemake.output.preview),
)

# A rule that a user has derived from ours may lack these two outputs.
if data_path := snakemake.output.get("data"):
    write_csv(data_path, exported.data)
if caption_path := snakemake.output.get("caption"):
    title = f"{figure.title.rstrip('.')}. " if figure.title else ""
    write_text(caption_path, f"{title}{exported.caption} {snakemake.params.method}\n")

# Standard error goes to the job's log, and the console repeats the lines that begin with WARNING.
for flaw in exported.flaws:
    print(f"{WARNING}{snakemake.wildcards.figure}: {flaw}", file=sys.stderr)
