"""A grid of overlays, and what a release's own code made of each.

In a release's checkout, with its `src` on the path, this prints that release's `overlays.json`.
"""

import hashlib
import json
from pathlib import Path
from tempfile import TemporaryDirectory

OWN = {
    **{"cells": 4, "nu": 2, "baths": [1, 2], "rate": 1, "duration": 50, "realisations": 1000},
    "start": {"kind": "fixed", "temperature": 1},
}
UNEQUAL = {key: value for key, value in OWN.items() if key not in ("cells", "nu")}
UNEQUAL |= {"nu_per_cell": [1, 3], "baths": None}
FIGURE = {"kind": "profile", "experiment": "chain", "nu": 4}
FIRST = {  # release 1's experiments, and a figure of each
    **{"single_cell": "fig1", "chain": "fig3", "steady_9": "pair_correlations"},
    **dict.fromkeys(("conductor_3", "conductor_9", "conductor_27"), "conductivity"),
    **{"conductor_unequal": "conductivity", "steady_3": "exchange_energies"},
}
EDITS = [
    *({"cells": count, "nu": [1, 16]} for count in (1, 15, 40, 300)),
    *({"cells": count} for count in (2, 12, 40, 1000)),
    *({"nu": nu} for nu in (3, 10**5, 2**24)),
    {"cells": 200, "nu": 2**24, "rate": 1},
    {"nu_per_cell": [1, 4000, 2], "rate": 2},
    *({"baths": baths} for baths in ([2, 1], [0, 0], None)),
    {"cells": 1, "nu": 2, "baths": None},
    *({"duration": time} for time in (0.5, 200, 1e6)),
    *({"samples": count} for count in (1, 3, 20_000)),
    *({"realisations": count} for count in (2, 5, 1e6, 1e10)),
    *({"max_events": cap} for cap in (1e4, 1e6, 1e8, None)),
    {"pairs": False, "histogram": True},
    {"start": {"kind": "fixed", "temperature": 0}},
    {"method": "exact"},
    {"exchanged": 1, "average_from": None, "times": [1, 2]},
]
LATER = [
    *("both_models", "conductor_steep", "steady_modified", "steady_lengths", "steady_gradients"),
    *("lopsided_32", "lopsided_2048", "driven", "noisy_short", "noisy_unequal", "noisy_long"),
    *("contrast", "modified_baths", "size_scaling", "lopsided", "higher_correlations"),
    *("heat_fluctuations", "Driven", "both_models_31", "steady_retuned", "long_range_contrast"),
    *("retuned_baths", "Retuned_Baths"),
]


def with_name(name):
    """Overlays whose author thinks that this name is free."""
    for keys in (OWN, UNEQUAL):
        yield {"build": [name, "conductivity"], "experiments": {name: keys}}
        yield {"experiments": {name: keys}}
    yield {"build": [name], "figures": {name: FIGURE}}
    yield {"figures": {name: FIGURE}}
    yield {"experiments": {name: None}, "figures": {name: None}}


def grid():
    for name, figure in FIRST.items():
        for keys in EDITS:
            for build in (name, figure):
                yield {"build": [build], "experiments": {name: keys}}
    for name in LATER:
        yield from with_name(name)
    for name in LATER[:11]:
        for keys in EDITS[::3]:
            yield {"build": [name], "experiments": {name: keys}}
    for name in dict.fromkeys([*FIRST.values(), "fig2", "correlation_decay"]):
        for keys in ({"nu": 16}, {"nu": 8}, {"nu": [1, 16]}, {"cell": 0}, {"title": "Mine"}):
            yield {"build": [name], "figures": {name: keys}}
        for keys in ({"experiment": "steady_3"}, {"kind": "spread"}, {"kind": "overview"}):
            yield {"build": [name], "figures": {name: keys}}


def digests(plan):
    """For each experiment, of all that names its runs' shards. The counts may be tuned."""

    def named(run):
        averaged, higher = getattr(run, "first_averaged", None), getattr(run, "higher_moments", 0)
        return run.key, run.pairs, run.histogram, averaged, bool(higher)

    return {
        name: hashlib.sha256(repr([named(each.run) for each in runs]).encode()).hexdigest()[:6]
        for name, runs in plan.experiments.items()
    }


if __name__ == "__main__":
    try:
        from kmp.study.config import read_plan
    except ImportError:
        from kmp.study.plan import read_plan

    found = []
    with TemporaryDirectory() as folder:
        for overlay in grid():
            (path := Path(folder, "overlay.json")).write_text(json.dumps(overlay))
            try:
                found.append(digests(read_plan([Path("config.yaml"), path])))
            except Exception as error:
                assert type(error).__name__ == "StudyError", (overlay, error)
                found.append(None)
    print("[\n" + ",\n".join(map(json.dumps, found)) + "\n]")
