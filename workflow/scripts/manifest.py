"""The record of the build."""

from pathlib import Path

from kmp.files import as_json, write_text
from kmp.study import paths
from kmp.study.job import job
from kmp.study.manifest import manifest

with job() as (plan, _):
    write_text(Path(paths.MANIFEST), as_json(manifest(plan)))
