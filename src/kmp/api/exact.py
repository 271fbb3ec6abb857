"""Theory's values for all that a run measures."""

from typing import NamedTuple

from kmp.quantities import Arrays, Grid, averaged, of_each_cell
from kmp.theory.event import event_of
from kmp.theory.fluctuations import fluctuations
from kmp.theory.solver import Solver


class Solved(NamedTuple):
    values: Arrays
    limits: Arrays  # each cell's own, at infinite time
    fluctuations: Arrays


def solved(grid: Grid) -> Solved:
    solver = Solver(grid, event_of(grid.chain))
    return Solved(in_time(solver), limits(solver), fluctuations(solver))


def in_time(solver: Solver) -> Arrays:
    values = solver.in_time()
    return values if solver.grid.first_averaged is None else values | averaged(solver.grid, values)


def limits(solver: Solver) -> Arrays:
    return of_each_cell(solver.chain, solver.at_infinity())
