"""The keys of an experiment."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from kmp.config import values as v
from kmp.config.section import Mismatch, Section
from kmp.model import MAX_CELLS, MAX_NU
from kmp.simulation.work import MAX_REALISATIONS

MAX_SAMPLES = 100_000

_nu = v.whole(1, MAX_NU)
Nus = Annotated[tuple[int, ...] | None, v.parsed(v.optional(v.several(_nu)))]
_Flag = Annotated[bool, v.parsed(v.flag)]


class StartConfig(Section):
    kind: Annotated[Literal["fixed", "equilibrium"], v.parsed(v.word("fixed", "equilibrium"))]
    temperature: Annotated[float | tuple[float, ...], v.parsed(v.one_or_per_cell(v.temperature))]


class Experiment(Section):
    cells: Annotated[int | None, v.parsed(v.optional(v.whole(1, MAX_CELLS)))] = None
    nu: Nus = None
    nu_per_cell: Annotated[
        tuple[int, ...] | None, v.parsed(v.optional(v.several(_nu, distinct=False)))
    ] = None
    baths: Annotated[tuple[float, float] | None, v.parsed(v.optional(v.baths))]
    rate: Annotated[float | Literal["nu"], v.parsed(v.rate)]
    start: StartConfig
    duration: Annotated[float, v.parsed(v.positive)]
    samples: Annotated[int, v.parsed(v.whole(1, MAX_SAMPLES))] = 100
    realisations: Annotated[dict[str, int], v.parsed(v.per_scale(v.whole(2, MAX_REALISATIONS)))]
    max_events: Annotated[
        dict[str, float | None], v.parsed(v.per_scale(v.optional(v.positive)))
    ] = dict.fromkeys(v.SCALES)
    pairs: _Flag = False
    histogram: _Flag = False

    @property
    def length(self) -> int:
        return self.cells or len(self.nu_per_cell or ())

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.nu_per_cell is None:
            if self.nu is None:
                raise Mismatch(("nu",), "give nu, or nu_per_cell for unequal cells")
            if self.cells is None:
                raise Mismatch(("cells",), "give the number of cells")
        elif self.nu is not None:
            raise Mismatch(("nu_per_cell",), "give nu or nu_per_cell, not both")
        elif len(self.nu_per_cell) != self.length or self.length > MAX_CELLS:
            count = self.cells or f"at most {MAX_CELLS:,}"
            raise Mismatch(("nu_per_cell",), f"give one value for each of {count} cells")
        elif self.rate == "nu":
            raise Mismatch(("rate",), "with nu_per_cell, use a number")
        if isinstance(self.start.temperature, tuple) and len(self.start.temperature) != self.length:
            raise Mismatch(
                ("start", "temperature"),
                f"give one number, or one for each of {self.length} cells, with no decimal commas",
            )
        return self
