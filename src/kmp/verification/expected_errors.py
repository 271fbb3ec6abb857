"""The error that theory expects of each measured value.

It is exact wherever theory knows the moments of twice the value's degree, and `tails` stands in for
the others. None of this uses the estimators' formulas for errors.
"""

import numpy as np

from kmp.model import Floats, hottest
from kmp.quantities import (
    AVERAGED,
    QUANTITIES,
    SHAPE,
    Arrays,
    conductivity,
    pair_indices,
    shape_of,
    shape_of_hidden,
)
from kmp.run import HISTOGRAM_BINS, bin_edges
from kmp.tables.runs import RunTables
from kmp.verification.resolution import with_hidden_slack
from kmp.verification.tails import RESOLUTION, ExpectedError, Law, jumps, kurtosis, root

_LITTLE_STORED = 0.25  # of the heat's variance


def expected_errors(run: RunTables) -> dict[str, ExpectedError]:
    """A spread's is that of its square. Until the last step, the hottest temperature is 1."""
    known, unit = run.fluctuations, hottest(run.chain, run.start) or 1.0
    jump = jumps(run, run.chain.exchanged)
    with np.errstate(all="ignore"):  # a cell that no energy has reached gives 0/0 throughout
        found = _of_cells(run, known, unit, jump) | _of_bonds(run, known, unit, jump)
        found |= {} if run.setup.first_averaged is None else _of_averages(run, known, found)
    if run.setup.is_hidden:
        for name, noise in found.items():
            found[name] = with_hidden_slack(noise, QUANTITIES[name].column, run.chain, run.start)
    powers = {name: QUANTITIES[name].unit.energy + ("spread" in name) for name in found}
    scales = {name: unit**power for name, power in powers.items()}
    return {
        name: each._replace(
            deviation=each.deviation * scales[name], slack=each.slack * scales[name]
        )
        for name, each in found.items()
    }


def _of_cells(run: RunTables, known: Arrays, unit: float, jump: Floats) -> dict[str, ExpectedError]:
    nu, mean = np.array(run.chain.nu, float), run.values("temperature").exact / unit
    law = Law(nu, mean, known["central"], jump)
    if run.setup.is_hidden:  # a narrow bulk can keep its rare jumps out of the exact kurtosis
        law.tail = np.maximum(law.tail, kurtosis(law.variance, law.scale))
    own, spread, shape = _of_own_correlation(law), law.of(lambda _, m2: m2, 2), shape_of
    if run.setup.is_hidden:
        own, shape = spread, shape_of_hidden
        spread = law.of(lambda mean, m2: m2 + (m2 + mean**2) / nu, 2)
    found = {
        "temperature": law.of_mean(),
        "spread": spread,
        "correlation": _of_pairs(run, known, unit, law, own),
    }
    for name in SHAPE if run.setup.higher_moments else ():
        noise = law.of(lambda *moments, name=name: shape(nu, *moments)[name], 4)
        is_ratio, degree = QUANTITIES[name].unit.energy == 0, 3 + SHAPE.index(name) % 2
        found[name] = noise._replace(degree=degree, slack=1e-6 if is_ratio else noise.slack)
    return found | (_of_offers(run, known, unit, law, own) if run.setup.histogram else {})


def _of_offers(
    run: RunTables, known: Arrays, unit: float, law: Law, own: ExpectedError
) -> dict[str, ExpectedError]:
    p, slack = known["probability"].ravel(), known["left_out"].ravel() + RESOLUTION
    most = np.clip(p + slack, 0, 1)
    counted = ExpectedError(root(most * (1 - most)), 0, 1 / most, 1, slack)
    if run.setup.is_hidden:
        mean, own = (each.last() for each in (law.of_mean(), own))
        # A bin's chance changes no faster than this with the hidden temperature.
        slope = unit / bin_edges(run.chain, run.start)[1] / (np.arange(HISTOGRAM_BINS) + 0.5) ** 2
        at_most = np.minimum(counted.deviation, np.outer(mean.deviation, slope).ravel())
        counted = counted._replace(deviation=at_most, doubt=np.inf)
    else:
        offers = Law(
            np.ones_like(law.nu), law.mean[-1:], known["offer_central"], jumps(run, 1)[-1:]
        )
        mean, own = offers.of_mean(), _of_own_correlation(offers)
    return {"offer": mean, "offer_correlation": own, "probability": counted}


def _of_own_correlation(law: Law) -> ExpectedError:
    return law.of(lambda mean, m2: (law.nu * m2 - mean**2) / (law.nu + 1), 2)


def _of_pairs(
    run: RunTables, known: Arrays, unit: float, law: Law, own: ExpectedError
) -> ExpectedError:
    i, j = pair_indices(run.chain.cells, run.setup.pairs)
    doubt, shared = own.doubt[:, i] + own.doubt[:, j], np.abs(run.values("correlation").exact)
    shared, jump = shared / unit**2, law.scale[:, i] * law.scale[:, j]
    variance = law.variance[:, i] * law.variance[:, j] + shared * (shared + 6 * jump)
    if "product_variance" in known:
        apart = i < j
        variance[:, apart] = np.where(
            doubt[:, apart] == 0, known["product_variance"], variance[:, apart]
        )
    deviation = np.where(i == j, own.deviation[:, i], root(variance))
    tail = np.sqrt(law.tail[:, i] * law.tail[:, j])
    return ExpectedError(deviation, doubt, tail, 2, RESOLUTION / np.sqrt(law.nu[i] * law.nu[j]))


