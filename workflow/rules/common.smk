# Helpers for the rules.

import re
import sys
from pathlib import Path

from kmp.study.summary import caption

# Not `script:`, which fails when the interpreter's path has a space. -P keeps the scripts from
# hiding packages of the same name. Wildcards hold only letters, digits, _, - and /.
RUN = "{params.python:q} -P {params.script:q} {wildcards} 2> {log:q}"
PYTHON = Path(sys.executable)


def script(name):
    """Snakemake tracks no Path among params, so moving the code or Python reruns nothing."""
    return paths.WORKFLOW / "scripts" / f"{name}.py"


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def minutes(cost):
    return lambda wildcards, attempt: cost(wildcards).minutes_to_ask(attempt)


def megabytes(cost):
    return lambda wildcards, attempt: cost(wildcards).megabytes_to_ask(attempt)


def shard_cost(wildcards):
    return costs.simulate(plan.shards[wildcards.shard])


def stage_cost(stage):
    return lambda wildcards: stage(plan, wildcards.experiment)


def figure_cost(wildcards):
    return costs.tables(plan, *plan.figures[wildcards.figure].experiment)


def study_cost(wildcards):
    return costs.tables(plan, *plan.experiments)


def shards_of_experiment(wildcards):
    return [shard.path for run in plan.experiments[wildcards.experiment] for shard in run.shards()]


def tables_of_figure(wildcards):
    return paths.experiment_files(*plan.figures[wildcards.figure].experiment)


def caption_as_rst(wildcards):
    return re.sub(r"([^\w\s])|(_)", r"\\\g<0>", caption(plan, wildcards.figure))


def reported_figure(extension):
    path = paths.FIGURE.replace("{format}", extension)
    labels = {"figure": "{figure}", "format": extension}
    return report(path, caption="../report/figure.rst", category="Figures", labels=labels)


wildcard_constraints:
    experiment=one_of(plan.experiments),
    figure=one_of(plan.figures),
    shard=r"[0-9a-f]{32}/\d+-\d+",
