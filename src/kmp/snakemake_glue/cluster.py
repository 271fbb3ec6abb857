"""Two things that Snakemake's SLURM plugin lacks.

Many sites cap the number of jobs that one user may have in the queue, and the plugin counts a job
over the cap as failed. Here such a job waits until one of our other jobs has left the queue.

The plugin can also lose track of jobs on Ctrl-C. Here every job of the build is cancelled.

Both are added by a subclass of the plugin's *executor*, which submits jobs and reports their fate.
"""

import re
import subprocess
import threading
from collections import deque
from contextlib import suppress
from dataclasses import replace
from typing import Any

# What sbatch says when the queue has no room. It also says "job submit limit" for limits that
# waiting cannot cure. So a job waits only while we have others in the queue, and then fails.
_NO_ROOM = re.compile(r"sbatch failed.*(Submit\w*Limit|job submit limit|temporarily un)", re.DOTALL)


def with_queue_handling(plugin: Any) -> Any:
    """SLURM's executor plugin with our two additions. Any other plugin is returned as it is."""
    if plugin.name != "slurm":
        return plugin

    class Patient(plugin.executor):
        def __init__(self, *arguments: Any, **options: Any) -> None:
            # The plugin submits jobs from several threads, so this lock guards the values below.
            self._queue_lock = threading.Lock()
            self._queued: dict[str, Any] = {}  # by SLURM's number for the job
            self._waiting: deque[Any] = deque()  # the jobs that the cap turned away
            self._is_cancelled = False
            super().__init__(*arguments, **options)

        def run_job(self, job: Any) -> None:
            if not self._is_cancelled:
                super().run_job(job)

        def report_job_submission(self, job_info: Any, **options: Any) -> None:
            with self._queue_lock:
                self._queued[job_info.external_jobid] = job_info
                came_after_cancelling = self._is_cancelled
            super().report_job_submission(job_info, **options)
            if came_after_cancelling:
                self.cancel_jobs([job_info])

        def report_job_success(self, job_info: Any) -> None:
            super().report_job_success(job_info)
            self._make_use_of_room(job_info)

        def report_job_error(self, job_info: Any, msg: str | None = None, **options: Any) -> None:
            with self._queue_lock:
                can_wait_for_room = self._queued and _NO_ROOM.search(msg or "")
                # After Ctrl-C, errors are not reported, and `run_job` submits nothing again.
                if self._is_cancelled or can_wait_for_room:
                    self._waiting.append(job_info.job)
                    return
            super().report_job_error(job_info, msg, **options)
            if job_info.external_jobid:  # so it had been in the queue
                self._make_use_of_room(job_info)

        def cancel(self) -> None:
            """Cancel all our jobs. The plugin's own list of them is empty while it polls SLURM."""
            with self._queue_lock:
                self._is_cancelled = True
                queued = list(self._queued.values())
            self.cancel_jobs(queued)
            # Ctrl-C may have killed sbatch after it queued a job, but before it printed the job's
            # number. All our jobs have the same name in SLURM, so we also cancel by that name.
            with suppress(subprocess.TimeoutExpired):
                subprocess.run(["scancel", f"--name={self.run_uuid}"], timeout=60, check=False)
            self.shutdown()

        def _make_use_of_room(self, ended: Any) -> None:
            """A job has left the queue, so submit waiting ones until one is turned away again."""
            with self._queue_lock:
                self._queued.pop(ended.external_jobid, None)
            while True:
                with self._queue_lock:
                    if not self._waiting:
                        return
                    job = self._waiting.popleft()
                self.run_job(job)  # outside the lock, because it reports back through this class
                with self._queue_lock:
                    if job in self._waiting:  # it was turned away again
                        return

    return replace(plugin, executor=Patient)
