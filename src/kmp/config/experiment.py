"""The keys of an experiment, and the checks that they go together.

An experiment says which chains to run, how they start, when they are sampled and what is measured.
The keys in `kmp.parameters.SWEEPS`, such as `nu`, may be *swept*, which means given a list. There
is then one run for every combination of the swept values. docs/configuration.md describes each key.

A key is declared as `Annotated[type, parsed(parser)]`, with a parser from `kmp.config.values`.
"""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from kmp._util.model_arguments import MAX_CELLS, MAX_NU
from kmp.config import values as v
from kmp.config.profiles import Profile, is_list_of_profiles, or_profile
from kmp.config.section import Mismatch, Section
from kmp.config.times import Relaxations, increasing, or_relaxations
from kmp.parameters import MAY_BE_NU, METHODS, OF_BOTH_ENDS, SWEEPS
from kmp.run import MAX_REALISATIONS

MAX_SAMPLES = 100_000
DEFAULT_SAMPLES = 100
GRID_KEYS = ("duration", "samples", "spacing", "first_time")  # `times` replaces all of these

_nu = v.whole(1, MAX_NU)
_cells = v.whole(1, MAX_CELLS)
# A profile gives the cells' values as a step or a hot spot, and so suits a chain of any length.
_nu_profile = or_profile(of_cell=_nu, otherwise=v.several(_nu, distinct=False))
_temperatures = or_profile(
    of_cell=v.zero_or_positive,
    otherwise=v.word_or(["linear"], v.one_or_several(v.zero_or_positive, distinct=False)),
)
_realisations = v.per_scale(v.whole(2, MAX_REALISATIONS))
_max_events = v.per_scale(v.optional(v.positive))


def _nu_per_cell(value: Any) -> Any:
    """Parse the nu of the cells of one chain, or a list of such profiles to be swept."""
    if is_list_of_profiles(value):
        if not all(isinstance(item, list | dict) for item in value):
            raise ValueError("to sweep profiles, give each as a list of its own or as {step: ...}")
        return v.several(_nu_profile)(value)
    return _nu_profile(value)


_Pair = tuple[float, float]  # left and right
_Rate = float | Literal["nu"]
_Time = float | Relaxations | None  # Relaxations is in units of a run's slowest relaxation time
_Times = tuple[float, ...] | Relaxations | None
_NuProfile = tuple[int, ...] | Profile
_Temperatures = float | tuple[float, ...] | Literal["linear"] | Profile

# A figure picks its runs with some of the same keys, and so shares these types.
Nus = Annotated[tuple[int, ...] | None, v.parsed(v.optional(v.several(_nu)))]
Cells = Annotated[int | tuple[int, ...] | None, v.parsed(v.optional(v.one_or_several(_cells)))]
Baths = Annotated[_Pair | tuple[_Pair, ...] | None, v.parsed(v.optional(v.one_or_more_baths))]

_NuPerCell = Annotated[
    _NuProfile | tuple[_NuProfile, ...] | None, v.parsed(v.optional(_nu_per_cell))
]
_BathCorrelations = Annotated[_Pair | tuple[_Pair, ...], v.parsed(v.bath_correlations)]
_MaxEvents = Annotated[dict[str, float | None], v.parsed(_max_events)]
_Flag = Annotated[bool, v.parsed(v.flag)]


class StartConfig(Section):
    """The keys under `start`, which give the cells' energies at time 0."""

    kind: Annotated[Literal["fixed", "equilibrium"], v.parsed(v.word("fixed", "equilibrium"))]
    temperature: Annotated[_Temperatures, v.parsed(_temperatures)]


