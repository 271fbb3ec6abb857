"""The tables against theory, and against the paper's claims."""

from pathlib import Path

from kmp.study import paths
from kmp.study.job import job
from kmp.tables import load, write_csv
from kmp.verification.agreement import verify
from kmp.verification.claims import claims

with job() as (plan, _):
    tables = {name: load(paths.EXPERIMENT.format(experiment=name)) for name in plan.experiments}
    write_csv(Path(paths.VERIFICATION), verify(tables))
    write_csv(Path(paths.CLAIMS), claims(plan.figures, tables))
