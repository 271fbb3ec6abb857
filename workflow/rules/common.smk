# Helpers for the rules.

import re
from dataclasses import replace
from types import SimpleNamespace

from kmp.quantities import TABLE_FILES
from kmp.report.captions import caption
from kmp.study import costs
from kmp.study.shards import shards_of

TABLES = {name: f"results/{{experiment}}/{file}" for name, file in TABLE_FILES.items()}
FORMATS = study.plan.config.formats


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def tables_of(experiments):
    return expand(list(TABLES.values()), experiment=experiments)


def runs(wildcards):
    return study.runs(wildcards.experiment)


def runs_without_seed(wildcards):
    return [replace(each.run, seed=0) for each in runs(wildcards)]


def shard_files(wildcards):
    return [str(shard.path) for each in runs(wildcards) for shard in shards_of(each)]


def caption_as_rst(wildcards):
    plan = study.plan_with("plot", wildcards.figure)
    text = caption(plan.config, wildcards.figure, plan.experiments)
    return re.sub(r"([^\w\s])|(_)", r"\\\g<0>", text)


def reported_figure(path):
    labels = {"figure": "{figure}", "format": path.rpartition(".")[2]}
    return report(path, caption="../report/figure.rst", category="Figures", labels=labels)


def minutes(stage):
    return lambda wildcards, attempt: study.cost(stage, *wildcards).minutes_to_ask(attempt)


def megabytes(stage):
    return lambda wildcards, attempt: study.cost(stage, *wildcards).megabytes_to_ask(attempt)


DELIVERED = [
    *expand("figures/{figure}.{format}", figure=study.plan.figures, format=FORMATS),
    *tables_of(study.plan.experiments),
    "results/verification.csv",
    "results/claims.csv",
    "results/report.html",
]
TARGETS = [*DELIVERED, "results/manifest.json", "results/verified.txt"]

# All that a Snakefile which includes the workflow gets to see. The paths have a module's prefix.
plan = SimpleNamespace(targets=[workflow.modifier.modify_path(path) for path in TARGETS])


wildcard_constraints:
    experiment=one_of(study.plan.config.experiments),
    figure=one_of([*study.plan.config.figures, *study.plan.config.experiments]),
    shard=r"[0-9a-f]{32}/\d+-\d+",
