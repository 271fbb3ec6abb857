"""What the report sets out to test, in the paper's order. Each claim names one of these."""

from typing import NamedTuple


class Statement(NamedTuple):
    source: str
    title: str
    text: str
    kinds: tuple[str, ...]  # of the figures that are shown with it


OURS = "Not in the paper"
STATEMENTS = {
    "contrast": Statement(
        "Introduction",
        "Correlations persist if all pairs are exchanged, and vanish if one is",
        "Against ν, a correlation should level off when k = ν pairs take part in an exchange, "
        "and fall as 1/ν when k = 1.",
        ("contrast",),
    ),
    "gradient": Statement(
        "Eq. 7",
        "An exchange moves half the difference in temperature",
        "Summed over the bonds, those differences leave only the baths'. So this number is the "
        "same in any state, and tests the exchanges with the baths alone.",
        (),
    ),
    "heat_equation": Statement(
        "Eq. 20",
        "The temperatures obey the heat equation",
        "The mean of energy/ν should follow its solution from the start.",
        ("profile",),
    ),
    "linear": Statement(
        "Eq. 21",
        "The stationary profile is linear",
        "Every cell is tested in runs that are averaged over time.",
        (),
    ),
    "fourier": Statement(
        "Eq. 22",
        "The conductivity is half the rate",
        "The stationary current is measured in every bond. It should depend on neither ν nor the "
        "length. With k pairs in an exchange, it is k times as large.",
        ("conductivity",),
    ),
    "bilinear": Statement(
        "Before Eq. 26",
        "Modified baths make the correlations bilinear at ν = 1, and that ends at ν = 2",
        "The baths' temperatures are given the variance ΔT²/(2 (N+2) (N+3)). At any other ν, with "
        "those baths, a cell's own correlation and a shared one should need different amplitudes.",
        ("modified_baths",),
    ),
    "large_nu": Statement(
        "Eq. 27",
        "At large ν the correlations are bilinear",
        "The printed prefactor is (N+3)/(N+2)², and the model gives 1/(N+2). Both are tested.",
        ("pair_correlations",),
    ),
    "square": Statement(
        "Introduction and Eq. 27",
        "Correlations grow as the square of the baths' difference",
        "In the stationary state this should hold at any ν and length.",
        ("gradient_scaling",),
    ),
    "size": Statement(
        "After Eq. 27",
        "Correlations fall as 1/(N+2)",
        "They are taken at fixed shares of the way along. The law is that of long chains.",
        ("size_scaling",),
    ),
    "decay": Statement(
        "Eq. 28",
        "The exchanged energies' correlations fall as 1/ν",
        "The covariance of two cells' whole energies is ν² times their correlation. It therefore "
        "grows as ν, which is no second test.",
        ("correlation_decay",),
    ),
    "lopsided": Statement(
        "Eq. 28a",
        "Two cells' correlation falls as one over the root of each ν",
        "When one ν grows alone, the model gives one over that ν instead. Both are tested.",
        ("lopsided",),
    ),
    "single_cell": Statement(
        "Eq. 29",
        "One cell's correlation relaxes exponentially",
        "The cell starts in equilibrium at the mean of its baths' temperatures.",
        ("correlation",),
    ),
    "exponential": Statement(
        "Eqs. 2 and 30",
        "A pair's energy tends to the exponential law",
        "Its mean should be the temperature at any ν, and its second moment an exponential's in "
        "the limit.",
        ("exchange_energies",),
    ),
    "spread": Statement(
        "After Eq. 30",
        "The spread of energy/ν falls as 1/√ν",
        "Each realisation then follows the heat equation by itself.",
        ("spread",),
    ),
    "higher": Statement(
        OURS,
        "Correlations of degrees 3 and 4 fall as 1/ν²",
        "The paper says that they vanish, and not how fast.",
        ("higher_correlations",),
    ),
    "heat_variance": Statement(
        OURS,
        "The heat fluctuates alike for every ν in a long chain",
        "Its variance should grow as macroscopic fluctuation theory has it for ν = 1.",
        ("heat_fluctuations",),
    ),
}
