"""Which cell, or which two cells, a figure and its claims are about."""

from typing import Any

from kmp._util.arguments import as_float, whole_number
from kmp.figure_specs.runs import Unsuitable
from kmp.model import Chain


def chosen_cell(chain: Chain, cell: int | None) -> int:
    """The cell that a figure and its claims are about: the centre one unless another is named."""
    return chain.cells // 2 if cell is None else whole_number("cell", cell, 0, chain.cells - 1)


def outer_cell(chain: Chain, cell: int | None) -> int:
    """Likewise for odd correlations, which vanish at the centre: the first unless one is named."""
    return chosen_cell(chain, 0 if cell is None else cell)


def with_neighbour(cell: int) -> tuple[int, int]:
    """That cell and the one on its left, or on its right if it is the first, in order."""
    return max(cell, 1) - 1, max(cell, 1)


def partnered(chain: Chain, cell: int, partner: Any) -> tuple[int, int]:
    """That cell and its partner, in order."""
    if partner == "neighbour":
        return with_neighbour(cell)
    other = cell if partner is None else index_within("partner", partner, chain.cells)
    return min(cell, other), max(cell, other)


def chosen_pair(chain: Chain, cell: int | None, partner: Any) -> tuple[int, int]:
    """The two cells that a figure is about: by default the centre one and its neighbour."""
    if partner is None:
        partner = "neighbour"
    return partnered(chain, chosen_cell(chain, cell), partner)


def index_within(option: str, given: Any, count: int) -> int:
    if as_float(given) not in range(count):
        other = "neighbour, or " * (option == "partner")
        raise Unsuitable(option, given, f"use {other}0 to {count - 1}")
    return int(given)
