"""A sign of life on standard error, from work that lasts over two seconds. Private."""

import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from tqdm import tqdm

_Step = TypeVar("_Step")
_DELAY, _TICK = 2.0, 0.5  # seconds
_solving: ContextVar[Any] = ContextVar("solving", default=None)


def bar(wanted: bool, **look: Any) -> Any:
    """A program without a console has no standard error."""
    return tqdm(delay=_DELAY, disable=not (wanted and sys.stderr), **look)


@contextmanager
def solving(wanted: bool = True) -> Iterator[None]:
    """A step can take minutes, so the clock has its own thread. The outermost use decides."""
    if _solving.get() is not None:
        yield
        return
    ended, layout = threading.Event(), "solving: {elapsed}{postfix}"

    def tick() -> None:
        while not ended.wait(_TICK):
            shown.update(0)

    with bar(wanted, bar_format=layout, miniters=0) as shown:
        token, clock = _solving.set(shown), threading.Thread(target=tick, daemon=True)
        clock.start()
        try:
            yield
        finally:
            ended.set()
            clock.join()
            _solving.reset(token)


def counted(steps: Sequence[_Step], name: str) -> Iterator[_Step]:
    """The steps, each told to that clock's line."""
    for number, step in enumerate(steps, 1):
        if (shown := _solving.get()) is not None:
            shown.set_postfix_str(f"{name} {number} of {len(steps)}", refresh=False)
        yield step
