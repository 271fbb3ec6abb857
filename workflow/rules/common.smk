# The constants and functions that the rules use. `study` comes from all.smk.
#
# Snakemake calls a function that takes `wildcards` once for each job. Our wildcards are
# {figure}, {experiment} and {shard}. An experiment is a named set of runs in the config, and a
# shard is a file of sums over some realisations of a run.

import os
import re
from dataclasses import replace
from types import SimpleNamespace

from kmp.quantities import table_files
from kmp.report.captions import CaptionAsRst, method_in_words
from kmp.study import costs, paths, published
from kmp.study.shards import NAME_PATTERN

FORMATS = study.plan.config.formats
EXPERIMENTS = study.plan.config.experiments
EXPERIMENTS_WITH_AVERAGES = [name for name in EXPERIMENTS if EXPERIMENTS[name].has_averages]


# Runs and shards


def planned_runs(wildcards):
    return study.runs(wildcards.experiment)


def runs_without_seed(wildcards):
    """The runs with their seed set to 0, so that a new seed does not rerun `solve`."""
    return [replace(planned.run, seed=0) for planned in planned_runs(wildcards)]


def shard_files(wildcards):
    """The paths of the shards that an experiment simulates, run by run."""
    shards = study.shards(wildcards.experiment)
    reused = study.reuse.taken(shards)
    return [str(shard.path) for shard in shards if shard not in reused]


def copies_of_reused(wildcards):
    """The path and the checksum of each shard that an experiment reuses, by the shard's name."""
    reused = study.reuse.taken(study.shards(wildcards.experiment))
    return {shard.name: copy for shard, copy in reused.items()}


def folders_of_reused(wildcards):
    """The folder of each shard that the whole build reuses, by the shard's name."""
    return study.reuse.folder_by_name(study.plan)


def shard_named(wildcards):
    (shard,) = study.shards_at([f"{wildcards.shard}.npz"])
    return shard


def shards_to_make(wildcards, output):
    return study.shards_at(output)


def published_checksums(wildcards):
    """The checksums that workflow/published.csv lists for the planned shards, by shard name."""
    checksums = published.checksums()
    return {name: checksum for name, checksum in checksums.items() if name in study.plan.shards}


# Tables and figures


def table_outputs(with_averages):
    """The path of each of an experiment's tables, with {experiment} left as a wildcard."""
    files = table_files(with_averages)
    return {table: f"results/{{experiment}}/{file}" for table, file in files.items()}


def tables_of(experiments):
    """The paths of all the tables of the experiments with these names."""
    files = []
    for name in experiments:
        patterns = table_outputs(with_averages=name in EXPERIMENTS_WITH_AVERAGES)
        files += [pattern.format(experiment=name) for pattern in patterns.values()]
    return files


def tables_of_figure(wildcards):
    return tables_of(study.figure(wildcards.figure).experiment)


def style_files(figure):
    """The named figure's matplotlib style file, as a list of one path or none."""
    style = study.plan_with("plot", figure).styles.get(figure)
    if not style:
        return []
    return [local(os.path.relpath(style))]  # `local` keeps a module's prefix off the path


def figure_output(suffix):
    """A figure's file in one format, marked for inclusion in Snakemake's --report."""
    # With `update`, the old figure stays until the new one is whole, even if its job fails.
    return report(
        update(f"figures/{{figure}}.{suffix}"),
        caption="../report/figure.rst",
        category="Figures",
        labels={"figure": "{figure}", "format": suffix},
    )


def method_of_figure(wildcards):
    """The end of a figure's caption, which says how its runs were made."""
    plan = study.plan_with("plot", wildcards.figure)
    experiments = study.figure(wildcards.figure).experiment
    is_reused = any(study.reuse.taken(study.shards(name)) for name in experiments)
    return method_in_words(plan.config, wildcards.figure, plan.experiments, is_reused=is_reused)


def caption_as_rst(wildcards):
    """A figure's caption for Snakemake's --report, which reads it as reStructuredText."""
    return CaptionAsRst(str(study.root / paths.CAPTIONS / f"{wildcards.figure}.txt"))


# Priorities. Of the jobs that are ready, the highest starts first. A job is *urgent* if the paper's
# Figs. 1-3 need it.
#
#   1000        solve, so that it runs while the kernel is compiled
#   500         an urgent aggregate, tabulate or plot
#   201 to 301  an urgent simulation
#   1 to 101    any other simulation
#   0           all the rest

SOLVE_PRIORITY = 1000


def job_name(wildcards):
    """The name of a job's figure or experiment. It is "" for a job that sums up the whole build."""
    experiment = wildcards.get("experiment", "")
    return wildcards.get("figure", experiment)


def job_priority(wildcards):
    return 500 if study.plan.is_urgent(job_name(wildcards)) else 0


def simulation_priority(shards):
    """Urgent shards come first. Then slow ones precede quick ones, so the cores finish together."""
    is_urgent = study.plan.is_urgent(study.experiment_of(shards[0]))
    lowest = 201 if is_urgent else 1
    seconds = round(costs.of_simulating(*shards).seconds)
    return lowest + min(seconds, 100)


# Resources


def shard_cost(wildcards):
    """The estimated time and memory of one shard's job on a cluster's node."""
    return costs.of_simulating(shard_named(wildcards)).on_a_node()


def memory_of(stage):
    """A function of the wildcards that gives a job's `mem_mb`. `stage` is its script's name."""

    def megabytes(wildcards):
        name = job_name(wildcards)
        cost = costs.of_job(stage, study.plan_with(stage, name), name)
        return cost.megabytes_to_ask(attempt=1)

    return megabytes


# Targets

# The files that a reader gets. The manifest lists them, with their checksums.
DELIVERED = [
    *expand("figures/{figure}.{format}", figure=study.plan.figures, format=FORMATS),
    *expand("figures/data/{figure}.csv", figure=study.plan.figures),
    *expand("figures/captions/{figure}.txt", figure=study.plan.figures),
    *tables_of(study.plan.experiments),
    "results/verification.csv",
    "results/claims.csv",
    "results/statements.csv",
    "results/shard_checksums.csv",
    "results/report.html",
    "results/numbers.tex",
]
TARGETS = [*DELIVERED, "results/manifest.json", "results/verified.txt"]

# This is all that a Snakefile which includes the workflow gets to see. If that Snakefile is a
# module with a `prefix:`, `modify_path` adds it.
plan = SimpleNamespace(targets=[workflow.modifier.modify_path(path) for path in TARGETS])


# Wildcards


def one_of(names):
    """A regular expression that matches any of these names, and nothing else."""
    if not names:
        return "(?!)"  # which never matches
    return "|".join(re.escape(name) for name in names)


wildcard_constraints:
    experiment=one_of(EXPERIMENTS),
    figure=one_of([*study.plan.config.figures, *EXPERIMENTS]),
    shard=NAME_PATTERN,
