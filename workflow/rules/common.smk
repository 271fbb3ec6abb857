# Helpers for the rules.

import os
import re
from dataclasses import replace
from types import SimpleNamespace

from kmp.quantities import table_files
from kmp.report.captions import caption
from kmp.study import costs, published
from kmp.study.shards import NAME_PATTERN, shards_of

FORMATS, EXPERIMENTS = study.plan.config.formats, study.plan.config.experiments
AVERAGING = [name for name, each in EXPERIMENTS.items() if each.has_averages]


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def tables(with_averages):
    files = table_files(with_averages).items()
    return {name: f"results/{{experiment}}/{file}" for name, file in files}


def tables_of(experiments):
    return [
        path.format(experiment=name)
        for name in experiments
        for path in tables(with_averages=name in AVERAGING).values()
    ]


def style_of(name):
    """`local` keeps a module's prefix off its path."""
    found = study.plan_with("plot", name).styles.get(name)
    return [local(os.path.relpath(found))] if found else []


def shards(wildcards, output):
    return study.shards_at(output)


def runs(wildcards):
    return study.runs(wildcards.experiment)


def runs_without_seed(wildcards):
    return [replace(each.run, seed=0) for each in runs(wildcards)]


def shard_files(wildcards):
    return [str(shard.path) for each in runs(wildcards) for shard in shards_of(each)]


def published_checksums(wildcards):
    return {name: each for name, each in published.checksums().items() if name in study.plan.shards}


def subject(wildcards):
    return wildcards.get("figure") or wildcards.get("experiment") or ""


def urgency(wildcards):
    return 500 * study.plan.is_urgent(subject(wildcards))


def shard_urgency(shards):
    """The paper's first. Among equals the longest, so that the cores finish together."""
    is_urgent = study.plan.is_urgent(study.experiment_of(shards[0]))
    return 1 + 200 * is_urgent + min(round(costs.simulate(*shards).seconds), 100)


def shard_named(wildcards):
    (shard,) = study.shards_at([f"{wildcards.shard}.npz"])
    return shard


def urgency_of_shard(wildcards):
    return shard_urgency([shard_named(wildcards)])


def caption_as_rst(wildcards):
    plan = study.plan_with("plot", wildcards.figure)
    text = caption(plan.config, wildcards.figure, plan.experiments)
    return re.sub(r"([^\w\s])|(_)", r"\\\g<0>", text)


def reported_figure(path):
    """With `update`, the old figure stays until the new one is whole, even if its job fails."""
    labels = {"figure": "{figure}", "format": path.rpartition(".")[2]}
    return report(update(path), caption="../report/figure.rst", category="Figures", labels=labels)


def shard_cost(wildcards):
    return costs.simulate(shard_named(wildcards)).on_a_node()


def megabytes(stage):
    def needed(wildcards):
        name = subject(wildcards)
        return costs.of(stage, study.plan_with(stage, name), name).megabytes_to_ask(attempt=1)

    return needed


DELIVERED = [
    *expand("figures/{figure}.{format}", figure=study.plan.figures, format=FORMATS),
    *tables_of(study.plan.experiments),
    "results/verification.csv",
    "results/claims.csv",
    "results/statements.csv",
    "results/shard_checksums.csv",
    "results/report.html",
    "results/numbers.tex",
]
TARGETS = [*DELIVERED, "results/manifest.json", "results/verified.txt"]

# All that a Snakefile which includes the workflow gets to see. The paths have a module's prefix.
plan = SimpleNamespace(targets=[workflow.modifier.modify_path(path) for path in TARGETS])


wildcard_constraints:
    experiment=one_of(EXPERIMENTS),
    figure=one_of([*study.plan.config.figures, *EXPERIMENTS]),
    shard=NAME_PATTERN,
