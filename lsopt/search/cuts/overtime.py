"""Cuts for lots that are larger than a period's regular time allows.

Where overtime is allowed only demand limits a lot, so the relaxation pays a sliver of a setup for a
full period's output. But whatever the lots of a machine take beyond its regular time is overtime:

    sum of (x / rate + (setup time - capacity) * y) over any lots  <=  overtime.
"""

import numpy as np
from scipy import sparse

from lsopt.arrays import Floats
from lsopt.model.problem import Problem


def separate_overtime(problem: Problem, values: Floats) -> tuple[sparse.csr_array, Floats]:
    instance = problem.instance
    machine = instance.route_machine
    room = np.nan_to_num(instance.capacity[machine] - instance.setup_time, posinf=1e15)
    beyond = values[problem.quantity] / instance.rate[:, None] - room * values[problem.setup]
    violation = instance.sum_by_machine(np.maximum(beyond, 0)) - values[problem.overtime]
    cut = (violation > 1e-6 + 1e-3 * instance.capacity) & np.isfinite(instance.overtime_cost)
    row = cut.cumsum().reshape(cut.shape) - 1
    route, period = np.nonzero((beyond > 0) & cut[machine])
    lot_rows = row[machine[route], period]
    entries = (
        (1 / instance.rate[route], lot_rows, problem.quantity[route, period]),
        (-room[route, period], lot_rows, problem.setup[route, period]),
        (np.full(cut.sum(), -1.0), row[cut], problem.overtime[cut]),
    )
    weights, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    shape = (int(cut.sum()), len(problem.program.cost))
    return sparse.csr_array((weights, (rows, columns)), shape), np.zeros(shape[0])
