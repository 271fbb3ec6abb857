"""What a build records after each job, and what it checks and reports at its end.

Each job leaves a *receipt*: checksums of what it read and wrote, which tell a later build whether
its outputs are current. Simulations need none, because their files are named after their settings.

A build also updates results/numbers.tex. That file holds the measured numbers of every figure on
the disk, for a manuscript to quote (see kmp.study.figure_numbers).
"""

from collections.abc import Iterator
from pathlib import Path

from kmp._util.errors import WARNING, StudyError
from kmp._util.files import write_text
from kmp.snakemake_glue.study import Study
from kmp.study import figure_numbers, left_over, outputs, paths
from kmp.study.manifest import manifest
from kmp.study.receipts import Job


def job_finished(study: Study, job: Job) -> None:
    """Leave the job's receipt, and record figures' lines of numbers.tex for `_renew_numbers`."""
    if job.stage == "simulate":
        return
    _leave_receipt(study, job)
    study.safe_copies.drop_identical(job)  # deletes any backup that equals the job's new output
    if job.is_users_variant:  # a user's variant of one of our rules, with outputs of its own
        return
    if job.stage == "plot":
        _record_numbers(study, job.name, lines=None)  # the numbers come later, with the report
    if job.stage == "write_report":
        text = (study.root / paths.NUMBERS).read_text("utf-8")
        for name in study.plan.figures:
            _record_numbers(study, name, figure_numbers.lines_of(name, text))


def check_still_current(study: Study, jobs: list[Job]) -> None:
    """Fail if a job's inputs, outputs or code were edited while the build was running."""
    for job in jobs:
        if job.stage == "simulate":
            continue  # its files were checked by the job that read them
        reason = study.receipts.reason_to_run(job)
        if reason:
            raise StudyError(f"{job} went out of date during the build: {reason.text}. Run again.")


def build_finished(study: Study, jobs: list[Job]) -> Iterator[str]:
    """Bring numbers.tex up to date, and yield warnings of missing numbers and left-over files."""
    usual_jobs = [job for job in jobs if not job.is_users_variant]
    yield from _renew_numbers(study, usual_jobs)

    current = {Path(study.receipts.as_recorded(path)) for job in jobs for path in job.outputs}
    left_over_files = list(left_over.find(study.plan, study.root, current))
    yield from left_over.announce_new(left_over_files, study.root)


def _leave_receipt(study: Study, job: Job) -> None:
    settings_hash = left_over.subject(study.plan.config, job.stage, job.name)
    study.receipts.finished(job, settings_hash)


def _record_numbers(study: Study, name: str, lines: str | None) -> None:
    """Store a figure's lines of numbers.tex, with a fingerprint of the runs that they come from."""
    runs_fingerprint = figure_numbers.source_of(study.plan_with("plot", name), name)
    files = outputs.figure_files(name, study.plan.config.formats)
    study.numbers.record(name, runs_fingerprint, files, lines)


def _renew_numbers(study: Study, jobs: list[Job]) -> Iterator[str]:
    """Make numbers.tex match the figures on the disk, and warn of any whose numbers are missing.

    Figures can come and go without the job that writes numbers.tex: one may be asked for by
    itself, or deleted by hand.
    """
    stored = study.numbers.on_the_disk()
    for job in jobs:
        if job.stage == "plot" and stored.get(job.name) is None:
            _record_numbers(study, job.name, _numbers_from_tables(study, job))

    stored = study.numbers.on_the_disk()
    without_numbers = [name for name, lines in stored.items() if lines is None]
    for name in sorted(without_numbers):
        yield (
            f"{WARNING}{study.root / paths.NUMBERS} lacks the numbers of {name}, because the "
            "build that drew it did not finish. Build that figure again."
        )

    file = study.root / paths.NUMBERS
    if not file.is_file():
        return
    text = figure_numbers.with_lines(file.read_text("utf-8", errors="replace"), stored)
    has_changed = study.receipts.rewrite_output("write_report", paths.NUMBERS, text)
    if has_changed:
        _renew_manifest(study, jobs)


def _numbers_from_tables(study: Study, plot: Job) -> str:
    """Compute a figure's lines of numbers.tex, if it was drawn without the job `write_report`."""
    # These load pandas and scipy, which the usual build never needs in this process.
    from kmp.report.numbers import numbers
    from kmp.statements.claims import claims
    from kmp.tables.folder import load_experiment, with_fluctuations

    figure = study.figure(plot.name)
    experiments = {}
    for name in figure.experiment:
        experiments[name] = load_experiment(study.root / paths.RESULTS / name)
        (exact_file,) = outputs.possible("solve", name)
        if (study.root / exact_file).exists():  # otherwise `claims` solves the runs again
            experiments[name] = with_fluctuations(experiments[name], study.root / exact_file)
    text = numbers(claims({plot.name: figure}, experiments))
    return figure_numbers.lines_of(plot.name, text)


def _renew_manifest(study: Study, jobs: list[Job]) -> None:
    """Update the manifest's checksum of numbers.tex, if `jobs` includes the manifest's job."""
    by_stage = {job.stage: job for job in jobs}
    if "manifest" not in by_stage:
        return
    listed = outputs.all_planned(study.plan) - {paths.MANIFEST, paths.VERDICT}
    delivered = [study.root / path for path in listed if outputs.is_for_the_reader(path)]
    text = manifest(
        study.plan,
        outputs=delivered,
        styles=study.plan.styles.values(),
        reused=study.reuse.folder_by_name(study.plan),
        root=study.root,
    )
    write_text(study.root / paths.MANIFEST, text)
    for stage in ("manifest", "verdict"):  # the verdict's receipt hashes the manifest too
        if stage in by_stage:
            _leave_receipt(study, by_stage[stage])
