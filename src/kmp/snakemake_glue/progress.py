"""How much of a build is done, and how long the rest will take.

Snakemake counts jobs, but ours take anything from milliseconds to hours. So here each job counts
by its *work*, which is the number of seconds that it is estimated to take.
"""

import sys
import threading
import time

from tqdm import tqdm

from kmp.study.summary import duration_in_words

# Where there is no terminal, as in a log file, progress is printed as a few lines.
_MAX_LINES = 20
_MIN_SECONDS_BETWEEN_LINES = 10

_SECONDS_BETWEEN_REDRAWS = 0.5  # of the bar on a terminal


class Progress:
    """A live bar on a terminal, and a line now and then elsewhere.

    `work` is the sum over all the jobs. `expected_seconds` is the estimated duration of the whole
    build, which is shorter than `work` if several cores share it.
    """

    def __init__(self, jobs: int, work: float, expected_seconds: float) -> None:
        self._jobs = jobs
        self._work = work
        self._expected_seconds = expected_seconds
        self._jobs_done = 0
        self._share_done = 0.0  # of the work, from 0 to 1

        self._start_time = time.monotonic()
        self._end_time = self._start_time + expected_seconds
        self._time_of_last_line = self._start_time
        self._share_at_last_line = 0.0

        has_terminal = sys.stderr and sys.stderr.isatty()
        self._closed = threading.Event()
        self._bar = tqdm(
            total=1,
            disable=not has_terminal,
            bar_format="{percentage:3.0f}% |{bar}| {desc}",
            leave=False,
            dynamic_ncols=True,
            ascii=None,  # the default, given so that the variable TQDM_ASCII cannot change it
        )
        if not self._bar.disable:
            threading.Thread(target=self._keep_redrawing, daemon=True).start()

    def advance(self, work: float) -> None:
        """Note that a job with this much work has finished."""
        now = time.monotonic()
        self._jobs_done += 1
        self._share_done = min(self._share_done + work / self._work, 1)

        # The first jobs say little about the pace. To steady the estimate, we pretend that an extra
        # tenth of the work was done beforehand, in exactly a tenth of the expected time.
        padded_seconds = now - self._start_time + self._expected_seconds / 10
        padded_share = self._share_done + 1 / 10
        seconds_for_all = padded_seconds / padded_share
        self._end_time = now + seconds_for_all * (1 - self._share_done)

        if self._bar.disable and self._is_line_due(now):
            self._time_of_last_line = now
            self._share_at_last_line = self._share_done
            print(
                f"{self._share_done:4.0%} of the work done: {self._state_in_words()}.",
                file=sys.stderr,
            )

    def make_room(self) -> None:
        """Clear the bar, so that other lines can be printed. It comes back below them."""
        self._bar.clear()

    def close(self) -> None:
        with self._bar.get_lock():
            self._closed.set()
            self._bar.close()

    def _is_line_due(self, now: float) -> bool:
        return (
            self._jobs_done < self._jobs
            and self._share_done - self._share_at_last_line >= 1 / _MAX_LINES
            and now - self._time_of_last_line >= _MIN_SECONDS_BETWEEN_LINES
        )

    def _state_in_words(self) -> str:
        seconds_left = max(self._end_time - time.monotonic(), 1)
        time_left = duration_in_words(seconds_left)
        return f"{self._jobs_done:,} of {self._jobs:,} jobs, about {time_left} left"

    def _keep_redrawing(self) -> None:
        """Run in a thread, so that the time left counts down even while no job finishes."""
        while not self._closed.wait(_SECONDS_BETWEEN_REDRAWS):
            with self._bar.get_lock():
                self._bar.n = self._share_done
                self._bar.set_description_str(self._state_in_words())
