"""Inverting a Laplace transform whose poles are all real and not positive.

A function f is recovered from its transform F by the Bromwich integral

    f(t) = 1/(2 pi i) × the integral of exp(z t) F(z) dz

The path is bent into a hyperbola round the poles,

    z(u) = scale × (1 + sin(i u - angle)),    for real u,

along which the trapezoidal rule in u converges geometrically. One hyperbola serves all times within
a factor of 100, however stiff the problem. As f is real, the half u < 0 gives the complex conjugate
of the half u > 0, and needs no nodes of its own.
"""

from collections.abc import Callable

import numpy as np

from kmp._util.progress import report_step
from kmp.model import Floats
from kmp.theory.arrays import Numbers

_TIME_RATIO = 100  # one hyperbola serves the times from t/100 to t
_ROUNDING_MARGIN = 1.001  # widens that range, so that a rounding error costs no extra hyperbola
_NODES = 64  # the points of the trapezoidal rule, from u = 0 to _LAST_U
_ANGLE = 0.9  # in radians; it must lie between pi/4 and pi/2

# These values keep the errors from the step in u, and from stopping at _LAST_U, below 1e-13. For
# the method, see J. A. C. Weideman and L. N. Trefethen, "Parabolic and hyperbolic contours for
# computing the Bromwich integral", Math. Comp. 76, 1341 (2007).
_SLACK = 4 * _ANGLE - np.pi
_LAST_U = np.arccosh(((np.pi - 2 * _ANGLE) * _TIME_RATIO + _SLACK) / (_SLACK * np.sin(_ANGLE)))
_SCALE_TIMES_LAST_TIME = np.pi * _SLACK * _NODES / _LAST_U

_BATCH_SIZE = 100_000  # about how many numbers one array of intermediate results may hold
_TIMES_AT_ONCE = 1000


def invert(
    transform: Callable[[Numbers], Numbers], times: Floats, out: Floats, numbers_per_node: int
) -> None:
    """Add to `out` the real function that has this Laplace transform.

    Args:
        transform: The function F. Given an array [z], it returns an array [z, entry].
        times: In ascending order. Nothing is added at a time of 0.
        out: The array to add to, [time, entry].
        numbers_per_node: About how many numbers `transform` holds for each z while it works. This
            decides how many z it is given at once.
    """
    nodes_at_once = _BATCH_SIZE // numbers_per_node + 1
    # A pass through a large `out` is slow, so each adds many nodes. They fill half as much memory.
    nodes_per_pass = min(max(nodes_at_once, len(times) // 4), _NODES)
    terms = np.empty((nodes_per_pass, out.shape[1]), complex)  # w F(z), [z, entry]

    # Each hyperbola serves times[first:stop], working back from the latest.
    stop = len(times)
    while stop > 0 and times[stop - 1] > 0:
        last_time = times[stop - 1]
        first = int(np.searchsorted(times, last_time / (_TIME_RATIO * _ROUNDING_MARGIN)))
        nodes, weights = _hyperbola(last_time)
        for group in _batches(_NODES, size=nodes_per_pass):
            z = nodes[group]
            for batch in _batches(len(z), size=nodes_at_once):
                report_step("node", group.start + batch.stop, _NODES)
                terms[batch] = weights[group][batch, None] * transform(z[batch])
            _add_terms(out[first:stop], times[first:stop], z, terms[: len(z)])
        stop = first


def _add_terms(out: Floats, times: Floats, z: Numbers, terms: Numbers) -> None:
    """Add the real part of the sum of exp(z t) × term to `out`, one small block at a time."""
    for rows in _batches(len(times), size=_TIMES_AT_ONCE):
        exponentials = np.exp(np.outer(times[rows], z))
        for columns in _batches(out.shape[1], size=_BATCH_SIZE // len(exponentials)):
            out[rows, columns] += (exponentials @ terms[:, columns]).real


def _hyperbola(last_time: float) -> tuple[Numbers, Numbers]:
    """The nodes z and weights w for which f(t) is the real part of the sum of w exp(z t) F(z)."""
    scale = _SCALE_TIMES_LAST_TIME / last_time
    step = _LAST_U / _NODES
    arguments = 1j * step * (np.arange(_NODES) + 0.5) - _ANGLE  # i u - angle
    nodes = scale * (1 + np.sin(arguments))
    weights = step * scale / np.pi * np.cos(arguments)
    return nodes, weights


def _batches(count: int, *, size: int) -> list[slice]:
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]
