"""The table claims.csv, which compares simulated numbers with what the paper says.

A *statement* is one thing that the paper says, or that we add. A *claim* is one simulated number
that measures it. A claim's row has the measured value, the stated value, and a verdict on their
agreement. Whether the statement is true is decided in `findings.py`, without any simulation.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kmp.parameters import Parameters
from kmp.statements.evidence import Claim, Figure, FigureData
from kmp.statements.findings import STATEMENTS
from kmp.tables.experiment import Tables, runs_of
from kmp.tables.runs import RunTables, simulated
from kmp.verification.agreement import limit_for, with_parameters_grouped
from kmp.verification.tolerances import judge

# A stated value is often a limit, in time or in nu. The *gap* is the distance from that limit to
# the exact value at the simulated time and nu. The limit is reached if the gap is below both of
# the next two. A claim's *scale* is its typical size, by default the size of the limit.
_SMALL_GAP = 0.05  # as a share of the claim's scale
_UNSEEN_GAP = 2  # in standard errors
_ROUNDING = 1e-9  # as a share of the scale, added to _UNSEEN_GAP in case the error is 0

_COLUMNS = (
    "figure",
    "experiment",
    "nu",
    "equation",
    "claim",
    "expected",
    "measured",
    "error",
    "exact",
    "deviation",
    "verdict",
    "deviation_from_exact",
    "gap",
    "statement",
    "name",
)


class _Name(NamedTuple):
    """The parts of a claim's name, such as conductivity/bond/conductor_9/nu=16,bond=4."""

    figure: str
    claim: str
    experiment: str  # empty if the name leaves it out
    parameters: Parameters  # the runs' parameters, and then the cell, the bond or the two cells

    def text(self, *, all_digits: bool) -> str:
        settings = ",".join(
            f"{name}={_value_in_name(value, all_digits=all_digits)}"
            for name, value in self.parameters.items()
            if value is not None
        )
        parts = [self.figure, self.claim, self.experiment, settings]
        return "/".join(part for part in parts if part)


def claims(figures: Mapping[str, Figure], experiments: Mapping[str, Tables]) -> pd.DataFrame:
    """Make the table of all the claims that these figures' simulated runs give."""
    max_score = limit_for(experiments.values())  # about 6, as in a test at six sigma
    # This gives each of a run's measured values its tolerance.
    judged = cache(lambda run: judge(run, max_score))
    rows = []
    names = []
    for figure_name, figure in figures.items():
        experiment_of = _experiment_of_each_run(figure, experiments)
        data = FigureData(
            kind=figure.kind,
            runs=simulated(experiment_of),
            cell_option=figure.cell,
            partner_option=figure.partner,
            judged=judged,
        )
        for statement_name, claim in _claims_of_figure(data):
            parameters = _shared_parameters(claim.runs)
            experiment = experiment_of[claim.runs[-1]]
            origin = {"figure": figure_name, "experiment": experiment, "statement": statement_name}
            blank_row = dict.fromkeys(_COLUMNS)  # This sets the order of the columns.
            rows.append(blank_row | origin | _columns(claim, max_score) | parameters)

            is_of_one_experiment = all(experiment_of[run] == experiment for run in claim.runs)
            name_has_experiment = figure.takes_many_experiments and is_of_one_experiment
            experiment_in_name = experiment if name_has_experiment else ""
            settings = {**parameters, **claim.place}
            names.append(_Name(figure_name, claim.name, experiment_in_name, settings))

    for row, name in zip(rows, _distinct_texts(names), strict=True):
        row["name"] = name
    table = pd.DataFrame(rows) if rows else pd.DataFrame(columns=_COLUMNS)
    return with_parameters_grouped(table)


def _experiment_of_each_run(
    figure: Figure, experiments: Mapping[str, Tables]
) -> dict[RunTables, str]:
    """The runs that a figure's claims may rest on, each with the name of its experiment."""
    return {
        run: experiment
        for experiment in figure.experiment
        for run in figure.matching_runs(runs_of(experiments[experiment]))
    }


def _claims_of_figure(data: FigureData) -> Iterator[tuple[str, Claim]]:
    """Each claim that a figure's runs give, with the name of its statement."""
    for statement in STATEMENTS.values():
        if data.kind in statement.kinds:
            for claim in statement.evidence(data):
                yield statement.name, claim


def _shared_parameters(runs: Sequence[RunTables]) -> Parameters:
    return {
        name: value
        for name, value in runs[0].parameters.items()
        if all(run.parameters.get(name) == value for run in runs)
    }


def _distinct_texts(names: Sequence[_Name]) -> Iterator[str]:
    """The names as text. Their numbers have six digits, unless two names would then be alike."""
    short_texts = [name.text(all_digits=False) for name in names]
    uses = Counter(short_texts)
    for name, short_text in zip(names, short_texts, strict=True):
        yield short_text if uses[short_text] == 1 else name.text(all_digits=True)


def _value_in_name(value: Any, *, all_digits: bool) -> str:
    if not isinstance(value, float):
        return str(value)
    six_digits = f"{value:g}"
    if all_digits and float(six_digits) != value:
        return str(value)
    return six_digits


def _columns(claim: Claim, max_score: float) -> dict[str, Any]:
    """The columns that say what a claim measures, and how it came out."""
    measured, error, exact = map(float, claim.measurement.values)
    sigma = np.nan if error == 0 else error  # If the error is 0, the deviations are left blank.
    return {
        "equation": claim.equation,
        "claim": claim.text,
        "expected": claim.expected,
        "measured": measured,
        "error": error,
        "exact": exact,
        "deviation": (measured - claim.expected) / sigma,
        "verdict": _verdict(claim, max_score),
        "deviation_from_exact": (measured - exact) / sigma,
        "gap": exact - claim.expected,
    }


def _verdict(claim: Claim, max_score: float) -> str:
    """Whether a measurement agrees with its stated value, in words.

    It is excluded beyond `max_score` tolerances, each a standard error widened for heavy tails. It
    agrees within as many plain errors, and between the two it is too noisy. If the stated value is
    known to be wrong, the gap here is from `claim.right_value`, unlike the table's column `gap`.
    """
    measured, error, exact = claim.measurement.values
    right_value = claim.expected if claim.right_value is None else claim.right_value
    scale = abs(right_value) if claim.scale is None or claim.scale == 0 else claim.scale
    gap = abs(exact - right_value)
    distance = abs(measured - claim.expected)
    allowance = max_score * claim.measurement.tolerance

    if np.isnan(measured) and np.isinf(allowance):  # The claim is of a fit, and there was none.
        return "too noisy"
    if gap > _SMALL_GAP * scale:
        return "limit not reached"
    if not np.isfinite(allowance):
        return "too noisy"
    if distance > allowance + gap:
        return claim.if_excluded  # "disagrees" by default
    if claim.right_value is not None:  # The stated value is wrong, but could not be ruled out.
        return "too noisy"
    if gap > _UNSEEN_GAP * error + _ROUNDING * scale:
        return "limit not reached"

    # A value that passes only because its tolerance is wider than its error is no agreement.
    is_beyond_its_error = error > 0 and distance > max_score * error
    is_precise_enough = allowance < scale
    if is_precise_enough and not is_beyond_its_error:
        return "agrees"
    return "too noisy"
