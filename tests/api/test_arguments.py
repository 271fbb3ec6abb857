"""Every public function reads an argument as it was plainly meant, or says what to give instead.

`make_right_calls` lists one right call of each function. The tests change one argument at a time.
"""

import datetime
import inspect
import traceback
import warnings
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st

import kmp
from kmp import Chain, Start, plots, theory
from kmp.api.attributes import Quantities, arrays_of
from kmp.run import Run
from kmp.tables.experiment import runs_of

from helpers import stages

CHAIN = Chain([2, 3], baths=(0.5, 1.5))
START = Start.fixed(1)
TIMES = [0.5, 1, 2]

# Groups of arguments that several functions take.
IN_TIME = {"chain": CHAIN, "start": START, "times": TIMES}
SIMULATION = IN_TIME | {"realisations": 9, "seed": 1}
TWO_CELLS = {"energies": [1.0, 2.0], "nu": [1, 2], "rate": 2.0}
MOMENTS = {"nu": [2, 3], "temperature": [1.0, 2.0], "correlation": [[0.1, 0.2], [0.2, 0.3]]}
ONE_CELL = {"chain": Chain([1], baths=(0.5, 1.5))}

pytestmark = pytest.mark.xdist_group("arguments")


@cache
def tables():
    """Two runs that measure everything, so that every kind of figure can draw them."""
    runs = []
    for nu in (2, 3):
        chain = Chain([nu] * 2, baths=(0.5, 1.5))
        run = Run(
            chain,
            START,
            tuple(TIMES),
            seed=1,
            pairs=True,
            histogram=True,
            first_averaged=0,
            higher_moments=True,
        )
        runs.append(stages.joined({"nu": nu}, run, realisations=100))
    return kmp.Tables(runs)


def make_right_calls():
    """The arguments of a right call of each public function, by that function."""
    measured = kmp.simulate(**SIMULATION)
    measured.save("saved.npz")
    law = theory.expand(**IN_TIME, degree=2)
    calls = {
        Chain: {"nu": [2, 3], "baths": [0.5, 1.5], "rate": 2.0, "exchanged": 2},
        Start: {"kind": "fixed", "temperature": [1.0, 2.0]},
        Start.fixed: {"temperature": [1.0, 2.0]},
        Start.equilibrium: {"temperature": 2.0},
        START.temperatures: {"chain": CHAIN},
        kmp.simulate: SIMULATION | {"pairs": True, "average_from": 1.0, "method": "direct"},
        kmp.sample: SIMULATION | {"heat": True},
        kmp.solve: IN_TIME | {"bath_correlation": [0.1, 0.2]},
        kmp.stationary: {"chain": CHAIN, "higher_moments": True},
        kmp.Tables: {"runs": runs_of(tables())},
        kmp.tabulate: {"results": measured},
        kmp.verify: {"results": measured},
        kmp.load: {"folder": "tables"},
        kmp.Measurement.load: {"path": "saved.npz"},
        measured.save: {"path": "again.npz"},
        measured.to_frame: {"table": "cells"},
        theory.relaxation_time: {"chain": CHAIN},
        theory.bilinear_bath_correlation: ONE_CELL,
        theory.bilinear_correlation: ONE_CELL,
        theory.large_nu_gamma: ONE_CELL | {"as_printed": True},
        theory.long_chain_heat_variance_rate: ONE_CELL,
        theory.single_cell_correlation: ONE_CELL | {"times": TIMES},
        theory.stationary_current: ONE_CELL,
        theory.stationary_temperature: ONE_CELL,
        theory.detailed_balance: TWO_CELLS | {"moved": 0.5},
        theory.kernel_density: TWO_CELLS | {"moved": 0.5},
        theory.kernel_moment: TWO_CELLS | {"n": 2},
        theory.dirichlet_density: {"energies": [1.0, 2.0], "nu": [2, 3]},
        theory.gamma_density: {"energy": [1.0, 2.0], "nu": [2, 3], "temperature": 2.0},
        theory.density_to_degree_two: MOMENTS | {"energies": [1.0, 2.0]},
        theory.gamma_from_correlation: MOMENTS,
        theory.laguerre: {"n": 2, "nu": 3, "x": [1.0, 2.0]},
        theory.pair_energy_tail: {"pair_energy": [1.0, 2.0], "temperature": 2.0},
        theory.pair_energy_density: {"pair_energy": [1.0, 2.0], "energy": 3.0, "nu": 3},
        theory.power_in_laguerre_basis: {"power": 2, "nu": 3},
        theory.expand: IN_TIME | {"degree": 2},
        theory.heat_variance: IN_TIME,
        theory.heat_variance_rate: ONE_CELL,
        plots.save: {"figure": plt.figure(figsize=(1, 1)), "path": "a.png", "dpi": 20},
        plots.source_data: {"figure": plots.profile(measured)},
    }
    for method in (law.moment, law.central_moment, law.correlation, law.gamma):
        calls[method] = {"powers": [1, 1]}
    for name in plots.__all__:
        if name not in ("save", "source_data"):
            plot = getattr(plots, name)
            first_parameter = next(iter(inspect.signature(plot).parameters))
            calls[plot] = {first_parameter: tables(), "nu": 2, "baths": [0.5, 1.5]}
    calls[plots.curve] |= {"x": "time", "y": "correlation"}
    return calls


