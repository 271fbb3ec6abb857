"""Which of Snakemake's rules and jobs are kmp's, and their conversion to kmp's own `Job`.

A user's Snakefile may add rules of its own, and may load ours as a module several times, once for
each *study* (a config and its results). We must leave the user's rules alone, and know the study
of each of ours. A rule is ours if its module has a `Study` named `study`, as rules/all.smk does.
"""

import re
from pathlib import Path
from typing import Any

from kmp.snakemake_glue.study import Study
from kmp.study import outputs
from kmp.study.receipts import Job


def study_of_rule(rule: Any) -> Study | None:
    """The study that one of Snakemake's rules belongs to, or None if the rule is the user's."""
    study = rule.module_globals.get("study")
    return study if isinstance(study, Study) else None


def study_of(job: Any) -> Study | None:
    """The study that one of Snakemake's jobs belongs to, or None if the job is not ours."""
    if job.is_group():  # several jobs that a cluster runs as one, so there is no single rule
        return None
    return study_of_rule(job.rule)


def our_rules(workflow: Any) -> list[Any]:
    return [rule for rule in workflow.rules if study_of_rule(rule)]


def is_chore(job: Any) -> bool:
    """Whether one of our jobs is a chore such as `clean`, which has no output to keep current."""
    return not job.output


def as_kmp_job(job: Any) -> Job:
    """Convert one of our Snakemake jobs to a `Job`, which does not depend on Snakemake."""
    stage = Path(job.rule.script).stem
    name = "".join(job.wildcards)  # our rules have one wildcard, or none
    output_files = [str(path) for path in job.output]

    # With `use rule plot ... with:`, a user can derive a rule that has outputs of its own.
    # `outputs.possible` lists no files for "simulate", so that stage never counts as derived.
    root = job.rule.module_globals["study"].root
    usual_outputs = {root / path for path in outputs.possible(stage, name)}
    has_other_outputs = any(Path(path) not in usual_outputs for path in output_files)

    return Job(
        stage=stage,
        name=name,
        inputs=[str(path) for path in job.input],
        outputs=output_files,
        params=list(job.params),
        is_users_variant=stage != "simulate" and has_other_outputs,
    )


def stage_name(rule: Any) -> str:
    """The name that this rule shares with its variants, for options such as --until.

    For example, `simulate_brief_1` gives `simulate`, and `tabulate_with_averages` gives `tabulate`.
    """
    return re.sub(r"_brief_\d+|_with_averages", "", rule.name)
