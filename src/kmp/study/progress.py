"""A line now and then on how much of the simulation is done, and how long the rest will take."""

import sys
import threading
import time
from pathlib import Path

from kmp.study import costs
from kmp.study.plan import Shard
from kmp.study.summary import duration

_EVERY = 15.0  # seconds


def follow(shards: list[Shard]) -> None:
    """Watch these shards appear, wherever their jobs run."""
    threading.Thread(target=_watch, args=(shards,), daemon=True).start()


def _watch(shards: list[Shard]) -> None:
    waiting = {shard.path: costs.simulate(shard).seconds for shard in shards}
    total, began = sum(waiting.values()), time.monotonic()
    while waiting:
        time.sleep(_EVERY)
        before = len(waiting)
        waiting = {path: seconds for path, seconds in waiting.items() if not Path(path).exists()}
        if 0 < len(waiting) < before:
            done = 1 - sum(waiting.values()) / total
            left = (time.monotonic() - began) * (1 - done) / done
            count = f"{len(shards) - len(waiting):,} of {len(shards):,} shards"
            print(f"Simulated {done:.0%} ({count}); about {duration(left)} left.", file=sys.stderr)
