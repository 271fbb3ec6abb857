"""The record of what has been drawn on each Axes, from which its source data and caption are made.

`marks.py` is the only file that draws data, and it records the very arrays that it hands to
matplotlib. A plot adds a sentence of its caption where it draws what that sentence describes. So
neither the table nor the caption can differ from the picture.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from kmp.model import Floats

# "compare" is any formula that is set beside the data, be it the paper's or the user's.
Role: TypeAlias = Literal["measured", "exact", "fit", "compare"]

_USUAL_COLUMNS = ["panel", "series", "role", "x", "y", "error"]
_IN_ASCII = {r"\nu": "nu", "ν": "nu", "\n": " "}
_FORMULA_SIGNS = ("=", "+", "-", "@")  # with which a spreadsheet's formula may begin
_ATTRIBUTE = "_kmp_record"  # of the Axes, so that the record lasts exactly as long as they do


class Drawn(NamedTuple):
    """One set of points, line, band or matrix."""

    series: str
    role: Role
    columns: dict[str, Floats]  # "x", "y", and any others, all of one length
    artists: Sequence[Any]  # what matplotlib made of it


@dataclass
class Record:
    """All that one Axes shows.

    Attributes:
        data: What was drawn, in order.
        keys: The artists that stand for the series in a legend.
        sentences: This panel's part of the caption, as plain text.
        legend: The `legends.Request` for this panel, if there is one.
    """

    data: list[Drawn] = field(default_factory=list)
    keys: list[Any] = field(default_factory=list)
    sentences: list[str] = field(default_factory=list)
    legend: Any = None


def of(ax: Axes) -> Record:
    """The record of these Axes, which is empty until something is drawn."""
    record: Record = vars(ax).setdefault(_ATTRIBUTE, Record())
    return record


def add(ax: Axes, artists: Sequence[Any], series: str, role: Role, **columns: ArrayLike) -> None:
    """Record what these artists show. A column may be one number, which then fills it."""
    arrays = np.broadcast_arrays(*(np.asarray(column, float) for column in columns.values()))
    flat = {name: array.ravel() for name, array in zip(columns, arrays, strict=True)}
    of(ax).data.append(Drawn(series, role, flat, artists))


def annotate(ax: Axes, **columns: ArrayLike) -> None:
    """Give what was drawn last some more columns, such as its true x if it was moved aside."""
    for name, column in columns.items():
        of(ax).data[-1].columns[name] = np.asarray(column, float)


def say(ax: Axes, *sentences: str) -> None:
    """Add sentences to the caption."""
    of(ax).sentences.extend(sentences)


def insets_of(panel: Axes) -> list[Axes]:
    """The Axes within a panel that show data of their own."""
    return [child for child in panel.child_axes if isinstance(child, Axes) and of(child).data]


def _with_insets(panels: Sequence[Axes]) -> list[Axes]:
    return [*panels, *(inset for panel in panels for inset in insets_of(panel))]


def caption(panels: Sequence[Axes]) -> str:
    return " ".join(sentence for ax in _with_insets(panels) for sentence in of(ax).sentences)


def table(panels: Sequence[Axes]) -> pd.DataFrame:
    """A row for each point that the panels show. They are lettered in order, and insets last."""
    parts = []
    for index, ax in enumerate(_with_insets(panels)):
        letter = chr(ord("a") + index)
        for drawn in of(ax).data:
            labels = {"panel": letter, "series": plain_text(drawn.series), "role": drawn.role}
            parts.append(pd.DataFrame({**labels, **drawn.columns}))
    rows = pd.concat(parts, ignore_index=True)
    other_columns = [column for column in rows if column not in _USUAL_COLUMNS]
    rows = rows.reindex(columns=[*_USUAL_COLUMNS, *other_columns])
    return rows.dropna(subset="y").reset_index(drop=True)  # A NaN is not drawn.


def plain_text(label: str) -> str:
    """A series' name as text that a spreadsheet will not take for a formula.

    Our own names become ASCII, which every spreadsheet reads alike.
    """
    label = re.sub(r"\$(\\nu|[gikt])([^$]*)\$", r"\1\2", label)  # the $...$ that we write
    for typeset, plain in _IN_ASCII.items():
        label = label.replace(typeset, plain)
    return f"'{label}" if label.lstrip().startswith(_FORMULA_SIGNS) else label
