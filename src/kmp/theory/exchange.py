"""The correlations of the energies that are exchanged, which the paper's conclusion is about."""

from __future__ import annotations

import numpy as np

from kmp._util.arguments import flag, reading
from kmp._util.progress import solving
from kmp.model import Chain, Floats, Start, a_chain, a_start
from kmp.quantities import exchange_variance
from kmp.run import Setup
from kmp.theory.arrays import symmetric_matrix
from kmp.theory.event import event_of, start_or_default
from kmp.theory.solver import Solver


@reading(chain=a_chain, start=a_start, progress=flag)
def exchange_coefficient(
    chain: Chain, start: Start | None = None, *, progress: bool = True
) -> Floats:
    """The stationary correlation coefficients of the energies that the cells bring to an exchange.

    Each cell brings k = `chain.exchanged` of its pairs of degrees of freedom. With G for
    gamma-tilde and T for a temperature, two different cells have the coefficient

        k G_ij / sqrt((T_i^2 + (k + 1) G_ii) (T_j^2 + (k + 1) G_jj))

    In a long chain of equal cells this is k/nu times the coefficient of the KMP chain (nu = 1).

    Args:
        chain: Any chain. Its cells may be unequal, and it may have a `bath_correlation`.
        start: The energies at time 0. Only an isolated chain needs them, as it keeps their total.
        progress: Whether to show progress on standard error, if solving takes over two seconds.

    Returns:
        A symmetric array of pure numbers, [cell, cell], with 1 on its diagonal. The other entries
        are NaN if the chain is at zero temperature.

    Raises:
        ValueError: If the chain is isolated and `start` is missing.

    Examples:
        Exchanging all 16 pairs makes two distant cells 16 times as correlated as exchanging one.

        >>> import kmp
        >>> papers_chain = kmp.Chain([16] * 31, baths=(0.5, 1.5))
        >>> full_chain = kmp.Chain([16] * 31, baths=(0.5, 1.5), exchanged=16)
        >>> one_pair = kmp.theory.exchange_coefficient(papers_chain)
        >>> every_pair = kmp.theory.exchange_coefficient(full_chain)
        >>> round(every_pair[7, 23] / one_pair[7, 23])
        16
    """
    setup = Setup(chain, start_or_default(chain, start), times=np.array([np.inf]), pairs=True)
    with solving(progress):
        state = Solver(setup, event_of(chain)).at_infinity

    k = chain.exchanged
    correlation = symmetric_matrix(state["correlation"], chain.cells)
    # Each variance is k (T^2 + (k + 1) G_ii) and the covariance is k^2 G_ij, so one k cancels.
    spread = np.sqrt(exchange_variance(k, state["temperature"], np.diag(correlation)))
    with np.errstate(invalid="ignore"):  # 0/0 at zero temperature
        coefficient = k**2 * correlation / np.outer(spread, spread)
    np.fill_diagonal(coefficient, 1)
    return coefficient
