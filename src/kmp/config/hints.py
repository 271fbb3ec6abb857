"""The remedy for a word that a config does not know, be it a key or a value.

A wrong hint is worse than none, because the config may then be accepted with another meaning. So a
word is first looked up among those that physicists use for our keys. Only then is it taken for a
misspelling, and only if it is very close to one of the choices.
"""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple


class _Synonyms(NamedTuple):
    """Words that people type for one of ours, and the hint for them."""

    typed: str  # in lower case, and separated by spaces
    where_offered: str  # The hint applies only where this word is among the choices.
    hint: str


# If a word is in several rows, the first that applies is taken.
_SYNONYMS = (
    # The chain
    _Synonyms("n", "cells", "use cells, which is the paper's N + 1"),
    _Synonyms("l length sites n_cells size", "nu_per_cell", "use cells, the length of the chain"),
    _Synonyms("l length sites n_cells", "cells", "use cells, the length of the chain"),
    _Synonyms("ν v mu", "nu", "use nu, which is half the degrees of freedom of a cell"),
    _Synonyms("dof degrees_of_freedom", "nu", "use nu, which is half the degrees of freedom"),
    _Synonyms("tau τ", "rate", "use rate, which is the paper's 1/τ"),
    _Synonyms("k", "exchanged", "use exchanged, the pairs that each side brings to an exchange"),
    _Synonyms("beta β betas", "baths", "use baths, which are temperatures: the paper's 1/β"),
    _Synonyms("beta β", "temperature", "use temperature, which is the paper's 1/β"),
    _Synonyms("dt delta_t gradient", "bath_difference", "use bath_difference"),
    _Synonyms(
        "temperature temperatures t_left t_right left_bath right_bath bath_difference",
        "start",
        "give the baths' temperatures as baths: [left, right], and the cells' under start",
    ),
    _Synonyms("correlation correlations", "pairs", "use pairs: true for those between two cells"),
    # Times and counts
    _Synonyms("t", "duration", "use baths for the temperatures, or duration for the time"),
    _Synonyms("time t_max tmax t_end", "duration", "use duration, or times for a list of them"),
    _Synonyms(
        "dt time_step timestep",
        "samples",
        "the process has no time step: use samples to set how often it is measured",
    ),
    _Synonyms("steps n_steps", "samples", "use samples, the number of sample times after 0"),
    _Synonyms("burn_in burnin warmup transient", "average_from", "use average_from"),
    _Synonyms("runs trials replicas repeats trajectories", "realisations", "use realisations"),
    _Synonyms("events", "max_events", "use realisations, or max_events to cap their events"),
    # Quantities
    _Synonyms("variance var", "spread", "use spread, which is the square root of the variance"),
    _Synonyms("std sd sigma standard_deviation", "spread", "use spread"),
    _Synonyms("energy mean t", "spread", "use temperature, which is the mean of energy/ν"),
    _Synonyms("gamma covariance", "spread", "use correlation, which is the paper's γ̃"),
    _Synonyms("flux j", "current", "use current"),
    _Synonyms("kappa", "conductivity", "use conductivity"),
    _Synonyms("t", "time", "use time"),
    # Figures
    _Synonyms("csv txt dat xlsx", "pdf", "every figure's data is written to figures/data anyway"),
    _Synonyms("jpg jpeg", "png", "use png or tiff"),
    _Synonyms("ps", "eps", "use eps"),
    _Synonyms("cmap colourmap colour_map palette", "colours", "use colours"),
    _Synonyms("figsize width height", "size", "use size: [width, height], in inches"),
    _Synonyms("font", "font_size", "use font_size, or set font.family in a style file"),
    _Synonyms("latex usetex tex", "mathtext", "use mathtext: true"),
)

# The least similarity, from 0 to 1, at which one word counts as a misspelling of another. Two
# letters swapped in a word of four give 0.75. "N" and "nu" have 0.67, as do "csv" and "svg".
_MISSPELLING = 0.7


class UnknownWord(ValueError):
    """A word is not among the choices. The message is the remedy."""

    def __init__(self, typed: str, choices: Iterable[str]) -> None:
        self.choices = list(choices)
        super().__init__(suggest(typed, self.choices))


def suggest(typed: str, choices: Iterable[str]) -> str:
    """The remedy for an unknown word: what was probably meant, or else a list of the choices."""
    choices = list(choices)
    return by_meaning(typed, choices) or by_spelling(typed, choices)


def by_meaning(typed: str, choices: list[str]) -> str | None:
    """The hint for a word that is a synonym of one of the choices, or None."""
    for synonyms in _SYNONYMS:
        if typed.lower() in synonyms.typed.split() and synonyms.where_offered in choices:
            return synonyms.hint
    return None


def by_spelling(typed: str, choices: Iterable[str]) -> str:
    """A question about the choice that is spelt most alike, or else a list of the choices."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(typed.lower(), by_lower_case, n=1, cutoff=_MISSPELLING)
    if nearest:
        return f"did you mean {by_lower_case[nearest[0]]}?"
    return f"use one of {', '.join(by_lower_case.values())}"
