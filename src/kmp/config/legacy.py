"""What the shipped config has gained since each release, which old overlays know nothing of."""

from typing import Any

# An overlay that defines one of these names in full has made its own, and inherits nothing.
# Every name that the shipped config gains goes here.
REPLACEABLE = {"both_models_31", "steady_retuned", "long_range_contrast", "retuned_baths"}

# Release 2 merged an overlay into these, and that meaning stays wherever it can be planned.
ADDED_BY_RELEASE_2 = {
    *("both_models", "conductor_steep", "steady_modified", "steady_lengths", "steady_gradients"),
    *("lopsided_32", "lopsided_256", "lopsided_2048", "driven"),
    *("noisy_short", "noisy_unequal", "noisy_long"),
    *("contrast", "modified_baths", "size_scaling", "gradient_scaling", "lopsided"),
    *("higher_correlations", "heat_fluctuations"),
}
# Whether an overlay leaves room for an inherited average is still judged by these.
DRAFT_CAPS_OF_RELEASE_2 = {
    "conductor_3": 2e8,
    "conductor_9": 8e8,
    "conductor_27": 4.2e9,
}
KEYS_OF_RELEASE_1 = {
    *("cells", "nu", "nu_per_cell", "baths", "rate", "start", "duration", "samples"),
    *("realisations", "max_events", "pairs", "histogram"),
}


def _first(duration: str, samples: str, draft: str = "1e4", paper: str = "1e5") -> dict[str, Any]:
    counts = {"realisations": {"draft": draft, "paper": paper}, "max_events": None}
    extras = {"average_from": None, "higher_moments": "false"}
    return {"duration": duration, "samples": samples} | counts | extras


# Release 1's values, where they differ from today's.
AS_IN_RELEASE_1 = {
    "single_cell": _first("5", "100", "1e6", "1e9") | {"max_events": "1e10"},
    "chain": {"realisations": "1e4", "max_events": {"draft": "5e9", "paper": None}},
    "conductor_3": _first("1000", "5"),
    "conductor_9": _first("500", "5"),
    "conductor_27": _first("2000", "5"),
    "conductor_unequal": _first("400", "5"),
    "steady_9": _first("60", "6", "1e6", "6e6"),
    "steady_3": _first("12", "4", "8e5", "2e6"),
}
