"""Saving a figure so that the same tables give the same bytes. Private."""

import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt

from kmp.files import replacing
from kmp.plots.style import STYLE

_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


def export(draw: Callable[[], object], title: str | None, paths: list[Path], preview: Path) -> None:
    plt.switch_backend("agg")
    with plt.style.context(["default", STYLE]):  # whatever the user's matplotlibrc says
        draw()
        figure = plt.gcf()
        if title:
            figure.suptitle(textwrap.fill(title, int(15 * figure.get_figwidth())), parse_math=False)
        # Each drawing would refine the layout again, so one format would depend on the others.
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        for path, dpi in [(preview, 170), *((path, 400) for path in paths)]:
            kind = path.suffix[1:]
            with replacing(path) as stream:
                figure.savefig(stream, format=kind, dpi=dpi, metadata=_UNDATED[kind])
        plt.close(figure)
