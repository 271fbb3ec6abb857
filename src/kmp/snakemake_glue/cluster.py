"""What SLURM's plugin lacks: patience with a site's cap, and a Ctrl-C that leaves no job behind."""

import re
import subprocess
import threading
from collections import deque
from contextlib import suppress
from dataclasses import replace
from typing import Any

# The second also stands for limits that no waiting cures. Those fail once the queue is empty.
_NO_ROOM = re.compile(r"sbatch failed.*(Submit\w*Limit|job submit limit|temporarily un)", re.DOTALL)


def patient(plugin: Any) -> Any:
    """SLURM's plugin, but a job that a cap turns away waits for one of ours to end."""
    if plugin.name != "slurm":
        return plugin

    class Patient(plugin.executor):
        def __init__(self, *arguments: Any, **options: Any) -> None:
            # The plugin submits jobs from several threads, so the lock guards the next three.
            self._counting = threading.Lock()
            self._queued: dict[str, Any] = {}  # by SLURM's number for the job
            self._waiting: deque[Any] = deque()  # those that the cap turned away
            self._is_cancelled = False
            super().__init__(*arguments, **options)

        def run_job(self, job: Any) -> None:
            if not self._is_cancelled:
                super().run_job(job)

        def report_job_submission(self, job_info: Any, **options: Any) -> None:
            with self._counting:
                self._queued[job_info.external_jobid], is_late = job_info, self._is_cancelled
            super().report_job_submission(job_info, **options)
            if is_late:
                self.cancel_jobs([job_info])

        def report_job_success(self, job_info: Any) -> None:
            super().report_job_success(job_info)
            self._has_left(job_info)

        def report_job_error(self, job_info: Any, msg: str | None = None, **options: Any) -> None:
            with self._counting:
                if self._is_cancelled or (self._queued and _NO_ROOM.search(msg or "")):
                    return self._waiting.append(job_info.job)
            super().report_job_error(job_info, msg, **options)
            if job_info.external_jobid:
                self._has_left(job_info)

        def cancel(self) -> None:
            """The plugin's own list is empty while it asks how the jobs are doing."""
            with self._counting:
                self._is_cancelled, queued = True, list(self._queued.values())
            self.cancel_jobs(queued)
            # Ctrl-C may have ended an sbatch whose job was accepted, before it gave the number.
            with suppress(subprocess.TimeoutExpired):
                subprocess.run(["scancel", f"--name={self.run_uuid}"], timeout=60, check=False)
            self.shutdown()

        def _has_left(self, job_info: Any) -> None:
            """A job has left the queue, so submit waiting ones until one is turned away again."""
            with self._counting:
                self._queued.pop(job_info.external_jobid, None)
            while True:
                with self._counting:
                    if not self._waiting:
                        return
                    job = self._waiting.popleft()
                self.run_job(job)  # outside the lock, because it reports back through this class
                with self._counting:
                    if job in self._waiting:
                        return

    return replace(plugin, executor=Patient)
