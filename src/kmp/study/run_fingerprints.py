"""The fingerprint (a hash) that records which runs a file was made from.

Users' folders hold fingerprints from earlier releases. If the same runs now hashed differently,
valid files would look out of date, and the target `prune` would remove them. So keep the hashed
text as it is: the keys below, and the names of the fields of `Run`, `Chain`, `Start` and `Figure`.
"""

from collections.abc import Iterable
from typing import Any

from pydantic_core import to_json

from kmp._util.fingerprint import fingerprint
from kmp.run import PlannedRun
from kmp.simulation import stream


def fingerprint_of_runs(experiments: Iterable[Iterable[PlannedRun]], settings: object) -> str:
    """Hash the runs, the simulation's version (its *stream*), and any figure's `settings`."""
    runs = [[_as_recorded(planned) for planned in experiment] for experiment in experiments]
    return fingerprint(to_json((runs, stream.current_stream(), settings)).decode())


def _as_recorded(planned: PlannedRun) -> dict[str, Any]:
    return {
        "key": planned.parameters,
        "run": planned.run,
        "realisations": planned.realisations,
        "requested": planned.requested,
    }
