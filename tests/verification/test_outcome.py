"""The line that a build prints warns of an experiment whose points could not all be judged."""

import re

import numpy as np
import pandas as pd
import pytest

import kmp
from kmp import Chain, Start
from kmp.run import Run
from kmp.verification.agreement import verify
from kmp.verification.outcome import verdict

from helpers import stages

NO_CLAIMS = pd.DataFrame({"verdict": []})
BATHS = (0, 2)
EARLY_TIMES = (0.1, 0.2)


def well_checked_run():
    chain = Chain([16] * 3, baths=(0.5, 1.5), rate=16)
    return kmp.simulate(chain, Start.fixed(0), np.linspace(0, 10, 11), realisations=100, seed=1)


@pytest.mark.parametrize(
    ("run", "advice"),
    [
        (
            Run(
                Chain([64] * 3, BATHS), Start.fixed([9, 0, 1]), EARLY_TIMES, seed=1, histogram=True
            ),
            "probability: use a longer duration",
        ),
        (
            Run(Chain([1] * 9, BATHS), Start.fixed(0), EARLY_TIMES, seed=1, higher_moments=True),
            "kurtosis: use more realisations",
        ),
    ],
    ids=["histogram", "higher_moments"],
)
def test_the_verdict_names_an_experiment_that_is_poorly_checked(run, advice):
    experiments = {
        "sound": kmp.tabulate(well_checked_run()),
        "weak": kmp.Tables([stages.joined({"nu": 1}, run, realisations=50)]),
    }
    passed, line = verdict(verify(experiments), NO_CLAIMS)
    assert passed
    warning = rf"WARNING: \d+% of the values in weak cannot be tested, chiefly those of {advice}"
    assert re.search(warning, line)
    assert line.count("WARNING") == 1


def test_a_run_that_is_well_checked_gets_no_warning():
    assert "WARNING" not in kmp.verify(well_checked_run()).summary
