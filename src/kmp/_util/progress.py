"""Progress bars on standard error, for work that lasts over two seconds. Private."""

import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from tqdm import tqdm

_Step = TypeVar("_Step")
_DELAY = 2.0  # seconds before anything is shown
_TICK = 0.5  # seconds between updates of the solver's clock

# The line that shows the solver's clock, while a block `with solving()` lasts.
_clock_line: ContextVar[Any] = ContextVar("solving", default=None)


def bar(wanted: bool, **tqdm_options: Any) -> Any:
    """Make a progress bar, which stays silent unless it is `wanted`."""
    has_console = bool(sys.stderr)  # sys.stderr is None in a program with no console
    return tqdm(delay=_DELAY, disable=not (wanted and has_console), **tqdm_options)


@contextmanager
def solving(wanted: bool = True) -> Iterator[None]:
    """Show "solving" and the time elapsed, while the block runs.

    One step of the solver can take minutes, so a thread keeps the clock going. If such blocks are
    nested, the outermost one decides whether anything is shown.
    """
    if _clock_line.get() is not None:
        yield
        return

    with bar(wanted, bar_format="solving: {elapsed}{postfix}", miniters=0) as line:
        has_ended = threading.Event()
        clock = threading.Thread(target=_keep_time, args=(line, has_ended), daemon=True)
        token = _clock_line.set(line)
        clock.start()
        try:
            yield
        finally:
            has_ended.set()
            clock.join()
            _clock_line.reset(token)


def _keep_time(line: Any, has_ended: threading.Event) -> None:
    while not has_ended.wait(_TICK):
        line.update(0)  # counts nothing, but redraws the line, thanks to miniters=0


def report_step(name: str, number: int, count: int) -> None:
    """Inside `solving`, show how far the work has come beside its clock: "step 2 of 4"."""
    line = _clock_line.get()
    if line is not None:
        line.set_postfix_str(f"{name} {number} of {count}", refresh=False)


def counted(steps: Sequence[_Step], name: str) -> Iterator[_Step]:
    """Yield the steps, and report each with `report_step`."""
    for number, step in enumerate(steps, 1):
        report_step(name, number, len(steps))
        yield step
