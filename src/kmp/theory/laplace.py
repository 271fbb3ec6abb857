"""Inverting a Laplace transform whose poles are all real and not positive.

The Bromwich line is bent into a hyperbola round the poles, where the trapezoidal rule converges
geometrically. One hyperbola serves all times within a factor of 100, however stiff the problem.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kmp._util.progress import counted
from kmp.model import Floats

_RATIO, _NODES, _ANGLE = 100, 64, 0.9
# These balance the errors of the step and of the cut-off, leaving both below 1e-13.
_SLACK = 4 * _ANGLE - np.pi
_REACH = np.arccosh(((np.pi - 2 * _ANGLE) * _RATIO + _SLACK) / (_SLACK * np.sin(_ANGLE)))
_SCALE = np.pi * _SLACK * _NODES / _REACH
_HELD = 100_000  # numbers in one array of intermediate results


def invert(
    transform: Callable[[NDArray[Any]], NDArray[Any]], times: Floats, out: Floats, held: int
) -> None:
    """Add the real function with this transform to `out` [time, entry]. Skips a time of 0.

    `transform` goes from [z] to [z, entry], and holds about `held` numbers for each z meanwhile.
    """
    some_nodes, some_times = _HELD // held + 1, _HELD // out.shape[1] + 1
    step = _REACH / _NODES
    angles = 1j * step * (np.arange(_NODES) + 0.5) - _ANGLE  # the lower half is the conjugate
    last = len(times)
    while last and times[last - 1] > 0:
        first = int(np.searchsorted(times, times[last - 1] / (_RATIO * 1.001)))
        scale = _SCALE / times[last - 1]
        nodes = scale * (1 + np.sin(angles))
        weights = step * scale / np.pi * np.cos(angles)
        for part in counted(
            [slice(n, n + some_nodes) for n in range(0, _NODES, some_nodes)], "node"
        ):
            values = weights[part, None] * transform(nodes[part])
            for at in range(first, last, some_times):
                rows = slice(at, min(at + some_times, last))
                out[rows] += (np.exp(np.outer(times[rows], nodes[part])) @ values).real
        last = first
