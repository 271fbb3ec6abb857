"""Checksums decide which of our jobs run, in place of Snakemake's file times and records.

Snakemake does not notice an edited output or a change in an imported module, and forgets how files
were made if `.snakemake/` is lost. It would also simulate again after a change to a rule's text. So
each of our jobs leaves a *receipt*, with checksums of all that it read and wrote (see
kmp.study.receipts). If the receipt no longer matches, a `ReasonToRun` says why, and the job runs
again.

Snakemake keeps its jobs in a graph, the DAG, and asks the DAG for each job's *reason* to run. We
replace that method, and two others that use file times or records. The user's own rules are
still left to Snakemake.
"""

from collections.abc import Callable, Iterator
from typing import Any

from snakemake.jobs import Reason

from kmp.snakemake_glue.our_jobs import as_kmp_job, is_chore, our_rules, stage_name, study_of
from kmp.snakemake_glue.study import Study
from kmp.study.receipts import ReasonToRun


def _always(make_value: Callable[[], object]) -> property:
    """An attribute that always reads as `make_value()`, whatever is assigned to it."""
    return property(fget=lambda self: make_value(), fset=lambda self, value: None)


class ReasonByContent(Reason):
    """Why one of our jobs must run. Like Snakemake's `Reason`, it is false if the job need not.

    A job runs if `our_reason` is not None. As usual, it also runs when it is forced, when its
    output is missing, or when a job that makes one of its inputs runs.
    """

    # Snakemake sets these from file times and from its own records. We keep them empty or false.
    updated_input = _always(set)
    input_changed = _always(lambda: False)
    code_changed = _always(lambda: False)
    params_changed = _always(lambda: False)
    software_stack_changed = _always(lambda: False)
    no_metadata = _always(lambda: False)
    outdated_metadata = _always(lambda: False)

    def __init__(self, our_reason: ReasonToRun | None) -> None:
        super().__init__()
        self.our_reason = our_reason

    def clear(self) -> None:
        super().clear()
        self.our_reason = None

    def __bool__(self) -> bool:
        if super().__bool__():
            return True
        return self.our_reason is not None and not self.finished

    def __str__(self) -> str:
        usual_text = super().__str__()
        if self.our_reason and not usual_text:
            return self.our_reason.text
        return usual_text

    def get_names(self) -> Iterator[str]:
        """The headings under which a dry run lists the job."""
        usual_names = list(super().get_names())
        if usual_names:
            yield from usual_names
        else:
            yield "out of date by its receipt"


def attach(
    dag: Any, *, take_study: Callable[[Study], None], finished: Callable[[Study, Any], None]
) -> None:
    """Make this DAG judge our jobs by their receipts.

    Each of our jobs belongs to a `Study`: a config and its results. `take_study` is called before
    the job's files are read, to lock their folder. `finished` is called once its outputs are made.
    """
    _replace_reasons(dag, take_study)
    _replace_output_check(dag, finished)
    _trust_killed_jobs(dag)
    _extend_options_to_stages(dag)


def _replace_reasons(dag: Any, take_study: Callable[[Study], None]) -> None:
    usual_reason = dag.reason
    reasons: dict[Any, Reason] = {}  # cached, because Snakemake alters the object it is given

    def reason(job: Any) -> Reason:
        if job in reasons:
            return reasons[job]
        study = study_of(job)
        if study is None:
            return usual_reason(job)
        take_study(study)
        if is_chore(job):  # such as `clean`, which has no outputs and no receipt
            reasons[job] = Reason()
        else:
            reasons[job] = ReasonByContent(study.receipts.reason_to_run(as_kmp_job(job)))
        return reasons[job]

    dag.reason = reason


def _replace_output_check(dag: Any, finished: Callable[[Study, Any], None]) -> None:
    """Let our jobs' outputs be older than their inputs, and call `finished` after each job."""
    usual_check = dag.check_and_touch_output

    async def check_output(job: Any, **options: Any) -> None:
        study = study_of(job)
        if study is None or is_chore(job):
            await usual_check(job, **options)
            return
        options["check_output_mtime"] = False
        await usual_check(job, **options)
        finished(study, job)

    dag.check_and_touch_output = check_output


def _trust_killed_jobs(dag: Any) -> None:
    """Never ask for --rerun-incomplete: an unfinished output has no valid receipt, so is remade."""
    usual_incomplete = dag.workflow.persistence.incomplete

    async def incomplete_outputs(job: Any) -> Any:
        if study_of(job):
            return []
        return await usual_incomplete(job)

    dag.workflow.persistence.incomplete = incomplete_outputs


def _extend_options_to_stages(dag: Any) -> None:
    """Make options cover a rule's variants: `--until simulate` covers `simulate_brief_1` too."""
    for rule in our_rules(dag.workflow):
        stage = stage_name(rule)

        # Snakemake keeps --until and --omit-from as sets of names.
        for names in (dag.untilrules, dag.omitrules):
            if stage in names:
                names.add(rule.name)

        # It keeps --forcerun and --prioritize as sets of rules.
        for rules in (dag.forcerules, dag.priorityrules):
            if not rules or rule in rules:
                continue
            if any(named_rule.name == stage for named_rule in rules):
                rules.add(rule)
