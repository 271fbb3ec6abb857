"""The paper's mathematics. Equation numbers are the paper's, and its N is `cells - 1`.

Nothing here imports `kmp.simulation`: the agreement of the two is the evidence that both are right.
"""

from kmp.relaxation import relaxation_time
from kmp.theory.closed_forms import (
    bilinear_bath_correlation,
    bilinear_correlation,
    large_nu_gamma,
    long_chain_heat_variance_rate,
    single_cell_correlation,
    stationary_current,
    stationary_temperature,
)
from kmp.theory.equilibrium import detailed_balance, dirichlet_density, gamma_density
from kmp.theory.exchange import exchange_coefficient
from kmp.theory.expansion import (
    density_to_degree_two,
    gamma_from_correlation,
    laguerre,
    pair_energy_tail,
    power_in_laguerre_basis,
)
from kmp.theory.kernel import kernel_density, kernel_moment, pair_energy_density
from kmp.theory.moments import Expansion, expand, heat_variance, heat_variance_rate

__all__ = [
    "Expansion",
    "bilinear_bath_correlation",
    "bilinear_correlation",
    "density_to_degree_two",
    "detailed_balance",
    "dirichlet_density",
    "exchange_coefficient",
    "expand",
    "gamma_density",
    "gamma_from_correlation",
    "heat_variance",
    "heat_variance_rate",
    "kernel_density",
    "kernel_moment",
    "laguerre",
    "large_nu_gamma",
    "long_chain_heat_variance_rate",
    "pair_energy_density",
    "pair_energy_tail",
    "power_in_laguerre_basis",
    "relaxation_time",
    "single_cell_correlation",
    "stationary_current",
    "stationary_temperature",
]
