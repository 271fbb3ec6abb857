"""The keys of an experiment."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from kmp._util.model_arguments import MAX_CELLS, MAX_NU
from kmp.config import values as v
from kmp.config.profiles import Profile, or_profile
from kmp.config.section import Mismatch, Section
from kmp.config.times import Relaxations, increasing, or_relaxations
from kmp.parameters import MAY_BE_NU, METHODS, OF_BOTH_ENDS, SWEEPS
from kmp.run import MAX_REALISATIONS

MAX_SAMPLES, DEFAULT_SAMPLES = 100_000, 100
GRID_KEYS = ("duration", "samples", "spacing", "first_time")  # `times` takes their place

_nu, _temperature = v.whole(1, MAX_NU), v.zero_or_positive
_Pair = tuple[float, float]
_Rate = float | Literal["nu"]

# The keys that may be swept. A figure picks its runs with the same ones.
Nus = Annotated[tuple[int, ...] | None, v.parsed(v.optional(v.several(_nu)))]
Cells = Annotated[
    int | tuple[int, ...] | None, v.parsed(v.optional(v.one_or_more(v.whole(1, MAX_CELLS))))
]
Baths = Annotated[_Pair | tuple[_Pair, ...] | None, v.parsed(v.optional(v.one_or_more_baths))]
Rates = Annotated[_Rate | tuple[_Rate, ...], v.parsed(v.one_or_more(v.rate))]

Flag = Annotated[bool, v.parsed(v.flag)]
_Time = Annotated[float | Relaxations | None, v.parsed(or_relaxations(v.positive))]
_temperatures = v.word_or(["linear"], v.one_or_more(_temperature, distinct=False))


class StartConfig(Section):
    kind: Annotated[Literal["fixed", "equilibrium"], v.parsed(v.word("fixed", "equilibrium"))]
    temperature: Annotated[
        float | tuple[float, ...] | Literal["linear"] | Profile,
        v.parsed(or_profile(_temperature, _temperatures)),
    ]


class Experiment(Section):
    cells: Cells = None
    nu: Nus = None
    nu_per_cell: Annotated[
        tuple[int, ...] | Profile | None,
        v.parsed(v.optional(or_profile(_nu, v.several(_nu, distinct=False)))),
    ] = None
    baths: Baths
    rate: Rates
    exchanged: Annotated[Any, v.parsed(v.one_or_more(v.exchanged))] = 1
    bath_correlation: Annotated[_Pair | tuple[_Pair, ...], v.parsed(v.bath_correlations)] = (
        0.0,
        0.0,
    )
    method: Annotated[Any, v.parsed(v.one_or_more(v.word(*METHODS)))] = "direct"
    start: StartConfig | None = None
    duration: _Time = None
    samples: Annotated[int | None, v.parsed(v.optional(v.whole(1, MAX_SAMPLES)))] = DEFAULT_SAMPLES
    spacing: Annotated[str | None, v.parsed(v.optional(v.word("linear", "log")))] = None
    first_time: _Time = None
    times: Annotated[
        tuple[float, ...] | Relaxations | None, v.parsed(or_relaxations(increasing(MAX_SAMPLES)))
    ] = None
    average_from: Annotated[
        float | Relaxations | None, v.parsed(or_relaxations(v.zero_or_positive))
    ] = None
    realisations: Annotated[
        dict[str, int] | None, v.parsed(v.optional(v.per_scale(v.whole(2, MAX_REALISATIONS))))
    ] = None
    max_events: Annotated[
        dict[str, float | None], v.parsed(v.per_scale(v.optional(v.positive)))
    ] = Field(default_factory=lambda: dict.fromkeys(v.SCALES))
    pairs: Flag = False
    histogram: Flag = False
    higher_moments: Flag = False

    @property
    def swept(self) -> list[str]:
        """The keys that were given as lists."""
        first = {name: getattr(self, name) for name in SWEEPS}
        first |= {name: (first[name] or [0])[0] for name in OF_BOTH_ENDS}
        return [name for name, value in first.items() if isinstance(value, tuple)]

    @property
    def is_stationary(self) -> bool:
        """Theory alone, with no times, gives the stationary state."""
        return self.times is None and self.duration is None and self.each("method") == ("exact",)

    @property
    def has_averages(self) -> bool:
        return self.is_stationary or self.average_from is not None

    @property
    def run_count(self) -> int:
        return math.prod(len(self.each(name)) for name in SWEEPS)

    def each(self, name: str) -> tuple[Any, ...]:
        """The values of a key that may be swept."""
        if name == "cells" and self.cells is None:
            return (len(self.nu_per_cell),)  # type: ignore[arg-type]
        return tuple(getattr(self, name) if name in self.swept else [getattr(self, name)])

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check_cells()
        if self.start is None and not (self.is_stationary and self.baths):
            raise Mismatch(("start",), "add it, such as {kind: equilibrium, temperature: 1}")
        if self.realisations is None and self.each("method") != ("exact",):
            raise Mismatch(("realisations",), "add it, or method: exact for theory alone")
        if self.is_stationary and self.histogram:
            raise Mismatch(("histogram",), "it is taken at the last time: add a duration")
        temperature, lengths = self.start and self.start.temperature, self.each("cells")
        if isinstance(temperature, tuple) and set(lengths) != {len(temperature)}:
            per_cell = f"one for each of {lengths[0]} cells, with no decimal commas"
            remedy = f"give one number, or {'a profile' if lengths[1:] else per_cell}"
            raise Mismatch(("start", "temperature"), remedy)
        if temperature == "linear" and not self.baths:
            raise Mismatch(("start", "temperature"), "that runs between baths: give a number")
        if self.times is None and self.duration is None and not self.is_stationary:
            raise Mismatch(("duration",), "add it, or a list of times")
        for key in GRID_KEYS if self.times is not None else ():
            if key in self.model_fields_set and getattr(self, key) is not None:
                raise Mismatch((key,), "remove it or set it to null: times takes its place")
        if self.first_time is not None and self.spacing != "log":
            raise Mismatch(("first_time",), "remove it, or add spacing: log")
        return self

    def _check_cells(self) -> None:
        if self.nu_per_cell is None and self.nu is None:
            raise Mismatch(("nu",), "give nu, or nu_per_cell for unequal cells")
        if self.nu_per_cell is not None and self.nu is not None:
            raise Mismatch(("nu_per_cell",), "give nu or nu_per_cell, not both")
        if isinstance(self.nu_per_cell, tuple):
            length = len(self.nu_per_cell)
            if set(self.each("cells")) != {length} or length > MAX_CELLS:
                count = v.show(self.cells) if self.cells else f"at most {MAX_CELLS:,}"
                remedy = f"give one value for each of {count} cells, or a profile"
                raise Mismatch(("nu_per_cell",), remedy)
        elif self.cells is None:
            raise Mismatch(("cells",), "give the number of cells")
        for name in MAY_BE_NU if self.nu_per_cell is not None else ():
            if "nu" in self.each(name):
                raise Mismatch((name,), "with nu_per_cell, use a number")
