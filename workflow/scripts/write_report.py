"""The replication report."""

from pathlib import Path

from kmp.files import write_text
from kmp.study import paths
from kmp.study.job import job
from kmp.study.report import report

with job() as (plan, _):
    write_text(Path(paths.REPORT), report(plan))
