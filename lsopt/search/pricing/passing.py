"""Carry-over as pricing sees it.

The recursion knows that a carried setup was paid a period before. One that has passed a
period in which the machine paid no setup at all gets a column of its own and two priced rows.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from lsopt.arrays import Bools, Ints
from lsopt.model.problem import Problem
from lsopt.plant.instance import Instance

REPLACED_ROWS = ("carried_from_setup", "carried_through_idle")
_BUSY = 8  # products


class Passing(NamedTuple):
    columns: Ints  # by route and period, or -1
    rows: sparse.csr_array  # each at most 0


def busy_machines(instance: Instance) -> Bools:
    """Those that carry setups, and have too many products ever to stand still for one.

    The relaxation lets them do so for a part of each period, which makes its lots a poor guide.
    """
    part = 1 / np.diff(instance.first_route)[instance.route_product]
    products = np.bincount(instance.route_machine, part, len(instance.machines))
    return (instance.carry_over > 0) & (products >= _BUSY)


def passing_setups(problem: Problem, first_column: int) -> Passing:
    columns = np.full(problem.setup.shape, -1)
    if "carried" not in problem.columns:
        return Passing(columns, sparse.csr_array((0, first_column)))
    carried, idle = problem.columns["carried"], problem.columns["idle"]
    route, before = np.nonzero(carried[:, 1:] >= 0)
    own = columns[route, before + 1] = first_column + np.arange(len(route))
    idle_columns, group = np.unique(
        idle[problem.instance.route_machine[route], before], return_inverse=True
    )
    lots, machines = np.arange(len(route)), len(route) + np.arange(len(idle_columns))
    held = carried[route, before] >= 0
    parts = (
        (lots, own, 1.0),  # it was carried into the period before,
        (lots[held], carried[route, before][held], -1.0),
        (machines[group], own, 1.0),  # and the machine was idle then
        (machines, idle_columns, -1.0),
    )
    entries = (np.concatenate([part[axis] for part in parts]) for axis in (0, 1))
    weights = np.concatenate([np.full(len(rows), weight) for rows, _, weight in parts])
    shape = (len(lots) + len(machines), first_column + len(route))
    return Passing(columns, sparse.csr_array((weights, tuple(entries)), shape))
