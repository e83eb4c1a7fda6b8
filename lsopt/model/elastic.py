"""The program with its hard limits priced instead, so that any setups have a cost to compare."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from lsopt.arrays import Floats, Ints
from lsopt.model.problem import Problem
from lsopt.plant.instance import Instance
from lsopt.rules.catalogue import PARAMETERS
from lsopt.solvers.protocol import Program

_MOST_UNITS = 100.0  # a larger penalty would drown the costs in rounding


@dataclass(frozen=True)
class Elastic:
    """The problem's columns come first, so its column numbers still apply."""

    program: Program
    soft: Ints  # the columns that may now pass their limit
    limit: Floats

    def excess(self, values: Floats) -> Floats:
        """By column, how far the values are past the limits."""
        excess = np.zeros(len(values))
        excess[self.soft] = values[self.soft] - self.limit
        return np.where(excess > 1e-7, excess, 0)


def unit_penalty(instance: Instance) -> float:
    """A price for one unit of a broken rule that is above what the unit could save."""

    def dearest(unit: str, per_period: bool, among: Iterable[str] = PARAMETERS) -> float:
        """The sum, over the parameters of this kind, of the highest price of each."""
        kind = (
            n for n in among if (PARAMETERS[n].unit, PARAMETERS[n].per_period) == (unit, per_period)
        )
        return sum(float(instance.entries(name)[1].max(initial=0)) for name in kind)

    smallest_demand = instance.demand[instance.demand > 0].min(initial=1)
    waiting = dearest("money", per_period=True)
    making = dearest("money", False, ["unit_cost", *instance.extra])
    making += dearest("money/time", False) / instance.rate.min(initial=1)
    setup = dearest("money", False, ["setup_cost"]) / max(smallest_demand, 1e-3)
    units = np.ones(len(instance.products))  # that go into one, at every level
    for _, parent, component, quantity in reversed(instance.structure.layers):
        np.add.at(units, parent, np.minimum(quantity * units[component], _MOST_UNITS))
    return 1 + 2 * min(units.max(), _MOST_UNITS) * (
        setup + making + waiting * len(instance.periods)
    )


def make_elastic(problem: Problem, penalty: float) -> Elastic:
    program = problem.program
    price = np.zeros(len(program.cost))
    price[problem.shortfall[problem.shortfall >= 0]] = penalty
    price[problem.stock[:, -1]] = penalty
    price[problem.backlog] = 2 * penalty  # or backlog could hide a shortfall
    # Dearer than the backlog that it could avoid, so that overload is the last resort.
    price[problem.overtime] = 4 * penalty * problem.instance.rate.max(initial=1)
    soft = np.flatnonzero((price > 0) & np.isfinite(program.upper))
    cost, upper = program.cost.copy(), program.upper.copy()
    cost[soft] += price[soft]
    upper[soft] = np.inf

    slacks = _slack_columns(problem)
    count = slacks.shape[1]
    elastic = replace(
        program,
        cost=np.append(cost, np.full(count, 4 * penalty)),
        lower=np.append(program.lower, np.zeros(count)),
        upper=np.append(upper, np.full(count, np.inf)),
        integer=np.append(program.integer, np.zeros(count, dtype=bool)),
        matrix=sparse.hstack([program.matrix, slacks], format="csr"),
        offset=program.offset - float(price[soft] @ program.lower[soft]),
    )
    return Elastic(
        elastic,
        np.append(soft, len(cost) + np.arange(count)),
        np.append(program.upper[soft], np.zeros(count)),
    )


def _slack_columns(problem: Problem) -> sparse.csr_array:
    """One column for each side of each soft constraint, and of each that an extension added."""
    program = problem.program
    rows = np.array([*problem.soft_rows, *problem.own_rows], dtype=np.int64)
    above, below = (
        rows[np.isfinite(side[rows])] for side in (program.row_upper, program.row_lower)
    )
    signs = np.append(-np.ones(len(above)), np.ones(len(below)))
    entries = (np.append(above, below), np.arange(len(signs)))
    return sparse.csr_array((signs, entries), shape=(program.matrix.shape[0], len(signs)))
