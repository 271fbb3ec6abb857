"""The law (probability distribution) of a cell's energy, and the errors of its measured moments.

The error of a moment of degree r depends on the moments up to degree 2r. Theory gives every mean
and variance, and in a short chain the higher moments too. Missing moments are taken from a Gamma
law with the exact variance and a tail like exp(-energy / jump). The *jump* is the energy that one
exchange can bring the cell (see `jumps.py`). In equilibrium this Gamma law is the true law.

A cell's energy is its *hidden temperature* times a Gamma(nu) variate. For a run that simulates only
those temperatures, this file describes their law instead. Energies and temperatures are in units of
the hottest temperature of the start and the baths.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kmp.model import Floats
from kmp.theory.event import gamma_central_moments

# How far rounding may move an exact value, relative to the scale of its quantity.
RESOLUTION = 1e-9
# Energy has barely reached a cell whose variance is below this share of hottest^2 / nu.
_BARELY_REACHED = 1e-6
# The step of a derivative. It is imaginary, so no difference is taken and it can be tiny.
_COMPLEX_STEP = 1e-60


class ExpectedError(NamedTuple):
    """What theory expects of the errors of one quantity. Each array broadcasts to its values.

    Attributes:
        scatter: The standard deviation of one realisation's contribution. With n realisations the
            standard error is scatter / sqrt(n).
        uncertainty: The relative error of `scatter` itself: 0 where it is exact, and infinite
            where it is a mere guess.
        kurtosis: The kurtosis of the energy or heat that the quantity is made from. It is 3 for a
            normal law, and large where rare realisations matter.
        degree: The degree of the quantity in that energy or heat: 1 for a mean, 2 for a variance.
        floor: How far the exact value itself may be out, through rounding or a series' remainder.
            More realisations do not reduce it.
    """

    scatter: Floats
    uncertainty: Floats | float
    kurtosis: Floats
    degree: int
    floor: Floats | float

    def at_last_time(self) -> ExpectedError:
        """This expected error at the last sample time alone, with a time axis of length 1."""

        def last(part: Any) -> Any:
            has_time_axis = np.ndim(part) == 2
            return part[-1:] if has_time_axis else part

        return ExpectedError(*(last(part) for part in self))


class Law:
    """The law of each cell's energy/nu, or of its hidden temperature, at each time.

    Attributes:
        nu: The cells' nu, [cell].
        mean: The exact mean, [time, cell].
        variance: The exact variance, [time, cell].
        scale: The scale of the Gamma law that supplies the unknown moments, [time, cell].
        kurtosis: The exact kurtosis where it is known, or else the Gamma law's, [time, cell].
    """

    def __init__(
        self, *, nu: Floats, mean: Floats, central: Floats, jump: Floats, is_hidden: bool = False
    ) -> None:
        """`central[r]` is the exact central moment of degree r, [time, cell], as far as known."""
        self.nu = nu
        self.mean = mean
        self.variance = np.maximum(central[2], 0)
        self.scale = jump / nu
        self._central = central

        guessed = gamma_kurtosis(self.variance, self.scale)
        moments, is_exact = self._moments_up_to(4)
        is_known = is_exact & (self.variance > 0)
        self.kurtosis = np.divide(moments[4], self.variance**2, out=guessed.copy(), where=is_known)
        if is_hidden:
            # A hidden temperature can make rare large jumps even where its exact kurtosis is small.
            self.kurtosis = np.maximum(self.kurtosis, guessed)

    def error_of_mean(self) -> ExpectedError:
        return ExpectedError(
            scatter=root(self.variance),
            uncertainty=0,
            kurtosis=self.kurtosis,
            degree=1,
            floor=RESOLUTION,
        )

    def error_of(self, function: Callable[..., Floats], *, degree: int) -> ExpectedError:
        """The expected error of f(mean, m_2, ..., m_degree), where m_r is a central moment.

        This is the delta method, which is right to first order. A realisation that deviates from
        the mean by d adds d to the estimate of the mean, and d^r - m_r - r m_(r-1) d to the
        estimate of m_r. So it adds the sum over p of a_p (d^p - m_p) to the estimate of f, where

            a_1 = df/dmean - sum over r of r m_(r-1) df/dm_r,    a_p = df/dm_p for p > 1.

        This contribution's variance is the sum over p and q of a_p a_q (m_(p+q) - m_p m_q).
        """
        m, is_exact = self._moments_up_to(2 * degree)
        arguments = np.array([self.mean, *m[2 : degree + 1]])
        a = dict(enumerate(_gradient(function, arguments), start=1))  # a[p] is a_p
        # The term for r = 2 is left out, because m_1 is 0.
        a[1] = a[1] - sum(r * m[r - 1] * a[r] for r in range(3, degree + 1))
        variance = sum(a[p] * a[q] * (m[p + q] - m[p] * m[q]) for p in a for q in a)
        # In equilibrium a moment of degree r is at most of order nu^(-r/2). Each degree beyond the
        # second is allowed ten times more rounding.
        floor = RESOLUTION * 10 ** (degree - 2) / self.nu ** (degree / 2)
        return ExpectedError(
            scatter=root(variance),
            uncertainty=np.where(is_exact, 0, np.inf),
            kurtosis=self.kurtosis,
            degree=degree,
            floor=floor,
        )

    def _moments_up_to(self, degree: int) -> tuple[Floats, NDArray[np.bool_]]:
        """The central moments, [power, time, cell], and where they are exact, [time, cell]."""
        guessed = gamma_central_moments(self.variance, self.scale, degree)
        has_no_spread = self.variance == 0  # Then the guessed moments are exact.
        if degree >= len(self._central):
            return guessed, has_no_spread
        # Rounding spoils the high moments where the variance is far below its equilibrium value,
        # T^2 / nu: in a cell that energy has barely reached, and just after a fixed start. Both
        # ratios are variance / (T^2 / nu), with T the hottest temperature (1) or the cell's own.
        ratio_at_hottest = self.nu * self.variance
        ratio_at_mean = ratio_at_hottest / self.mean**2
        is_reached = ratio_at_hottest > _BARELY_REACHED
        is_resolved = is_reached & (ratio_at_mean ** (degree / 2) > RESOLUTION)
        moments = np.where(is_resolved, self._central[: degree + 1], guessed)
        return moments, has_no_spread | is_resolved


def _gradient(function: Callable[..., Floats], arguments: Floats) -> list[Floats]:
    """The derivative of a function by each of its arguments, which are [argument, time, cell].

    For an analytic function and a tiny h, f'(x) is the imaginary part of f(x + ih), over h.
    """
    derivatives = []
    for direction in np.eye(len(arguments)):
        moved = arguments + 1j * _COMPLEX_STEP * direction[:, np.newaxis, np.newaxis]
        derivatives.append(function(*moved).imag / _COMPLEX_STEP)
    return derivatives


def gamma_kurtosis(variance: Floats, scale: Floats) -> Floats:
    """The kurtosis of a Gamma law: 3 + 6 / shape, where the shape is variance / scale^2."""
    # The lower bound keeps it finite where there is no variance.
    return 3 + 6 * scale**2 / np.maximum(variance, 1e-100)


def uncertainty_if_taken_as_normal(kurtosis: Floats, *, degree: int) -> Floats:
    """The relative error of a `scatter` that takes a law with this kurtosis to be nearly normal.

    The scatter of a variance goes as sqrt(kurtosis - 1), so to first order its relative error is
    (kurtosis - 3) / 4. That is for degree 2, and the error is taken as proportional to the degree.
    """
    return np.abs(kurtosis - 3) * degree / 8


def root(variance: Any) -> Floats:
    """The square root of a variance that rounding may have made slightly negative."""
    return np.sqrt(np.maximum(variance, 0))
