"""Changes of setups on the network, and the annealing loop that draws them.

A cell is a route and a period, numbered route * periods + period. Its arc has the same number, and
runs from the product's node (tail) to the machine's (head).
"""

from typing import Any, NamedTuple

import numpy as np

from lsopt.search.annealing.simplex import Graph, absorb, optimise, set_bounds, settle
from lsopt.search.chance import below, uniform
from lsopt.search.jit import helper, index, kernel

CELL = np.dtype(
    [
        *((name, "f8") for name in ("setup_cost", "setup_time", "least", "most")),
        *((name, "i4") for name in ("first_route", "routes")),  # of the cell's product
        ("movable", "?"),
    ],
    align=True,
)
_PIVOTS = 60  # for one move; more means a large change, or cycling
# Probabilities.
_BORROW, _FOCUS = 0.1, 0.15
_DROP, _COPY = 0.15, 0.15  # otherwise the lot moves
_CROWDED, _BORDERING = 0.4, 0.25  # otherwise the chain ends


class Shop(NamedTuple):
    cells: Any
    periods: int
    flips: Any  # the cells of the move in hand


@kernel
def load(g: Graph, shop: Shop, setups: Any, first_route: Any, supply: Any) -> bool:
    """Fill a blank network a product at a time, which keeps the list of changes short."""
    periods = shop.periods
    for p in range(len(first_route) - 1):
        for t in range(periods):
            absorb(g, 1 + p * periods + t, supply[p, t])
        for cell in range(first_route[p] * periods, first_route[p + 1] * periods):
            if setups[cell]:
                _flip(g, shop, cell)
        solved = optimise(g, np.inf, 1000 + 20 * len(g.nodes))
        settle(g, solved)
        if not solved:
            return False
    return True


@kernel
def anneal(
    g: Graph, shop: Shop, patterns: Any, focus: Any, temperature: float, effort: int
) -> None:
    """Metropolis moves until `effort` more is spent.

    `patterns` are setups to borrow from. `focus` are cells at which more of the moves begin.
    """
    state = g.state[0]
    end = state.effort + effort
    while state.effort < end:
        count = _borrow(g, shop, patterns) if uniform(g) < _BORROW else _chain(g, shop, focus)
        cutoff = state.objective - temperature * np.log(uniform(g)) - state.tolerance
        for n in range(count):
            _flip(g, shop, shop.flips[n])
        accepted = count > 0 and optimise(g, cutoff, _PIVOTS + 5 * count)
        if not accepted:
            for n in range(count):
                arc = g.arcs[shop.flips[n]]
                arc.is_open = not arc.is_open
                arc.lower = shop.cells[shop.flips[n]].least * arc.is_open
                arc.upper = shop.cells[shop.flips[n]].most * arc.is_open
        settle(g, accepted)


@helper
def _flip(g: Graph, shop: Shop, cell: int) -> None:
    arc, lot = g.arcs[cell], shop.cells[cell]
    arc.is_open = not arc.is_open
    sign = 1.0 if arc.is_open else -1.0
    g.state[0].objective += sign * lot.setup_cost
    absorb(g, index(arc.head), -sign * lot.setup_time)
    set_bounds(g, cell, lot.least * arc.is_open, lot.most * arc.is_open)


@helper
def _chain(g: Graph, shop: Shop, focus: Any) -> int:
    """Drop, copy or move a lot; then maybe do the same to a lot that this crowds or borders on."""
    cell = below(g, len(shop.cells))
    for _ in range(20):
        if not g.arcs[cell].is_open:
            cell = below(g, len(shop.cells))
    if len(focus) and uniform(g) < _FOCUS:
        cell = focus[below(g, len(focus))]
    count, home = index(0), index(-1)
    if not g.arcs[cell].is_open or uniform(g) < 0.02:
        return _add(shop, count, below(g, len(shop.cells)))
    while cell >= 0 and count < 10:
        draw, target = uniform(g), index(-1)
        if draw >= _DROP:
            target = _place_for(g, shop, cell, home)
            if target < 0:
                break
            count = _add(shop, count, target)
        if draw < _DROP or draw >= _DROP + _COPY:
            count = _add(shop, count, cell)
        draw = uniform(g)
        if draw < _CROWDED and target >= 0:
            cell, home = _lot_at(g, shop, index(g.arcs[target].head)), cell
        elif _CROWDED <= draw < _CROWDED + _BORDERING:
            cell, home = _bordering_lot(g, shop, cell), index(-1)
        else:
            break
    return count


@helper
def _add(shop: Shop, count: int, cell: int) -> int:
    for n in range(count):
        if shop.flips[n] == cell:
            return count
    shop.flips[count] = cell
    return count + shop.cells[cell].movable


@helper
def _place_for(g: Graph, shop: Shop, cell: int, vacated: int) -> int:
    """A closed cell of the same product near this one, or -1. A vacated place is preferred."""
    lot, periods = shop.cells[cell], shop.periods
    if vacated >= 0 and uniform(g) < 0.6:
        for route in range(lot.first_route, lot.first_route + lot.routes):
            target = route * periods + vacated % periods
            if g.arcs[target].head == g.arcs[vacated].head and not g.arcs[target].is_open:
                return target
    for _ in range(4):
        route = cell // periods if uniform(g) < 0.3 else lot.first_route + below(g, lot.routes)
        draw = uniform(g)
        distance = 0 if draw < 0.35 else 1 if draw < 0.88 else 2 if draw < 0.97 else 3
        period = cell % periods + (distance if uniform(g) < 0.5 else -distance)
        if 0 <= period < periods and not g.arcs[route * periods + period].is_open:
            return route * periods + period
    return -1


@helper
def _lot_at(g: Graph, shop: Shop, machine_node: int) -> int:
    node = g.nodes[machine_node]
    for _ in range(4):
        a = index(g.incident[node.first + below(g, node.degree)])
        if g.arcs[a].is_open:
            return a
    return -1


@helper
def _bordering_lot(g: Graph, shop: Shop, cell: int) -> int:
    """The product's next or previous lot, which may be on another machine in the same period."""
    lot, periods = shop.cells[cell], shop.periods
    period, direction = cell % periods, 1 if uniform(g) < 0.5 else -1
    if uniform(g) < 0.5:
        period += direction
    shift = below(g, lot.routes)
    while 0 <= period < periods:
        for slot in range(shift, shift + lot.routes):
            other = (lot.first_route + slot % lot.routes) * periods + period
            if other != cell and g.arcs[other].is_open:
                return other
        period += direction
    return -1


@helper
def _borrow(g: Graph, shop: Shop, patterns: Any) -> int:
    """Give one product a pattern's setups, from some period until the two agree again."""
    lot, periods = shop.cells[below(g, len(shop.cells))], shop.periods
    pattern, count = below(g, patterns.shape[0]), 0
    whole = uniform(g) < 0.3
    for period in range(0 if whole else max(below(g, periods + 2) - 2, 0), periods):
        before, shared = count, False
        for route in range(lot.first_route, lot.first_route + lot.routes):
            cell = route * periods + period
            shared |= patterns[pattern, cell] and g.arcs[cell].is_open
            if patterns[pattern, cell] != g.arcs[cell].is_open and shop.cells[cell].movable:
                shop.flips[count] = cell
                count += 1
        if shared and count == before and count > 0 and not whole:
            break
    g.state[0].effort += periods
    return count
