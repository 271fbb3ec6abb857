"""The command `kmp spot-check`: simulate a random few reused shards again, and compare the bits.

A *shard* is a file of sums over some of a run's realisations. A build that reuses shards takes on
trust that the simulation made them. This is the test of that trust. It writes nothing in the study.
"""

import math
import random
import sys
import time
from collections.abc import Iterator

from kmp._util.errors import StudyError
from kmp.parameters import parameters_in_words
from kmp.simulation.work import task_size
from kmp.study import costs, published
from kmp.study.machine import usable_cores
from kmp.study.plan import Plan
from kmp.study.reuse import Copy, Reuse
from kmp.study.shards import Shard, shards_of


def spot_check(plan: Plan, reuse: Reuse, *, seconds: float, count: int | None) -> Iterator[str]:
    """Check shards in a random order, and yield the lines to print as they come.

    With a `count`, that many are checked. Otherwise one is always checked, so that even the slowest
    has a chance, and then any others that fit into what is left of `seconds`.

    Raises:
        StudyError: If there is nothing to check, or if a shard is damaged or comes out differently.
    """
    began = time.monotonic()
    copies = _copies_to_choose_from(plan, reuse)
    descriptions = _descriptions(plan)
    shuffled = random.sample(list(copies), k=len(copies))
    yield (
        f"Simulating a random sample of the {len(copies):,} reused shards (batches of "
        "realisations) again, to compare them with their files."
    )

    # This import loads numba, which is slow. So it comes after the checks of the config.
    from kmp.simulation.ensemble import simulate_shard

    checked = 0
    for shard in shuffled[:count]:
        seconds_left = seconds - (time.monotonic() - began)
        if count is None and checked > 0 and _expected_seconds(shard) > seconds_left:
            continue
        sums = simulate_shard(
            shard.run, shard.realisations, usable_cores(), progress=sys.stderr.isatty()
        )
        if published.checksum(sums) != copies[shard].checksum:
            raise StudyError(
                f"the spot check FAILED: simulating {descriptions[shard]} does not give the "
                f"numbers in {copies[shard].path}. Do not rely on that folder. Please report this, "
                "with the model of your processor."
            )
        checked += 1
        yield f"  Identical to the last bit: {descriptions[shard]}."

    verdict = f"Spot check passed: {checked:,} of {len(copies):,} shards were simulated again."
    if checked < len(copies):
        verdict += " Run it again for another sample."
    yield verdict


def _copies_to_choose_from(plan: Plan, reuse: Reuse) -> dict[Shard, Copy]:
    """The plan's shards that the folders hold, even those that the study has simulated itself."""
    if not plan.config.reuse:
        raise StudyError(
            "this config has no key `reuse`, so there is nothing to check. Name a config file "
            "that has one, such as examples/published.yaml."
        )
    copies = {}
    for shard in plan.shards.values():
        if faults := reuse.faults(shard):
            raise StudyError(f"the spot check FAILED: {faults[0]}. Get a new copy of that file.")
        if copy := reuse.copy_of(shard):
            copies[shard] = copy
    if not copies:
        raise StudyError(
            f"none of this config's shards is in {', '.join(plan.config.reuse)}, so there is "
            "nothing to check. Give the config and the scale that they were simulated with."
        )
    return copies


def _descriptions(plan: Plan) -> dict[Shard, str]:
    """Words for each shard, such as "chain at ν = 64, realisations 0 to 9,999"."""
    descriptions = {}
    for experiment, runs in plan.experiments.items():
        for planned in runs:
            parameters = parameters_in_words(planned.parameters)
            run = f"{experiment} at {parameters}" if parameters else experiment
            for shard in shards_of(planned):
                first = shard.realisations[0]
                last = shard.realisations[-1]
                descriptions[shard] = f"{run}, realisations {first:,} to {last:,}"
    return descriptions


def _expected_seconds(shard: Shard) -> float:
    """How long a shard takes here. The cores share its *tasks*, each one call of the simulation."""
    tasks = math.ceil(len(shard.realisations) / task_size(shard.run))
    busy_cores = min(usable_cores(), tasks)
    return costs.seconds_on(cores=1, jobs=[costs.of_simulating(shard)]) / busy_cores
