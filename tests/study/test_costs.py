"""The estimates of a job's time and disk follow the work that it has to do."""

import numpy as np
import pytest

from kmp.simulation import processor
from kmp.simulation.ensemble import simulate_shard
from kmp.study import costs
from kmp.theory import laplace


def test_a_full_shard_takes_over_ten_seconds_and_a_short_one_less(small_plan):
    first, *_, last = small_plan(nu=2**15, realisations=50_000).shards.values()
    assert costs.of_simulating(first).seconds > 10 > costs.of_simulating(last).seconds


def test_the_estimate_is_shorter_with_wider_vectors(small_plan, monkeypatch):
    (shard,) = small_plan(nu=2**10, realisations=100_000).shards.values()
    # The processor is looked up afresh each time, and no environment variable overrides it.
    monkeypatch.setattr(costs, "vector_bits", processor.vector_bits.__wrapped__)
    monkeypatch.setattr(costs, "has_fma", lambda: True)
    monkeypatch.setattr(processor.os, "getenv", {}.get)

    def seconds_on_amd(family, model, extensions=()):
        text = f"vendor_id\t: AuthenticAMD\ncpu family\t: {family}\nmodel\t\t: {model}\n"
        monkeypatch.setattr(processor, "_description", lambda: text)
        monkeypatch.setattr(processor, "_extensions", lambda: set(extensions))
        return costs.of_simulating(shard).seconds

    zen_1 = seconds_on_amd(family=23, model=1)  # 128 bits
    zen_2 = seconds_on_amd(family=23, model=49)  # 256 bits
    zen_3 = seconds_on_amd(family=25, model=1)  # 256 bits
    zen_4 = seconds_on_amd(family=25, model=17, extensions=["X86_V4"])  # 512 bits
    assert zen_1 > 1.5 * zen_2 > 1.5**2 * zen_4
    assert zen_3 == zen_2


@pytest.mark.parametrize("span", [1, 50, 100, 101, 1e4, 1e7])
def test_the_estimate_counts_the_solvers_contours(span):
    times = np.unique(np.geomspace(1, span, 200))
    contours = []

    def transform(z):
        contours.append(z)
        return 1 / z[:, None]

    laplace.invert(transform, times, out=np.zeros((len(times), 1)), numbers_per_node=1)
    assert costs.contours(times.tolist()) == len(contours)


@pytest.mark.parametrize(("cells", "higher_moments"), [(100, False), (20, True)])
def test_the_estimate_for_solving_grows_with_the_span_of_the_times(
    small_plan, cells, higher_moments
):
    keys = {"cells": cells, "higher_moments": higher_moments, "duration": 1000}
    narrow = costs.of_job("solve", small_plan(**keys), "trial")
    wide = costs.of_job("solve", small_plan(**keys, spacing="log", first_time=1e-9), "trial")
    assert wide.seconds > 1.5 * narrow.seconds


@pytest.mark.parametrize("keys", [{}, {"cells": 30, "pairs": True}, {"higher_moments": True}])
def test_a_shard_fits_the_disk_that_its_job_asks_for(small_plan, tmp_path, keys):
    (shard,) = small_plan(**keys, realisations=64, samples=400).shards.values()
    path = tmp_path / "shard.npz"
    shard.write(path, simulate_shard(shard.run, shard.realisations))
    bytes_asked = 1e6 * costs.disk_to_ask(shard)
    assert path.stat().st_size < bytes_asked < 2e8