@pytest.fixture(scope="module")
def right_calls(tmp_path_factory):
    """The right calls, in a working directory that has the files which they read."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("arguments"))
        Path("tables").mkdir()
        stages.save_in(tables(), Path("tables"))
        yield make_right_calls()
        plt.close("all")


def is_a_plot(function):
    return "plots" in function.__module__


def is_tried_in_full(function):
    """Drawing is slow, so only two of the functions in `plots` get every wrong argument."""
    return not is_a_plot(function) or function in (plots.curve, plots.save)


def call(function, arguments):
    """Call a function, and return its result as text that can be compared, or None for a plot."""
    keywords = dict(arguments)
    # These are declared as *results and *experiments, so they cannot be passed by name.
    positional = [keywords.pop(name) for name in ("results", "experiments") if name in keywords]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # NumPy warns of an unphysical energy or temperature.
        try:
            result = function(*positional, **keywords)
        finally:
            plt.close("all")
    if is_a_plot(function):
        return None
    if isinstance(result, theory.Expansion):
        return repr(result.moment({0: 1}))
    if isinstance(result, Quantities):
        return repr(arrays_of(result))
    return repr(result)


def refusal(function, arguments):
    """The error that a call raises, which must be a helpful one, or None if the call works."""
    try:
        call(function, arguments)
    except (TypeError, ValueError, OSError) as error:
        assert is_helpful(error), error
        return error
    return None


def is_helpful(error):
    """Whether an error names a file, or else is raised by us and has a remedy."""
    if isinstance(error, OSError) and error.filename:
        return True
    last_frame = traceback.extract_tb(error.__traceback__)[-1]
    is_ours = "kmp" in Path(last_frame.filename).parts and last_frame.line.startswith("raise")
    has_a_remedy = ": " in str(error) or "give" in str(error).lower()
    return is_ours and has_a_remedy


def parameter_names(function, arguments):
    """The names that a function can be given. A plot collects `nu` and the like in **options."""
    declared = inspect.signature(function).parameters
    return sorted({*declared, *arguments} - {"options"})


def test_every_public_function_has_a_right_call(right_calls):
    public_names = {*kmp.__all__, *theory.__all__, *plots.__all__}
    made_only_by_us = {"Measurement", "Solution", "Stationary", "Verification", "Expansion"}
    modules = {"plots", "theory"}
    covered = {function.__name__ for function in right_calls}
    assert public_names - made_only_by_us - modules <= covered


def test_the_right_calls_work(right_calls):
    for function, arguments in right_calls.items():
        assert refusal(function, arguments) is None, function


def test_a_wrong_kind_of_thing_is_refused_everywhere(right_calls):
    mapping = {0: 1, 1: 2}
    all_kinds = [mapping, {1, 2}, pd.DataFrame({1: [1, 2], 2: [1, 2]}), object(), b"\1\2", 1j]
    for function, arguments in right_calls.items():
        wrong_values = all_kinds if is_tried_in_full(function) else [mapping]
        for name in parameter_names(function, arguments):
            for value in wrong_values:
                assert refusal(function, arguments | {name: value}), (function, name, value)


def test_swapped_arguments_are_refused(right_calls):
    for function, arguments in right_calls.items():
        for one in {"chain", "start", "figure", "kind", "tables"} & set(arguments):
            for other in set(arguments) - {one}:
                swapped = arguments | {one: arguments[other], other: arguments[one]}
                assert refusal(function, swapped), (function, one, other)


def other_spellings(value):
    """The same value in other types that a user might hold it in."""
    if value is True:
        return [np.True_]
    if type(value) is int:
        return [np.array(value), np.int32(value), float(value)]
    if type(value) is float:
        return [np.array(value), Fraction(value), Decimal(value)]
    if type(value) is list:
        series_with_falling_index = pd.Series(value, index=range(len(value), 0, -1))
        values_of_a_dict = dict(enumerate(value)).values()
        return [
            tuple(value),
            np.array(value),
            iter(value),
            series_with_falling_index,
            values_of_a_dict,
        ]
    return []


def test_other_spellings_of_a_value_give_the_same_result(right_calls):
    for function, arguments in right_calls.items():
        if is_a_plot(function) and function is not plots.profile:
            continue
        expected = call(function, arguments)
        for name, value in arguments.items():
            for spelling in other_spellings(value):
                result = call(function, arguments | {name: spelling})
                assert result == expected, (function, name, spelling)


ATOMS = st.one_of(
    st.integers(-1, 3),
    st.sampled_from([None, True, 0.5, -0.5, np.nan, np.inf, 1e300, 10**400, "", "nu", "2", "last"]),
    st.sampled_from([CHAIN, START, Chain, len, Path("no/such"), datetime.date(2017, 1, 1), ...]),
    st.sampled_from([np.array(2), np.ones((2, 2)), np.array([]), np.array(["a", "b"]), range(2)]),
    st.sampled_from(
        [np.array([1, 2], "m8[s]"), np.ma.array([1, 2], mask=[0, 1]), pd.Series([1, None])]
    ),
)
ANYTHING = st.recursive(
    ATOMS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.integers(0, 2), inner),
    max_leaves=4,
)


def test_anything_anywhere_works_or_gets_a_short_remedy(right_calls):
    places = []
    for function, arguments in right_calls.items():
        if is_tried_in_full(function):
            places += [(function, name) for name in parameter_names(function, arguments)]

    @settings(max_examples=1500)
    @given(st.integers(0, len(places) - 1), ANYTHING)
    def check(place, value):
        function, name = places[place]
        note(f"{name} of {function.__name__}")
        error = refusal(function, right_calls[function] | {name: value})
        if error is not None:
            assert "\n" not in str(error)
            assert len(str(error)) < 400

    check()
