"""Receipts decide which of our jobs run, in place of Snakemake's clocks and records.

Those miss an edited output, an imported module and a lost `.snakemake/`, and they would simulate
again after a change to a rule's text. Other people's rules are left to them.
"""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from snakemake.jobs import Reason

from kmp.snakemake_glue.study import Study
from kmp.study import outputs
from kmp.study.receipts import Doubt, Job


def study_of(job: Any) -> Study | None:
    """The study that one of Snakemake's jobs belongs to, if it is ours."""
    return None if job.is_group() else home_of(job.rule)


def home_of(rule: Any) -> Study | None:
    study = rule.module_globals.get("study")
    return study if isinstance(study, Study) else None


def described(job: Any) -> Job:
    """One of our jobs, in terms that do not depend on Snakemake."""
    stage = Path(job.rule.script).stem
    name = "".join(job.wildcards)
    made = list(map(str, job.output))
    root = job.rule.module_globals["study"].root
    usual = {root / path for path in outputs.possible(stage, name)}
    is_derived = stage != "simulate" and not usual.issuperset(map(Path, made))
    return Job(stage, name, list(map(str, job.input)), made, list(job.params), is_derived)


def stage_name(rule: Any) -> str:
    """The name by which a user means this rule, and the others that do the same work."""
    return re.sub(r"_brief_\d+|_with_averages", "", rule.name)


def _never(value: Callable[[], object]) -> property:
    return property(lambda _: value(), lambda *_: None)


class ByContent(Reason):
    """A job also runs when it is forced, when its output is missing, or after one upstream."""

    updated_input = _never(set)
    input_changed = code_changed = params_changed = software_stack_changed = _never(bool)
    no_metadata = outdated_metadata = _never(bool)

    def __init__(self, doubt: Doubt | None) -> None:
        super().__init__()
        self.doubt = doubt

    def clear(self) -> None:
        super().clear()
        self.doubt = None

    def __bool__(self) -> bool:
        return bool(super().__bool__() or (self.doubt and not self.finished))

    def __str__(self) -> str:
        return super().__str__() or (self.doubt.text if self.doubt else "")

    def get_names(self) -> Iterator[str]:
        yield from list(super().get_names()) or ["out of date by its receipt"]


def attach(
    dag: Any, claim: Callable[[Study], None], finished: Callable[[Study, Any], None]
) -> None:
    """`claim` is called before a study's files are looked at, and `finished` after each job."""
    usual_reason, usual_check = dag.reason, dag.check_and_touch_output
    usual_incomplete = dag.workflow.persistence.incomplete
    reasons: dict[Any, Reason] = {}

    def reason(job: Any) -> Reason:
        if job not in reasons:
            if (study := study_of(job)) is None:
                return usual_reason(job)
            claim(study)
            is_chore = not job.output
            reasons[job] = Reason() if is_chore else ByContent(study.receipts.doubt(described(job)))
        return reasons[job]

    async def check_output(job: Any, **options: Any) -> None:
        if (study := study_of(job)) is None or not job.output:
            await usual_check(job, **options)
        else:
            await usual_check(job, **options | {"check_output_mtime": False})
            finished(study, job)

    async def incomplete(job: Any) -> Any:
        """What a killed job of ours leaves is whole or has no receipt."""
        return [] if study_of(job) else await usual_incomplete(job)

    dag.reason, dag.check_and_touch_output = reason, check_output
    dag.workflow.persistence.incomplete = incomplete
    _include_variants(dag)


def _include_variants(dag: Any) -> None:
    """--forcerun and its like mean a stage, however many rules do its work."""
    for rule in filter(home_of, dag.workflow.rules):
        stage = stage_name(rule)
        for names in (each for each in (dag.untilrules, dag.omitrules) if stage in each):
            names.add(rule.name)
        for rules in (dag.forcerules, dag.priorityrules):
            if rules and rule not in rules and any(each.name == stage for each in rules):
                rules.add(rule)
