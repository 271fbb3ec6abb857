"""What a queue needs beyond Snakemake's plugin: patience with a cap, and files that stay put."""

import re
import threading
from collections import deque
from dataclasses import replace
from pathlib import Path
from typing import Any

from kmp.files import replacing
from kmp.study import paths

# The second also stands for limits that no waiting cures. Those fail once the queue is empty.
_NO_ROOM = re.compile(r"sbatch failed.*(Submit\w*Limit|job submit limit|temporarily un)", re.DOTALL)


def freeze_overlays(workflow: Any, root: Path) -> None:
    """Every job opens them again, so give the jobs copies."""
    copies = []
    for number, path in enumerate(map(Path, workflow.config_settings.configfiles)):
        copies.append((root / paths.FROZEN_CONFIG).absolute().with_name(f"{number}{path.suffix}"))
        content = path.read_bytes()
        with replacing(copies[-1]) as stream:
            stream.write(content)
    workflow.config_settings.configfiles = copies


def patient(plugin: Any) -> Any:
    """SLURM's plugin, but a job that a cap turns away waits for one of ours to end."""
    if plugin.name != "slurm":
        return plugin

    class Patient(plugin.executor):
        def __init__(self, *arguments: Any, **options: Any) -> None:
            self._queued, self._waiting, self._counting = 0, deque[Any](), threading.Lock()
            super().__init__(*arguments, **options)

        def report_job_submission(self, job_info: Any, **options: Any) -> None:
            with self._counting:
                self._queued += 1
            super().report_job_submission(job_info, **options)

        def report_job_success(self, job_info: Any) -> None:
            super().report_job_success(job_info)
            self._one_has_left()

        def report_job_error(self, job_info: Any, msg: str | None = None, **options: Any) -> None:
            with self._counting:
                if self._queued and _NO_ROOM.search(msg or ""):
                    return self._waiting.append(job_info.job)
            super().report_job_error(job_info, msg, **options)
            if job_info.external_jobid:
                self._one_has_left()

        def _one_has_left(self) -> None:
            with self._counting:
                self._queued -= 1
            while self._waiting:
                job = self._waiting.popleft()
                self.run_job(job)
                if job in self._waiting:
                    break

    return replace(plugin, executor=Patient)
