"""Which setups a machine should carry, given its lots. Moves then need only choose the lots."""

from typing import Any

import numpy as np

from lsopt.search.jit import helper, index, routine
from lsopt.search.matrix.basis import Basis
from lsopt.search.matrix.tableau import Tableau, reduced_cost, set_setup

_BUSY = 60  # routes
_REACH = 2  # periods on each side of a change in which the carried setups may change too


@helper
def may_matter(lp: Tableau, shop: Any, cell: int) -> bool:
    """On a busy machine, only a lot beside another of its route can change what is carried."""
    machine, period = shop.cells[cell].machine, cell % shop.periods
    if shop.first_of_machine[machine + 1] - shop.first_of_machine[machine] < _BUSY:
        return True
    for other in range(cell - (period > 0), cell + 1 + (period + 1 < shop.periods)):
        if _is_carried(lp, shop, other) or (other != cell and shop.cells[other].is_open):
            return True
    return period == 0 and shop.cells[cell].carried >= 0


@routine
def rechain(lp: Tableau, b: Basis, shop: Any, machine: int, first: int, last: int) -> None:
    """Choose anew after the lots of these periods have changed, at the present dual prices."""
    routes = shop.machine_routes[
        shop.first_of_machine[machine] : shop.first_of_machine[machine + 1]
    ]
    none, periods = len(routes), shop.periods
    start, t = max(first - _REACH, 0), last + _REACH
    # saving[t, n]: the most saved up to t if t starts with the nth route; the last means none.
    saving, origin = shop.saving, shop.origin
    for n in range(none + 1):
        saving[start, n] = -np.inf
    for n in range(none):
        cell = routes[n] * periods + start
        if _is_carried(lp, shop, cell) if start else shop.cells[cell].carried >= 0:
            saving[start, n] = _saving(lp, shop, cell)
    saving[start, none] = 0.0

    state = index(-1)
    for t in range(start + 1, periods):
        _advance(lp, shop, routes, t)
        b.counts[0].effort += 12 * none
        if t >= last + _REACH:
            state = none
            for n in range(none):
                if _is_carried(lp, shop, routes[n] * periods + t):
                    state = n
            if saving[t, state] > -np.inf:
                break
    t = min(t, periods - 1)
    if t == periods - 1:
        state = none
        for n in range(none):
            if saving[t, n] > saving[t, state]:
                state = n
    for period in range(t, start - 1, -1):
        for n in range(none):
            cell = shop.cells[routes[n] * periods + period]
            set_setup(lp, b, index(cell.setup), 1.0 * (cell.is_open and n != state))
            if cell.carried >= 0:
                set_setup(lp, b, index(cell.carried), 1.0 * (n == state))
        state = origin[period, state]


@helper
def _advance(lp: Tableau, shop: Any, routes: Any, t: int) -> None:
    before, after, none = shop.saving[t - 1], shop.saving[t], len(routes)
    best, second, lots = none, none, 0
    for n in range(none):
        lots += shop.cells[routes[n] * shop.periods + t - 1].is_open
        if before[n] > before[best]:
            best, second = n, best
        elif before[n] > before[second]:
            second = n
    after[none], shop.origin[t, none] = before[best], best
    for n in range(none):
        cell = routes[n] * shop.periods + t
        was_open, origin = shop.cells[cell - 1].is_open, index(-1)
        if was_open:  # its setup was paid, and came last
            origin = second if best == n else best
        if lots == was_open and (origin < 0 or before[n] > before[origin]):
            origin = n
        after[n] = -np.inf
        if origin >= 0 and shop.cells[cell].carried >= 0:
            after[n], shop.origin[t, n] = before[origin] + _saving(lp, shop, cell), origin


@helper
def _saving(lp: Tableau, shop: Any, cell: int) -> float:
    lot, tolerance = shop.cells[cell], lp.state[0].cost_tolerance
    return reduced_cost(lp, index(lot.setup)) + tolerance if lot.is_open else -tolerance


@helper
def _is_carried(lp: Tableau, shop: Any, cell: int) -> bool:
    column = shop.cells[cell].carried
    return column >= 0 and lp.variables[column].value > 0
