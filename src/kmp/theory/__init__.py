"""The paper's mathematics: its formulas, and exact solutions of its moment equations.

Equation numbers refer to the paper, whose N is `cells - 1`. Boltzmann's constant is 1, so a
temperature is an energy. These words are used throughout:

- A cell has nu *pairs* of degrees of freedom. In the paper, it brings one pair to each exchange.
- A *bond* joins two neighbouring cells, or an end cell and its bath. Bond 0 is the leftmost.
- *Gamma* is a dimensionless coefficient of the expansion about local equilibrium (Eq. 14).
- *Gamma-tilde*, or `correlation`, is a gamma of degree 2, rescaled to energy^2 (Eq. 24). For
  two different cells it is the covariance of their energy/nu. Its diagonal entry, gamma-tilde_ii,
  is called the *own* correlation of cell i, and is 0 in local equilibrium.

The means and correlations of any chain come from `kmp.solve` and `kmp.stationary`, and moments of a
higher degree from `expand`.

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
from kmp.theory.heat_statistics import heat_variance, heat_variance_rate
from kmp.theory.kernel import kernel_density, kernel_moment, pair_energy_density
from kmp.theory.moments import Expansion, expand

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