def _of_bonds(run: RunTables, known: Arrays, unit: float, jump: Floats) -> dict[str, ExpectedError]:
    """The heat keeps every jump that there has been on either side of its bond."""
    sides = np.pad(np.maximum.accumulate(jump), [(0, 0), (1, 1)])
    jump, late = np.maximum(sides[:, :-1], sides[:, 1:]), run.times > 0
    variance, together = known["heat_variance"][:, :-1], known["heat_variance"][late, -1:]
    tail, slack = kurtosis(variance, jump), RESOLUTION * max(run.chain.nu)
    doubt = np.where(variance > 0, _if_normal(tail, 2), 0)
    of_sum = abs(conductivity(run.chain, run.times[late, None], unit * root(together)))
    found = {
        "heat": ExpectedError(root(variance), 0, tail, 1, slack),
        "heat_spread": ExpectedError(root(tail - 1) * variance, doubt, tail, 2, slack),
        "conductivity": ExpectedError(
            of_sum, 0, kurtosis(together, jump.max()), 1, RESOLUTION * run.chain.rate
        ),
    }
    return found | ({} if run.setup.first_averaged is None else _of_paces(run, known, jump[-1]))


def _of_paces(run: RunTables, known: Arrays, jump: Floats) -> dict[str, ExpectedError]:
    """Over a long span these are nearly right. Otherwise they are the least that they can be.

    Between baths the bonds' mean heat drifts alike in any state, so its variance adds up over time.
    One bond's heat differs from that mean by what the cells on either side have stored.
    """
    ends, bonds = [run.setup.first_averaged or 0, -1], run.chain.cells + 1
    span, (before, after) = np.ptp(run.times[ends]), known["heat_variance"][ends]
    energies = np.square(run.chain.nu, dtype=float) * known["central"][2, ends].max(axis=0)
    shares = np.square(np.arange(1, bonds) / bonds)
    left, right = (np.append(0, np.cumsum(shares * each)) for each in (energies, energies[::-1]))
    passed, stored = (after[-1] - before[-1]) / bonds**2, 2 * (left + right[::-1])
    before, after = before[:-1], after[:-1]
    is_long = bool(run.chain.baths) & (stored < _LITTLE_STORED * passed)
    gained = np.where(is_long, passed + stored, np.square(root(after) - root(before)))
    squares = 2 * (before**2 + after**2) - np.square(before + after - gained)  # for a normal law

    doubt = np.where(is_long, stored / passed / 2, np.where(after > 0, np.inf, 0))
    tail, slack = kurtosis(gained, jump), RESOLUTION * max(run.chain.nu) / span
    of_squares = root(squares + (tail - 3) * gained**2), doubt + _if_normal(tail, 2) * (after > 0)
    return {
        "current_averaged": ExpectedError(root(gained) / span, doubt, tail, 1, slack),
        "heat_variance_rate_averaged": ExpectedError(
            of_squares[0] / span, of_squares[1], tail, 2, slack
        ),
    }


def _of_averages(
    run: RunTables, known: Arrays, in_time: dict[str, ExpectedError]
) -> dict[str, ExpectedError]:
    """Beyond degree 1 these are right only where the law is steady and nearly normal."""
    window, found, chain = slice(run.setup.first_averaged, None), {}, run.chain
    variance, share = known["central"][2, window], chain.exchanged / np.array(chain.nu)
    is_steady = variance.max(axis=0) < 1.2 * variance.min(axis=0)
    for name, noise in ((n, each) for n, each in in_time.items() if n + AVERAGED in QUANTITIES):
        i, j = pair_indices(chain.cells, name == "correlation" and run.setup.pairs)
        weights, fastest = np.nan_to_num(noise.deviation[window]), np.maximum(share[i], share[j])
        tail = np.average(root(noise.tail[window]), axis=0, weights=weights + 1e-200) ** 2
        doubt = np.broadcast_to(noise.doubt, noise.deviation.shape)[window].max(axis=0)
        if noise.degree > 1:
            # Large jumps are far from a normal process even where the kurtosis is near 3.
            as_if = 3 + abs(tail - 3) + 6 * (1 - 1 / chain.exchanged) * fastest
            doubt = doubt + _if_normal(as_if, noise.degree)
            # A hidden run's spread and shape hang on its mean as well.
            is_pure = not run.setup.is_hidden or name.startswith("correlation")
            doubt = np.where(is_steady[i] & is_steady[j] & is_pure, doubt, np.inf)
        if "memory" in known:
            own = known["memory"][noise.degree - 1, i]
            memory = np.where(i == j, own, known["pair_memory"][i, j])
        else:  # the least that it can be: a cell forgets no faster than it exchanges its energy
            turns = noise.degree / 2 * fastest * chain.rate * np.ptp(run.times[window])
            memory, doubt = 1 / np.minimum(len(variance), 1 + turns), doubt + np.inf
        deviation = weights.mean(axis=0) * root(memory)
        found[name + AVERAGED] = noise._replace(deviation=deviation, doubt=doubt, tail=tail)
    return found


def _if_normal(tail: Floats, degree: int) -> Floats:
    """The doubt in an error that takes a law with this kurtosis to be nearly normal."""
    return np.abs(tail - 3) * degree / 8
