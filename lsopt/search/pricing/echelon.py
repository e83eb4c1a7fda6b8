"""The program in echelon stock: a product's own, and what is inside its parents' stock and lots.

There each product has a balance of its own again (Tempelmeier and Derstroff, 1996). Products are
then tied only by the bounds on their real stock and backlog, which are priced like any other row.
Without components, this only nets the opening stock, firm lots and floors against the demand.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lsopt.arrays import Floats, Ints
from lsopt.plant.instance import Instance
from lsopt.search.anatomy import Anatomy


@dataclass(frozen=True)
class Echelon:
    """The program's columns are `change @ columns + shift`, of new ones with the same numbers.

    By product and period: arrivals and lost sales so far, less `need`, are stock less backlog.
    """

    change: sparse.csr_array
    shift: Floats
    need: Floats
    own_need: Floats  # without what parents take
    most_stock: Floats
    most_backlog: Floats
    most_lost: Floats
    lost: Ints  # a component gets such a column from its parents, if it has none of its own


def echelon_form(anatomy: Anatomy) -> Echelon:
    problem, instance, program = anatomy.problem, anatomy.instance, anatomy.program
    lower, upper, width = program.lower, program.upper, len(program.cost)
    stock, backlog = problem.stock, problem.backlog
    shift = np.zeros(width)
    for columns in (stock, backlog):
        shift[columns] = lower[columns]
    firm = problem.quantity[lower[problem.quantity] == upper[problem.quantity]]
    shift[firm] = lower[firm]
    balance = problem.rows["balance"]
    due = program.row_upper[balance] - (program.matrix @ shift)[balance]
    shift[firm] = 0

    stocks, sales = _inside_parents(instance)
    own_need = due.cumsum(axis=1)
    need = _top_down(instance, stocks, own_need)
    shift[stock] += np.maximum(need - own_need - (stocks @ need.ravel()).reshape(need.shape), 0)

    own_lost = anatomy.columns("lost", stock.shape)
    most_lost = _top_down(instance, sales, np.where(own_lost >= 0, upper[own_lost], 0))
    extra = (most_lost > 0) & (own_lost < 0)
    lost = np.where(extra, width + extra.cumsum().reshape(extra.shape) - 1, own_lost)
    width += int(extra.sum())
    owed = instance.demand.cumsum(axis=1) + instance.initial_backlog[:, None]
    late = np.minimum(upper[backlog] - lower[backlog], owed)

    parts = [(stock, stocks), (backlog, stocks), (lost, sales)]
    change = sparse.eye_array(width, format="csr") - _unarrived(anatomy, width)
    for columns, inside in parts:
        entries = inside.tocoo()
        rows, others = columns.ravel()[entries.row], columns.ravel()[entries.col]
        kept = (rows >= 0) & (others >= 0)
        change -= sparse.csr_array((entries.data[kept], (rows[kept], others[kept])), change.shape)
    most_stock = np.where(instance.is_component[:, None], np.inf, upper[stock] - shift[stock])
    return Echelon(
        change,
        np.append(shift, np.zeros(width - len(shift))),
        need,
        own_need,
        most_stock,
        _top_down(instance, stocks, late),
        most_lost,
        lost,
    )


def _inside_parents(instance: Instance) -> tuple[sparse.csr_array, sparse.csr_array]:
    """From parents' cells to their components': for a state, and for an amount of one period."""
    lines, periods = instance.structure, len(instance.periods)
    t, lead = np.arange(periods), instance.lead[lines.parent, None]
    quantity = np.repeat(lines.quantity, periods)
    parent, component = lines.parent[:, None] * periods, lines.component[:, None] * periods

    def matrix(rows: Ints, columns: Ints) -> sparse.csr_array:
        size = instance.demand.size
        return sparse.csr_array((quantity, (rows.ravel(), columns.ravel())), (size, size))

    return (
        matrix(component + t, parent + np.minimum(t + lead, periods - 1)),
        matrix(component + np.maximum(t - lead, 0), parent + t),
    )


def _top_down(instance: Instance, inside: sparse.csr_array, own: Floats) -> Floats:
    """Each product's own amount and its part in its parents' totals, but not below 0."""
    total, periods = np.maximum(own, 0), own.shape[1]
    for products, *_ in instance.structure.layers[1:]:
        cells = (products[:, None] * periods + np.arange(periods)).ravel()
        inherited = (inside[cells] @ total.ravel()).reshape(-1, periods)
        total[products] = np.maximum(own[products] + inherited, 0)
    return total


def _unarrived(anatomy: Anatomy, width: int) -> sparse.csr_array:
    """Lots that arrive after the end are in no stock, but have taken their components."""
    problem, instance, program = anatomy.problem, anatomy.instance, anatomy.program
    periods = len(instance.periods)
    late = np.arange(periods) + instance.lead[instance.route_product, None] >= periods
    route, start = np.nonzero(late & (program.lower < program.upper)[problem.quantity])
    use = instance.bill[instance.route_product[route]].tocoo()
    line, t = np.nonzero(np.arange(periods) >= start[use.row, None])
    lots = problem.quantity[route, start][use.row[line]]
    return sparse.csr_array(
        (use.data[line], (problem.stock[use.col[line], t], lots)), (width, width)
    )
