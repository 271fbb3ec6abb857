"""Every public function reads an argument as it was plainly meant, or says what to give instead."""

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
from kmp.run import Run
from kmp.tables.experiment import runs_of

from helpers import stages

CHAIN, START, TIMES = Chain([2, 3], (0.5, 1.5)), Start.fixed(1), [0.5, 1, 2]
RUN, COUNTS = {"chain": CHAIN, "start": START, "times": TIMES}, {"realisations": 9, "seed": 1}
PAIR = {"energies": [1.0, 2.0], "nu": [1, 2], "rate": 2.0}
CELLS = {"nu": [2, 3], "temperature": [1.0, 2.0], "correlation": [[0.1, 0.2], [0.2, 0.3]]}
ONE = {"chain": Chain([1], (0.5, 1.5))}

pytestmark = pytest.mark.xdist_group("arguments")


@cache
def tables():
    chains = [Chain([nu] * 2, (0.5, 1.5)) for nu in (2, 3)]
    runs = [Run(chain, START, tuple(TIMES), 1, True, True, 0, True) for chain in chains]
    return kmp.Tables(stages.joined({"nu": run.chain.nu[0]}, run, 100) for run in runs)


def calls():
    """A right call of each public function."""
    measured, law = kmp.simulate(**RUN, **COUNTS), theory.expand(**RUN, degree=2)
    measured.save("saved.npz")
    found = {
        Chain: {"nu": [2, 3], "baths": [0.5, 1.5], "rate": 2.0, "exchanged": 2},
        Start: {"kind": "fixed", "temperature": [1.0, 2.0]},
        Start.fixed: {"temperature": [1.0, 2.0]},
        Start.equilibrium: {"temperature": 2.0},
        START.temperatures: {"chain": CHAIN},
        kmp.simulate: RUN | COUNTS | {"pairs": True, "average_from": 1.0, "method": "direct"},
        kmp.sample: RUN | COUNTS | {"heat": True},
        kmp.solve: RUN | {"bath_correlation": [0.1, 0.2]},
        kmp.stationary: {"chain": CHAIN, "higher_moments": True},
        kmp.Tables: {"runs": runs_of(tables())},
        kmp.tabulate: {"results": measured},
        kmp.verify: {"results": measured},
        kmp.load: {"folder": "tables"},
        kmp.Measurement.load: {"path": "saved.npz"},
        measured.save: {"path": "again.npz"},
        measured.to_frame: {"table": "cells"},
        theory.relaxation_time: {"chain": CHAIN},
        theory.bilinear_bath_correlation: ONE,
        theory.bilinear_correlation: ONE,
        theory.large_nu_gamma: ONE | {"as_printed": True},
        theory.long_chain_heat_variance_rate: ONE,
        theory.single_cell_correlation: ONE | {"times": TIMES},
        theory.stationary_current: ONE,
        theory.stationary_temperature: ONE,
        theory.detailed_balance: PAIR | {"moved": 0.5},
        theory.kernel_density: PAIR | {"moved": 0.5},
        theory.kernel_moment: PAIR | {"n": 2},
        theory.dirichlet_density: {"energies": [1.0, 2.0], "nu": [2, 3]},
        theory.gamma_density: {"energy": [1.0, 2.0], "nu": [2, 3], "temperature": 2.0},
        theory.density_to_degree_two: CELLS | {"energies": [1.0, 2.0]},
        theory.gamma_from_correlation: CELLS,
        theory.laguerre: {"n": 2, "nu": 3, "x": [1.0, 2.0]},
        theory.pair_energy_tail: {"pair_energy": [1.0, 2.0], "temperature": 2.0},
        theory.pair_energy_density: {"pair_energy": [1.0, 2.0], "energy": 3.0, "nu": 3},
        theory.power_in_laguerre_basis: {"power": 2, "nu": 3},
        theory.expand: RUN | {"degree": 2},
        theory.heat_variance: RUN,
        theory.heat_variance_rate: ONE,
        plots.save: {"figure": plt.figure(figsize=(1, 1)), "path": "a.png", "dpi": 20},
    }
    for method in (law.moment, law.central_moment, law.correlation, law.gamma):
        found[method] = {"powers": [1, 1]}
    for kind in (getattr(plots, name) for name in plots.__all__ if name != "save"):
        first = next(iter(inspect.signature(kind).parameters))
        found[kind] = {first: tables(), "nu": 2, "baths": [0.5, 1.5]}
    found[plots.curve] |= {"x": "time", "y": "correlation"}
    return found


