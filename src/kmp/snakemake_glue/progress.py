"""How much of a build is done, and how long the rest will take."""

import sys
import threading
import time

from tqdm import tqdm

from kmp.study.summary import duration

_LINES, _SECONDS_APART = 20, 10  # at most so many, and so close, where there is no terminal


class Progress:
    """A live bar on a terminal, and a line now and then elsewhere. Work is in estimated seconds."""

    def __init__(self, jobs: int, work: float, expected_seconds: float) -> None:
        self._jobs, self._work = jobs, work
        self._jobs_done, self._share, self._share_told = 0, 0.0, 0.0
        self._began = self._told = time.monotonic()
        self._expected = expected_seconds
        self._end = self._began + expected_seconds
        self._closed = threading.Event()
        layout = "{percentage:3.0f}% |{bar}| {desc}"
        look = {"bar_format": layout, "leave": False, "dynamic_ncols": True, "ascii": None}
        self._bar = tqdm(total=1, disable=not (sys.stderr and sys.stderr.isatty()), **look)
        if not self._bar.disable:
            threading.Thread(target=self._tick, daemon=True).start()

    def advance(self, work: float) -> None:
        """One job has finished."""
        now = time.monotonic()
        self._jobs_done, self._share = self._jobs_done + 1, min(self._share + work / self._work, 1)
        # The first jobs say little about the pace, so the plan counts as a tenth already done.
        pace = (now - self._began + self._expected / 10) / (self._share + 1 / 10)
        self._end = now + pace * (1 - self._share)
        is_news = self._share - self._share_told >= 1 / _LINES and self._jobs_done < self._jobs
        if self._bar.disable and is_news and now - self._told >= _SECONDS_APART:
            self._told, self._share_told = now, self._share
            print(f"{self._share:4.0%} done: {self._state()}.", file=sys.stderr)

    def make_room(self) -> None:
        """For somebody else's lines. The bar comes back below them."""
        self._bar.clear()

    def close(self) -> None:
        with self._bar.get_lock():
            self._closed.set()
            self._bar.close()

    def _state(self) -> str:
        left = duration(max(self._end - time.monotonic(), 1))
        return f"{self._jobs_done:,} of {self._jobs:,} jobs, about {left} left"

    def _tick(self) -> None:
        while not self._closed.wait(0.5):
            with self._bar.get_lock():
                self._bar.n = self._share
                self._bar.set_description_str(self._state())
