"""What the moves need to know of the plant: which lots belong together."""

import numpy as np
from scipy import sparse

from lsopt.arrays import Bools, Ints
from lsopt.search.anatomy import Anatomy, pattern
from lsopt.search.gratis import gratis_setups
from lsopt.search.matrix.layout import Layout
from lsopt.search.matrix.proposals import CELL, KIND, KINDS, Shop
from lsopt.search.matrix.tableau import Tableau

_MOST_INHERITED = 400  # variables with a step that one product's move may have to look through


def build_shop(anatomy: Anatomy, layout: Layout) -> Shop:
    instance = anatomy.instance
    periods, machines = len(instance.periods), len(instance.machines)
    cells = _cells(anatomy, layout)
    by_machine = np.argsort(instance.route_machine, kind="stable")
    first_of_machine = np.searchsorted(instance.route_machine[by_machine], np.arange(machines + 1))
    lines = instance.structure
    owners = np.append(2 * lines.parent, 2 * lines.component + 1)
    order = np.argsort(owners, kind="stable")
    stepped = _stepped(anatomy, layout)
    table = (periods, np.diff(first_of_machine).max() + 1)

    def whole(array: np.ndarray) -> Ints:
        return np.array(array, dtype=np.int64)

    return Shop(
        layout.lp.state,
        periods,
        cells,
        whole(instance.first_route),
        whole(first_of_machine),
        whole(by_machine),
        np.bincount(cells["machine"], cells["carried"] >= 0, machines) > 0,
        whole(instance.lead),
        whole(np.searchsorted(owners[order], np.arange(2 * len(instance.products) + 1))),
        whole(np.append(lines.component, lines.parent)[order]),
        whole(stepped.indptr),
        whole(stepped.indices),
        np.zeros(KINDS + 1, KIND),
        np.zeros(len(cells), np.int64),
        np.zeros(100, np.int64),
        whole(np.tile([periods, -1], (machines, 1))),
        np.zeros(table),
        np.zeros(table, np.int64),
    )


def _cells(anatomy: Anatomy, layout: Layout) -> np.ndarray:
    problem, instance, program = anatomy.problem, anatomy.instance, anatomy.program
    lower, upper = np.append(program.lower, 0), np.append(program.upper, 0)
    x, y = problem.quantity, problem.setup
    carried, runs = (anatomy.columns(name, y.shape) for name in ("carried", "runs"))
    cells: np.ndarray = np.zeros(y.shape, CELL)
    cells["product"] = instance.route_product[:, None]
    cells["machine"] = instance.route_machine[:, None]
    cells["quantity"], cells["most"] = x, np.minimum(problem.lot_limit, upper[x]) / layout.scale[x]
    cells["setup"], cells["runs"] = y, np.where(upper[runs] > 0, runs, -1)
    cells["carried"] = np.where((upper[carried] > 0) & (lower[y] == 0), carried, -1)
    forced = (lower[y] > 0) | (lower[x] > 0)
    cells["is_open"] = forced
    cells["movable"] = ~forced & (upper[y] > 0)
    cells = cells.ravel()

    # A fixed charge is a variable that single setups push up, as in y <= cleaned.
    shifts, limits = layout.shifts[:, y.ravel()].tocoo(), layout.lp.limits
    alone = np.bincount(layout.shifts.indices, minlength=len(limits)) == 1
    charged = limits["variable"][shifts.row]
    pushes = alone[shifts.row] & np.isfinite(limits["lower"][shifts.row]) & (shifts.data > 0)
    pushes &= (charged != x.ravel()[shifts.col]) & (charged < len(program.cost))
    charge = np.full(len(cells), -1)
    charge[shifts.col[pushes]] = charged[pushes]
    charge[~cells["movable"]] = -1
    gratis = gratis_setups(problem)
    cells["mate"] = _rings(charge)
    cells["twin"] = _rings(np.where(cells["movable"], gratis.charge.ravel(), -1))
    always = gratis.always.ravel() & cells["movable"]
    cells["is_open"] |= always
    cells["movable"] &= ~always
    return cells


def _rings(group: Ints) -> Ints:
    """For each member the next of its group, in a circle. Group -1 leads back to itself."""
    order = np.argsort(group, kind="stable")
    ranked = group[order]
    last = np.append(ranked[1:] != ranked[:-1], True)
    following = np.empty_like(order)
    following[order] = np.where(last, order[np.searchsorted(ranked, ranked)], np.roll(order, -1))
    return np.where(group < 0, np.arange(len(group)), following)


def _is_pulled_up(lp: Tableau) -> Bools:
    """Any other variable rests on its lower bound, which is a whole step, and needs no pin."""
    activity = lp.domains[len(lp.domains) - len(lp.rows) + lp.columns["index"]]
    helps = np.isfinite(np.where(lp.columns["value"] > 0, activity["least"], activity["most"]))
    variable = np.repeat(np.arange(len(lp.domains)), np.diff(lp.starts))
    return (np.bincount(variable, helps, len(lp.domains)) > 0) | (lp.variables["cost"] < 0)


def _stepped(anatomy: Anatomy, layout: Layout) -> sparse.csr_array:
    """By product, its variables with a step and its components'. A last row has the others."""
    lp, products = layout.lp, len(anatomy.instance.products)
    columns = np.flatnonzero((lp.domains["step"] > 0) & _is_pulled_up(lp))
    owner = np.where(anatomy.product[columns] < 0, products, anatomy.product[columns])
    shape = (products + 1, len(lp.domains))
    own = total = sparse.csr_array((np.ones(len(columns)), (owner, columns)), shape)
    bill = pattern(sparse.csr_array(anatomy.instance.bill, copy=True))
    bill.resize((products + 1, products + 1))
    for _ in range(min(anatomy.instance.levels.max(), 4)):
        more = pattern(own + bill @ total)
        fits = 1.0 * (np.diff(more.indptr) <= _MOST_INHERITED)
        total = pattern(total + sparse.diags_array(fits) @ more)
    return total
