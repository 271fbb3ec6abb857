"""Progress is a bar on a terminal, and a few lines elsewhere."""

import io
import sys

from kmp.snakemake_glue import progress

from helpers.studies import wait_until


def test_a_long_build_tells_its_progress_in_at_most_twenty_lines(monkeypatch, capsys):
    now = 0.0
    monkeypatch.setattr(progress.time, "monotonic", lambda: now)
    # The build takes 18,000 seconds, three times as long as expected.
    meter = progress.Progress(jobs=1024, work=1024, expected_seconds=6000)
    for _ in range(1024):
        now += 18000 / 1024
        meter.advance(1)
    lines = capsys.readouterr().err.splitlines()
    assert 15 < len(lines) <= 20
    assert (
        " 81% of the work done: 832 of 1,024 jobs, about 52 min left." in lines
    )  # 56 min in truth


def test_a_terminal_gets_a_bar_that_moves_by_itself(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    meter = progress.Progress(jobs=2, work=4, expected_seconds=60)
    meter.advance(1)
    wait_until(lambda: "25% |" in terminal.getvalue() and "1 of 2 jobs" in terminal.getvalue())
    meter.close()
    assert "\n" not in terminal.getvalue()
