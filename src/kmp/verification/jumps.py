"""Estimates the *jump*: how much energy one exchange can bring a cell.

The jump sets how slowly the tail of the cell's law falls off, and so how much a few rare
realisations can move a measured value (see `tails.py`). These are cautious rules of thumb, which
benchmarks/calibration.py tests. A *step* is a difference in temperature across a bond. A cell's
energy is a random *hidden temperature* times a Gamma(nu) variate. A *hidden run* simulates only
those temperatures.
"""

import numpy as np

from kmp.model import Chain, Floats, hottest
from kmp.tables.runs import RunTables
from kmp.verification.tails import RESOLUTION, root

# A few realisations keep the initial steps long after the mean has lost them. So those steps fade
# over this many times nu / (exchanged * rate), the time in which one cell exchanges its energy.
_MEMORY_OF_START = 8


def energy_unit(run: RunTables) -> float:
    """The unit of the run's fluctuations: its hottest temperature, or 1 if there is no energy."""
    temperature = hottest(run.chain, run.start)
    return temperature if temperature > 0 else 1.0


def jumps(run: RunTables, *, exchanged: int) -> Floats:
    """The energy that one exchange can bring a cell, in the run's `energy_unit`, [time, cell].

    The exchange brings k = `exchanged` pairs of degrees of freedom. At a temperature T their energy
    scatters by sqrt(k) T. Their source may also be hotter or colder than the cell by a step, so

        jump = sqrt(k) T + k step.

    A hidden temperature does not scatter in equilibrium, so in a hidden run the first term is
    instead nu times the scale of that temperature's tail.
    """
    chain = run.chain
    nu = np.array(chain.nu)
    unit = energy_unit(run)
    temperatures = np.vstack([run.start.temperatures(chain), run.values("temperature").exact])
    steps = _steps_in_reach(chain, temperatures)  # row 0 is the start, and the rest are run.times
    step_at_start = steps[0]
    fading_rate = chain.exchanged * chain.rate / (_MEMORY_OF_START * nu)
    share_not_faded = np.exp(-np.outer(run.times, fading_rate))
    step = np.maximum(steps[1:], step_at_start * share_not_faded)

    if run.setup.is_hidden:
        without_step = nu * _scale_of_rare_realisations(run, step_at_start)
    else:
        without_step = exchanged**0.5 * _temperature_in_the_tail(run)
    return (without_step + exchanged * step) / unit


def _temperature_in_the_tail(run: RunTables) -> Floats:
    """The hidden temperature of the realisations that dominate a cell's variance, [time, cell].

    Call it t, and let u = <t^2> / <t>^2, which is 1 in equilibrium. Since energy/nu is t times a
    Gamma variate, u = nu / (nu + 1) * (1 + (spread / mean)^2), with the standard deviation and the
    mean of energy/nu. If t were log-normal, its mean weighted by t^2 would be <t> u^2. That is the
    result, capped at the hottest temperature.
    """
    unit = energy_unit(run)
    nu = np.array(run.chain.nu)
    mean = np.maximum(run.values("temperature").exact, RESOLUTION * unit)
    spread = run.values("spread").exact
    u = np.maximum(nu / (nu + 1) * (1 + (spread / mean) ** 2), 1)
    return np.minimum(mean * u**2, unit)


def _scale_of_rare_realisations(run: RunTables, step_at_start: Floats) -> Floats:
    """The scale s of the tail exp(-t / s) of a hidden temperature t, [time, cell].

    Let w be the standard deviation of t, and W the largest w of any cell so far. Where w is far
    below W, as ahead of a warm front or near equilibrium, rare realisations cause the scatter. The
    kurtosis there is found to be up to about 3 W / w. A Gamma law has that kurtosis if
    s = sqrt(w (W - w) / 2). Here s is not yet divided by `energy_unit`.
    """
    variance = run.fluctuations["central"][2]  # of t / energy_unit
    width = root(variance) * energy_unit(run)
    # The sample times may have missed the scatter that the start's steps cause at first. That
    # scatter is taken as step * sqrt(exchanged / nu) / 3.
    share_exchanged = run.chain.exchanged / np.array(run.chain.nu)
    early_width = (step_at_start * root(share_exchanged)).max() / 3
    widest_at_each_time = width.max(axis=1, initial=early_width)
    widest_so_far = np.maximum.accumulate(widest_at_each_time)[:, np.newaxis]
    return root(width * (widest_so_far - width) / 2)


def _steps_in_reach(chain: Chain, temperature: Floats) -> Floats:
    """The largest step that each cell feels, from either side, [time, cell].

    A cell feels the steps across its own bonds in full, and a share of the steps further away.
    """
    steps = _steps_across_bonds(chain, temperature)
    # The share of a step that a cell passes on. For exchanged = 1 it is about sqrt(<p^4> / <p^2>),
    # where p is the random fraction of the cell's energy that an exchange moves.
    passed_on = 3 * chain.exchanged / (np.array(chain.nu) + 3 * chain.exchanged)

    from_left = steps[:, :-1].copy()
    for cell in range(1, chain.cells):
        through_neighbour = passed_on[cell - 1] * from_left[:, cell - 1]
        from_left[:, cell] = np.maximum(from_left[:, cell], through_neighbour)
    from_right = steps[:, 1:].copy()
    for cell in reversed(range(chain.cells - 1)):
        through_neighbour = passed_on[cell + 1] * from_right[:, cell + 1]
        from_right[:, cell] = np.maximum(from_right[:, cell], through_neighbour)
    return np.maximum(from_left, from_right)


def _steps_across_bonds(chain: Chain, temperature: Floats) -> Floats:
    """The size of the step across each bond, [time, bond]. An isolated end has none."""
    sites = np.pad(temperature, [(0, 0), (1, 1)], mode="edge")
    if not chain.baths:
        return np.abs(np.diff(sites))
    sites[:, [0, -1]] = chain.baths
    steps = np.abs(np.diff(sites))
    for end, mean, variance in zip((0, -1), chain.baths, chain.bath_correlation, strict=True):
        if variance != 0:
            # This bath draws its temperature from a Gamma law. Allow for one standard deviation,
            # and for three times the scale of the law's tail, which is variance / mean.
            steps[:, end] += variance**0.5 + 3 * variance / mean
    return steps
