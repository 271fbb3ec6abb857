"""One figure, from tables alone."""

from pathlib import Path

import kmp
from kmp.plots.export import export
from kmp.study import paths
from kmp.study.job import job

with job() as (plan, name):
    figure = plan.figures[name]
    tables = [kmp.load(paths.EXPERIMENT.format(experiment=each)) for each in figure.experiment]
    options = figure.model_dump(include={"nu", "cell"}, exclude_none=True)
    for earlier in paths.figure_files(name):  # a format since dropped would be out of date
        Path(earlier).unlink(missing_ok=True)
    export(
        lambda: getattr(kmp.plots, figure.kind)(*tables, **options),
        figure.title,
        [Path(each) for each in paths.figure_files(name, formats=plan.config.formats)],
        preview=Path(paths.PREVIEW.format(figure=name)),
    )