@pytest.fixture(scope="module")
def public(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("arguments"))
        Path("tables").mkdir()
        stages.save(tables(), {k: Path("tables", v) for k, v in stages.table_files().items()})
        yield calls()
        plt.close("all")


def call(function, arguments):
    """As something comparable."""
    arguments = dict(arguments)
    many = [arguments.pop(name) for name in ("results", "experiments") if name in arguments]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # NumPy's, of an energy or temperature that is not physical
        try:
            result = function(*many, **arguments)
        finally:
            plt.close("all")
    if isinstance(result, theory.Expansion):
        return repr(result.moment({0: 1}))
    return repr(getattr(result, "_values", result)) if "plots" not in function.__module__ else None


def refusal(function, arguments):
    """None if the call works. A refusal is raised by us, and has a remedy after a colon."""
    try:
        call(function, arguments)
    except (TypeError, ValueError, OSError) as error:
        *_, last = traceback.extract_tb(error.__traceback__)
        is_ours = "kmp" in Path(last.filename).parts and last.line.startswith("raise")
        is_of_a_file = isinstance(error, OSError) and error.filename
        assert is_of_a_file or (is_ours and (": " in str(error) or "give" in str(error).lower())), (
            error
        )
        return error
    return None


def parameters(function, arguments):
    named = inspect.signature(function).parameters
    return sorted({*named, *arguments} - {"pick"})


def test_these_are_all_the_public_functions(public):
    made_by_us = {"Measurement", "Solution", "Stationary", "Verification", "Expansion"}
    names = {*kmp.__all__, *theory.__all__, *plots.__all__} - made_by_us - {"plots", "theory"}
    assert names <= {function.__name__ for function in public}
    for function, arguments in public.items():
        assert refusal(function, arguments) is None, function


def test_mappings_sets_frames_and_strangers_are_refused_everywhere(public):
    strangers = {0: 1, 1: 2}, {1, 2}, pd.DataFrame({1: [1, 2], 2: [1, 2]}), object(), b"\1\2", 1j
    for function, arguments in public.items():
        for name in parameters(function, arguments):
            is_quick = "plots" not in function.__module__ or function in (plots.curve, plots.save)
            for stranger in strangers if is_quick else strangers[:1]:
                assert refusal(function, arguments | {name: stranger}), (function, name, stranger)


def test_swapped_arguments_are_refused(public):
    for function, arguments in public.items():
        for one in {"chain", "start", "figure", "kind", "tables"} & set(arguments):
            for other in set(arguments) - {one}:
                swapped = arguments | {one: arguments[other], other: arguments[one]}
                assert refusal(function, swapped), (function, one, other)


def test_other_spellings_of_a_value_give_the_same_result(public):
    def series(values):
        return pd.Series(values, index=range(len(values), 0, -1))

    of_lists = tuple, np.array, iter, series, lambda values: dict(enumerate(values)).values()
    spellings = {
        list: of_lists,
        float: (np.array, Fraction, Decimal),
        int: (np.array, np.int32, float),
    }
    for function, arguments in public.items():
        if "plots" not in function.__module__ or function is plots.profile:
            expected = call(function, arguments)
            for name, value in arguments.items():
                for spell in spellings.get(type(value), [np.bool_] * (value is True)):
                    found = call(function, arguments | {name: spell(value)})
                    assert found == expected, (function, name, spell)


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


def test_anything_anywhere_works_or_gets_a_remedy(public):
    functions = [f for f in public if "plots" not in f.__module__ or f in (plots.curve, plots.save)]
    places = [(f, name) for f in functions for name in parameters(f, public[f])]

    @settings(max_examples=1500)
    @given(st.integers(0, len(places) - 1), ANYTHING)
    def check(at, value):
        function, name = places[at]
        note(f"{name} of {function.__name__}")
        error = refusal(function, public[function] | {name: value})
        assert error is None or ("\n" not in str(error) and len(str(error)) < 400)

    check()


@pytest.mark.parametrize("kind", ["pdf", "svg", "png"])
def test_a_saved_figure_repeats_its_bytes_and_has_no_type_3_font(tmp_path, kind):
    for name in "ab":
        plots.save(plots.overview(tables()), tmp_path / f"{name}.{kind}")
        plt.close("all")
    first, second = ((tmp_path / f"{name}.{kind}").read_bytes() for name in "ab")
    assert (
        first == second and b"/Type3" not in first and b"Date" not in first[:2000] + first[-5000:]
    )
