"""Small simulations, and the claims that a figure of them gives.

A *claim* is one simulated number that measures a statement of the paper: a row of claims.csv.

Each cached function here is shared by several tests. Give those tests an `xdist_group` named after
it, so that only one worker simulates.
"""

from functools import cache

import numpy as np
import pandas as pd

import kmp
from kmp import Chain, Start, theory
from kmp.config.figure import Figure
from kmp.statements.claims import claims

BATHS = (0.5, 1.5)
CHAIN = Chain([16] * 3, BATHS, rate=16)
EMPTY = Start.fixed(0)
TIMES = np.linspace(0, 10, 11)


def claims_of(kind, *experiments, **options):
    """The claims, indexed by name, of a figure "f" whose experiments are "e0", "e1" and so on."""
    tables = {f"e{number}": kmp.tabulate(runs) for number, runs in enumerate(experiments)}
    figure = Figure(kind=kind, experiment=tuple(tables), **options)
    return claims({"f": figure}, tables).set_index("name")


def simulated(chain, start=EMPTY, times=TIMES, realisations=5000, **options):
    return kmp.simulate(chain, start, times, realisations=realisations, seed=1, **options)


def steady(chain, realisations=20_000, samples=60, **options):
    """A run with all its pairs, averaged from 6 to 30 relaxation times."""
    relaxation = theory.relaxation_time(chain)
    start = Start.equilibrium(np.mean(chain.baths))
    times = np.linspace(0, 30 * relaxation, samples + 1)
    return simulated(
        chain, start, times, realisations, pairs=True, average_from=6 * relaxation, **options
    )


def single_cell(realisations):
    """The run of Fig. 1 at nu = 64."""
    return simulated(Chain([64], BATHS, rate=64), Start.equilibrium(1), TIMES, realisations)


def _with_one_pair_and_all(nus, cells, baths, **options):
    """For each nu, a steady run that exchanges one pair and one that exchanges all."""
    chains = [Chain([nu] * cells, baths, rate=nu, exchanged=k) for nu in nus for k in (1, nu)]
    return kmp.tabulate([steady(chain, **options) for chain in chains])


@cache
def short_chains():
    return _with_one_pair_and_all(nus=(32, 128), cells=3, baths=(0, 2), realisations=1000)


@cache
def longer_chains():
    return _with_one_pair_and_all(nus=(2, 4), cells=7, baths=(0, 2))


@cache
def hidden_chains():
    return _with_one_pair_and_all(
        nus=(2, 8), cells=7, baths=(0.2, 2), realisations=4000, method="hidden"
    )


@cache
def retuned_baths():
    """Four cells at nu = 2, with ordinary baths and then with those that make them bilinear."""
    chains = [Chain([2] * 4, BATHS, rate=2, bath_correlation=variance) for variance in (0, 3 / 550)]
    return [steady(chain, realisations=10**5) for chain in chains]


@cache
def scaling_runs(kind):
    """Three runs for a figure of the kind size_scaling or gradient_scaling."""
    if kind == "size_scaling":
        chains = [Chain([4] * cells, (0, 2), rate=4) for cells in (3, 7, 11)]
        return [steady(chain, realisations=4000) for chain in chains]
    return [steady(Chain([4] * 3, (1 - step, 1 + step), rate=4)) for step in (0.5, 0.7, 1)]


@cache
def noisy_runs():
    """Two runs whose correlations cannot be told from zero."""
    return [steady(Chain([nu] * 2, (1, 1.01), rate=nu), realisations=8) for nu in (4, 16)]


@cache
def claims_of_two_figures():
    """The claims of a conductivity figure "f", and of a profile "picture" with tiny numbers."""
    conductivity = claims_of("conductivity", steady(Chain([4] * 5, BATHS)))
    cold_chain = Chain([16] * 3, (0.5e-21, 1.5e-21), rate=16)
    profile = claims_of("profile", simulated(cold_chain, times=1.4 * TIMES, realisations=10**5))
    return pd.concat([conductivity, profile.assign(figure="picture")]).reset_index()
