"""Tables for the tests of the figures to draw."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import kmp
from kmp.study.plan import read_plan

from helpers.stages import write_tables
from helpers.studies import small, write_config


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture
def build(tmp_path):
    """A function that builds a small experiment with some keys changed, through the files.

    It returns the planned runs and their tables.
    """

    def build_experiment(**keys):
        usual = {"nu": [1, 8], "pairs": True, "histogram": True, "average_from": 0}
        config = small({"build": ["trial"]}, **(usual | keys))
        runs = read_plan([write_config(tmp_path, config)]).experiments["trial"]
        write_tables(runs, tmp_path)
        return runs, kmp.load(tmp_path)

    return build_experiment


@pytest.fixture(scope="session")
def sweep():
    """Measured tables of 2 and of 4 cells, with the left bath at 1 and the right at 2, 3 or 5."""
    chains = [
        kmp.Chain([2] * cells, baths=(1, right), rate=2) for cells in (2, 4) for right in (2, 3, 5)
    ]
    start = kmp.Start.fixed(1)
    times = np.linspace(0, 90, 31)
    options = {"realisations": 20_000, "seed": 1, "pairs": True, "average_from": 30}
    return kmp.tabulate([kmp.simulate(chain, start, times, **options) for chain in chains])
