"""The fingerprint (a hash) that records which runs a file was made from.

Records from earlier releases hold such fingerprints. If one changed, files that are still right
would count as made from other settings, and `prune` would remove them. So the text that is hashed
must stay as it is. That includes the names of the fields of `Run`, `Chain`, `Start` and `Figure`.
"""

from collections.abc import Iterable
from typing import Any

from pydantic_core import to_json

from kmp._util.fingerprint import fingerprint
from kmp.run import PlannedRun
from kmp.simulation import stream


def fingerprint_of_runs(experiments: Iterable[Iterable[PlannedRun]], settings: object) -> str:
    """Hash these experiments' runs, the version of the simulation's numbers, and `settings`."""
    runs = [[_as_recorded(planned) for planned in experiment] for experiment in experiments]
    return fingerprint(to_json((runs, stream.current_stream(), settings)).decode())


def _as_recorded(planned: PlannedRun) -> dict[str, Any]:
    return {
        "key": planned.parameters,
        "run": planned.run,
        "realisations": planned.realisations,
        "requested": planned.requested,
    }
