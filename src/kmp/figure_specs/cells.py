"""Which cell, or which two cells, a figure shows. kmp.statements chooses its cells here too.

Cells are numbered from 0 at the left. A figure names one with its option `cell`, and a second with
`partner`, which is a cell's number, "neighbour" or "centre". None is an option that was not given.
"""

from typing import Any

import numpy as np

from kmp._util.arguments import as_float, whole_number
from kmp.figure_specs.runs import Unsuitable
from kmp.model import Chain

PARTNER_WORDS = ("neighbour", "centre")


def chosen_cell(chain: Chain, cell: int | None) -> int:
    """The cell that is named, or else the centre one."""
    if cell is None:
        return chain.cells // 2
    return whole_number("cell", cell, lowest=0, highest=chain.cells - 1)


def chosen_or_first_cell(chain: Chain, cell: int | None) -> int:
    """The cell that is named, or else cell 0, for correlations that vanish at the centre."""
    return chosen_cell(chain, 0 if cell is None else cell)


def with_neighbour(cell: int) -> tuple[int, int]:
    """A cell and the one on its left, in increasing order. Cell 0 is paired with cell 1."""
    if cell < 1:
        return 0, 1
    return cell - 1, cell


def with_partner(chain: Chain, cell: int, partner: Any) -> tuple[int, int]:
    """A cell and its partner, in increasing order. Without a partner it is paired with itself."""
    if partner is None:
        return cell, cell
    if partner == "neighbour":
        return with_neighbour(cell)
    if partner == "centre":
        partner = chosen_cell(chain, None)
    other = checked_index("partner", partner, chain.cells)
    return min(cell, other), max(cell, other)


def chosen_pair(chain: Chain, cell: int | None, partner: Any) -> tuple[int, int]:
    """The two cells that are named, in increasing order: by default the centre and a neighbour."""
    if partner is None:
        partner = "neighbour"
    return with_partner(chain, chosen_cell(chain, cell), partner)


def checked_index(option: str, index: Any, count: int) -> int:
    """An option's value as an index among `count` cells or bonds. Raises `Unsuitable` if not."""
    number = as_float(index)  # NaN if it is not a number
    if not (number.is_integer() and 0 <= number < count):
        choices = f"0 to {count - 1}"
        if option == "partner":
            choices = f"{', '.join(PARTNER_WORDS)}, or {choices}"
        raise Unsuitable(option, index, f"use {choices}")
    return int(index)


def evenly_spaced(first: int, last: int, *, at_most: int) -> list[int]:
    """Up to `at_most` indices of cells or bonds, spread evenly from `first` to `last` inclusive."""
    return np.unique(np.linspace(first, last, at_most).round().astype(int)).tolist()