class Experiment(Section):
    """One entry of a config's `experiments`. `kmp.config.sweeps` turns it into runs."""

    # The chain, and the way in which it is run
    cells: Cells = None
    nu: Nus = None
    nu_per_cell: _NuPerCell = None
    baths: Baths
    rate: Annotated[_Rate | tuple[_Rate, ...], v.parsed(v.one_or_several(v.rate))]
    exchanged: Annotated[Any, v.parsed(v.one_or_several(v.exchanged))] = 1
    bath_correlation: _BathCorrelations = (0.0, 0.0)
    method: Annotated[Any, v.parsed(v.one_or_several(v.word(*METHODS)))] = "direct"
    start: StartConfig | None = None

    # The sample times
    duration: Annotated[_Time, v.parsed(or_relaxations(v.positive))] = None
    samples: Annotated[int | None, v.parsed(v.optional(v.whole(1, MAX_SAMPLES)))] = DEFAULT_SAMPLES
    spacing: Annotated[str | None, v.parsed(v.optional(v.word("linear", "log")))] = None
    first_time: Annotated[_Time, v.parsed(or_relaxations(v.positive))] = None
    times: Annotated[_Times, v.parsed(or_relaxations(increasing(MAX_SAMPLES)))] = None
    average_from: Annotated[_Time, v.parsed(or_relaxations(v.zero_or_positive))] = None

    # How much is simulated, each as {draft: ..., paper: ...}. The config's `scale` picks one.
    realisations: Annotated[dict[str, int] | None, v.parsed(v.optional(_realisations))] = None
    max_events: _MaxEvents = Field(default_factory=lambda: dict.fromkeys(v.SCALES))

    # What else is measured
    pairs: _Flag = False
    histogram: _Flag = False
    higher_moments: _Flag = False

    @property
    def swept(self) -> list[str]:
        """The swept keys. They include `nu` if it is given, as even `nu: 4` is parsed to (4,)."""
        return [key for key in SWEEPS if self._is_swept(key)]

    @property
    def is_theory_alone(self) -> bool:
        """Whether none of its runs is simulated."""
        return self.values_of("method") == ("exact",)

    @property
    def is_stationary(self) -> bool:
        """Whether the stationary state is asked for: the method is exact, with no times."""
        return self.times is None and self.duration is None and self.is_theory_alone

    @property
    def has_averages(self) -> bool:
        """Whether its runs have averages over time. A stationary state counts as one."""
        return self.is_stationary or self.average_from is not None

    @property
    def run_count(self) -> int:
        """The number of combinations of its swept values, some of which may give the same run."""
        return math.prod(len(self.values_of(key)) for key in SWEEPS)

    @property
    def nu_profiles(self) -> tuple[Any, ...]:
        """What `nu_per_cell` holds: a `Profile`, or a tuple with each cell's nu, for each chain."""
        if self.nu_per_cell is None:
            return ()
        if self._is_swept("profile"):
            return self.nu_per_cell  # type: ignore[return-value]
        return (self.nu_per_cell,)

    def values_of(self, key: str) -> tuple[Any, ...]:
        """The values that a key of `SWEEPS` takes in the runs: just one, unless it is swept.

        `cells` is (None,) if it is left out, since `nu_per_cell` then gives each chain's length.
        """
        if key == "profile":
            return tuple(range(len(self.nu_profiles))) if self._is_swept(key) else (None,)
        value = getattr(self, key)
        return value if self._is_swept(key) else (value,)

    def _is_swept(self, key: str) -> bool:
        if key == "profile":
            return isinstance(self.nu_per_cell, tuple) and not isinstance(self.nu_per_cell[0], int)
        value = getattr(self, key)
        if key in OF_BOTH_ENDS and value is not None:
            # One value is already a tuple (left, right), so a sweep is a tuple of tuples.
            return isinstance(value[0], tuple)
        return isinstance(value, tuple)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check_cells()
        self._check_needs_of_method()
        self._check_start_temperature()
        self._check_times()
        return self

    def _check_cells(self) -> None:
        if self.nu_per_cell is None and self.nu is None:
            raise Mismatch(("nu",), "give nu, or nu_per_cell for unequal cells")
        if self.nu_per_cell is not None and self.nu is not None:
            raise Mismatch(("nu_per_cell",), "give nu or nu_per_cell, not both")

        listed = [profile for profile in self.nu_profiles if isinstance(profile, tuple)]
        for profile in listed:
            suits_cells = self.cells is None or set(self.values_of("cells")) == {len(profile)}
            if not suits_cells or len(profile) > MAX_CELLS:
                count = v.show(self.cells) if self.cells else f"at most {MAX_CELLS:,}"
                remedy = f"give one value for each of {count} cells, or a profile"
                raise Mismatch(("nu_per_cell",), remedy)
        has_lengths = len(listed) > 0 and len(listed) == len(self.nu_profiles)
        if self.cells is None and not has_lengths:
            raise Mismatch(("cells",), "give the number of cells")

        if self.nu_per_cell is not None:
            for key in MAY_BE_NU:
                if "nu" in self.values_of(key):
                    raise Mismatch((key,), "with nu_per_cell, use a number")

    def _check_needs_of_method(self) -> None:
        is_independent_of_start = self.is_stationary and self.baths is not None
        if self.start is None and not is_independent_of_start:
            raise Mismatch(("start",), "add it, such as {kind: equilibrium, temperature: 1}")
        if self.realisations is None and not self.is_theory_alone:
            raise Mismatch(("realisations",), "add it, or set method: exact for theory alone")
        if self.is_stationary and self.histogram:
            raise Mismatch(("histogram",), "a histogram is taken at the last time: add a duration")

    def _check_start_temperature(self) -> None:
        if self.start is None:
            return
        key = ("start", "temperature")
        temperature = self.start.temperature
        lengths = list(self.values_of("cells"))
        if self.cells is None:
            lengths = sorted({len(profile) for profile in self.nu_profiles})
        if isinstance(temperature, tuple) and set(lengths) != {len(temperature)}:
            if len(lengths) > 1:
                raise Mismatch(key, "give one number, or a profile such as {step: [1, 2]}")
            raise Mismatch(
                key,
                f"give one number, or one for each of {lengths[0]} cells, with no decimal commas",
            )
        if temperature == "linear" and self.baths is None:
            raise Mismatch(key, "a linear profile needs baths: give a number")

    def _check_times(self) -> None:
        if self.times is None and self.duration is None and not self.is_stationary:
            raise Mismatch(("duration",), "add it, or give a list of times")
        if self.times is not None:
            for key in GRID_KEYS:
                # Only a key that the user typed conflicts, and not the default of `samples`.
                if key in self.model_fields_set and getattr(self, key) is not None:
                    raise Mismatch((key,), "remove it or set it to null: times takes its place")
        if self.first_time is not None and self.spacing != "log":
            raise Mismatch(("first_time",), "remove it, or add spacing: log")
