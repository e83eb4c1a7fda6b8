"""Which parts of the program the recursion keeps, and which are left to be priced."""

import numpy as np

from lsopt.arrays import Bools, Floats, Ints
from lsopt.search.anatomy import Anatomy, pattern
from lsopt.search.lot_sizes import LotSizes
from lsopt.search.pricing import priced_products as kernels
from lsopt.search.pricing.echelon import Echelon
from lsopt.search.pricing.passing import REPLACED_ROWS

_KEPT_INSIDE = ("balance", "paid_or_carried", *REPLACED_ROWS)
_SAFETY_ROWS = ("safety_floor", "late_if_backlog", "empty_if_late")


def priced_rows(anatomy: Anatomy, echelon: Echelon, sizes: LotSizes) -> Ints:
    problem = anatomy.problem
    priced = np.append(anatomy.live_rows, False)
    for name in problem.rows.keys() & _KEPT_INSIDE:
        priced[problem.rows[name]] = False
    for name in problem.rows.keys() & _SAFETY_ROWS:
        priced[problem.rows[name][_kept_safety(anatomy)]] = False
    priced[sizes.rows] = False
    # Only a grid keeps a lot's largest size, and a price on it helps where the grid is coarse.
    whole_need = echelon.need.max(axis=1)[anatomy.instance.route_product, None]
    link = problem.rows["setup_link"]
    priced[link] = anatomy.live_rows[link] & (problem.lot_limit < 0.5 * whole_need)
    return np.flatnonzero(priced[:-1])


def _kept_safety(anatomy: Anatomy) -> Bools:
    """By product and period, the priced safety stocks that the recursion can keep exactly."""
    problem, program, shortfall = anatomy.problem, anatomy.program, anatomy.problem.shortfall
    others = np.append(anatomy.live_rows, False)
    for name in problem.rows.keys() & _SAFETY_ROWS:
        others[problem.rows[name]] = False
    in_other_rows = others[:-1] @ pattern(program.matrix) > 0
    plain = (program.cost >= 0) & (program.lower == 0) & np.isinf(program.upper) & ~in_other_rows
    return (shortfall >= 0) & plain[shortfall] & ~anatomy.instance.is_component[:, None]


def priced_bounds(anatomy: Anatomy, echelon: Echelon, lower: Floats) -> Ints:
    """The columns whose bounds the recursion does not keep."""
    problem, program = anatomy.problem, anatomy.program
    component = anatomy.instance.is_component[:, None]
    may_be_late = echelon.most_backlog > 0
    x, free = problem.quantity, program.lower < program.upper
    return np.concatenate(
        [
            problem.stock[component | np.zeros_like(may_be_late)],
            problem.backlog[
                may_be_late & (component | np.isfinite(program.upper[problem.backlog]))
            ],
            echelon.lost[echelon.most_lost > 0],
            x[free[x] & ((lower[x] > 0) | (program.upper[x] < problem.lot_limit))],
        ]
    )


def planned(anatomy: Anatomy, echelon: Echelon) -> Bools:
    problem = anatomy.problem
    planned = np.zeros(len(echelon.shift) + 1, dtype=bool)
    carried = anatomy.columns("carried", problem.setup.shape)
    for columns in (problem.setup, carried, problem.quantity, problem.stock, problem.backlog):
        planned[columns] = True
    planned[echelon.lost] = True
    return planned[:-1]


def products_of(
    anatomy: Anatomy, echelon: Echelon, sizes: LotSizes, passed: Ints
) -> kernels.Products:
    problem, instance, program = anatomy.problem, anatomy.instance, anatomy.program
    x, y, carried = problem.quantity, problem.setup, anatomy.columns("carried", problem.setup.shape)
    lower, upper = np.append(program.lower, 0), np.append(program.upper, 0)
    lots = np.zeros(x.shape, kernels.LOT)
    lots["quantity"], lots["least"], lots["most"], lots["step"] = x, *sizes[:3]
    lots["firm"] = np.where(lower[x] == upper[x], lower[x], np.nan)
    lots["setup"] = np.where((upper[y] > 0) & (lower[carried] == 0), y, -1)
    lots["carried"] = np.where((upper[carried] > 0) & (lower[y] == 0), carried, -1)
    lots["passed"] = passed
    lots["forced"] = (lower[y] > 0) | (lower[carried] > 0) | (lower[x] > 0)

    positions = np.zeros(echelon.need.shape, kernels.POSITION)
    for name in ("need", "most_stock", "most_backlog", "most_lost", "lost"):
        positions[name] = getattr(echelon, name)
    positions["stock"], positions["backlog"] = problem.stock, problem.backlog
    full = np.where(np.isfinite(echelon.most_stock), echelon.need + echelon.most_stock, 0)
    kept = _kept_safety(anatomy)
    safety = np.maximum(instance.safety_stock - echelon.shift[problem.stock], 0)
    positions["safety"] = safety * kept
    positions["shortfall_cost"] = program.cost[problem.shortfall] * kept
    positions["may_hide"] = problem.late < 0
    safe = (echelon.need + safety) * kept
    levels = np.hstack(
        [np.zeros((len(full), 1)), echelon.need, *(a[:, a.any(axis=0)] for a in (full, safe))]
    )
    periods, routes = len(instance.periods), np.diff(instance.first_route).max()
    return kernels.Products(
        np.array(instance.first_route, dtype=np.int64),
        np.array(instance.lead, dtype=np.int64),
        lots,
        positions,
        np.ascontiguousarray(np.sort(levels.clip(0), axis=1)),
        np.zeros((periods, routes + 1), kernels.SOURCE),
        np.zeros(periods, kernels.SLOPES),
        np.zeros((periods + 1, 1 + routes * (carried >= 0).any(), levels.shape[1])),
        grids=None,
        table=None,
        queue=None,
    )
