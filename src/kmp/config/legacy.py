"""How the shipped config.yaml has changed since each release, so that old overlays still work.

An overlay is a user's file that is laid over the shipped config and inherits whatever it does not
set. So a change to the shipped config reaches into overlays that were written before it. Take

    experiments:
      steady_9: {cells: 300}

Release 1 ran this with a duration of 60 and 6 samples. Today's steady_9 has 200 samples, and a
table of the correlations of 300 cells at 200 times is refused as too large. An overlay does not say
which release it was written for. So `kmp.config.overlays` merges it with today's values first. Only
if that config is refused does it fall back on release 1's values.

A new name can do harm too: a user's own experiment would inherit the keys of a shipped one that was
later given the same name. This file records both kinds of change. Its values are text, as they
would be read from a file.
"""

from typing import Any

# The experiments and figures that were first shipped after release 2. If an overlay gives one of
# these every required key, it replaces the shipped one and inherits nothing. Add new names here.
REPLACEABLE = {"both_models_31", "steady_retuned", "long_range_contrast", "retuned_baths"}

# The names that release 2 added. An overlay normally inherits from these. In the fallback to
# release 1, which did not have them, they are treated like the names in `REPLACEABLE`.
ADDED_BY_RELEASE_2 = {
    # Experiments
    "both_models",
    "conductor_steep",
    "steady_modified",
    "steady_lengths",
    "steady_gradients",
    "lopsided_32",
    "lopsided_256",
    "lopsided_2048",
    "driven",
    "noisy_short",
    "noisy_unequal",
    "noisy_long",
    # Figures
    "contrast",
    "modified_baths",
    "size_scaling",
    "gradient_scaling",
    "lopsided",
    "higher_correlations",
    "heat_fluctuations",
}

# Release 2's max_events at `scale: draft`, where today's is lower. An experiment loses an inherited
# `average_from` or `higher_moments` if that alone makes it exceed max_events. That test uses these
# older values, unless the overlay sets max_events, so that old overlays give the same runs.
DRAFT_CAPS_OF_RELEASE_2 = {
    "conductor_3": 2e8,
    "conductor_9": 8e8,
    "conductor_27": 4.2e9,
}

# The keys an experiment could have in release 1. If an overlay gives it others, it has no fallback.
KEYS_OF_RELEASE_1 = {
    "cells",
    "nu",
    "nu_per_cell",
    "baths",
    "rate",
    "start",
    "duration",
    "samples",
    "realisations",
    "max_events",
    "pairs",
    "histogram",
}


def _release_1(
    *,
    duration: str,
    samples: str,
    draft: str = "1e4",
    paper: str = "1e5",
    max_events: str | None = None,
) -> dict[str, Any]:
    """An experiment's keys in release 1. `draft` and `paper` are its realisations at each scale."""
    return {
        "duration": duration,
        "samples": samples,
        "realisations": {"draft": draft, "paper": paper},
        "max_events": max_events,
        "average_from": None,
        "higher_moments": "false",
    }


# For each of today's experiments, the keys that restore what it was in release 1.
AS_IN_RELEASE_1 = {
    "single_cell": _release_1(
        duration="5", samples="100", draft="1e6", paper="1e9", max_events="1e10"
    ),
    "chain": {"realisations": "1e4", "max_events": {"draft": "5e9", "paper": None}},
    "conductor_3": _release_1(duration="1000", samples="5"),
    "conductor_9": _release_1(duration="500", samples="5"),
    "conductor_27": _release_1(duration="2000", samples="5"),
    "conductor_unequal": _release_1(duration="400", samples="5"),
    "steady_9": _release_1(duration="60", samples="6", draft="1e6", paper="6e6"),
    "steady_3": _release_1(duration="12", samples="4", draft="8e5", paper="2e6"),
}
