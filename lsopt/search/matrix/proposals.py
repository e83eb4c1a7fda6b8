"""Random changes of the lots. They flip `is_open` at once, and list the cells in `flips`.

A cell is a route and a period, numbered route * periods + period.
"""

from typing import Any, NamedTuple

import numpy as np

from lsopt.search.chance import below, uniform
from lsopt.search.jit import helper, index, routine

CELL = np.dtype(
    [
        *((name, "?") for name in ("is_open", "movable", "flipped", "follows")),
        *((name, "i4") for name in ("product", "machine")),
        *((name, "i4") for name in ("setup", "carried", "runs")),  # columns, or -1
        ("mate", "i4"),  # the next in a ring of cells that share a fixed charge
        ("quantity", "i4"),
        ("most", "f8"),  # that quantity's upper bound once the cell is open
        ("twin", "i4"),  # the same, of those that cost nothing besides and so flip as one
    ],
    align=True,
)
KINDS = 12  # classes of moves, by their number of flips
KIND = np.dtype([("effort", "f8"), ("gain", "f8")])
# Probabilities.
_BORROW, _FOCUS, _ADD, _STAY = 0.08, 0.15, 0.03, 0.15
_DROP, _COPY = 0.15, 0.12  # otherwise the lot moves
_CROWDED, _BORDERING = 0.25, 0.25  # otherwise the chain ends
_DOWN, _UP, _MATES = 0.6, 0.25, 0.15
_LONGEST_CHAIN, _LARGEST_GROUP = 4, 60


class Shop(NamedTuple):
    state: Any  # the tableau's, for its random numbers
    periods: int
    cells: Any
    first_route: Any
    first_of_machine: Any
    machine_routes: Any
    carries: Any  # by machine
    lead_time: Any
    link_starts: Any  # [2 * product] starts its components in `links`, and the next its parents
    links: Any
    step_starts: Any  # by product, into `stepped`; the last are those of no product
    stepped: Any  # the variables that have a step
    kinds: Any  # what each class has cost and gained of late, and then all of them
    flips: Any  # work space from here on
    freed: Any
    spans: Any
    saving: Any
    origin: Any


@routine
def propose(shop: Shop, patterns: Any, focus: Any) -> int:
    """Returns the number of flips. `patterns` are lots to borrow; `focus` are cells in trouble."""
    if uniform(shop) < _BORROW:
        return _borrow(shop, patterns)
    cell = below(shop, len(shop.cells))
    if uniform(shop) < _ADD:
        return _flip(shop, index(0), cell)
    for _ in range(30):
        if not (shop.cells[cell].is_open and shop.cells[cell].movable):
            cell = below(shop, len(shop.cells))
    if len(focus) and uniform(shop) < _FOCUS:
        cell = focus[below(shop, len(focus))]
    count, home = index(0), index(-1)
    for _ in range(_LONGEST_CHAIN):
        draw, target = uniform(shop), index(-1)
        if not shop.cells[cell].is_open:
            return _flip(shop, count, cell)
        if draw >= _DROP:
            target = _place_for(shop, cell, home)
            if target < 0:
                break
        count = _change_group(shop, count, cell, target, draw < _DROP or draw >= _DROP + _COPY)
        draw = uniform(shop)
        if draw < _CROWDED and target >= 0:
            cell, home = _rival(shop, target), cell
        elif _CROWDED <= draw < _CROWDED + _BORDERING:
            cell, home = _bordering_lot(shop, cell), index(-1)
        else:
            break
        if cell < 0:
            break
    return count


@helper
def _flip(shop: Shop, count: int, first: int) -> int:
    cell = first
    while shop.cells[cell].movable and not shop.cells[cell].flipped:
        lot = shop.cells[cell]
        lot.is_open, lot.flipped = not lot.is_open, True
        shop.flips[count] = cell
        cell, count = index(lot.twin), count + 1
    return count


@helper
def _change_group(shop: Shop, count: int, seed: int, target: int, leaves: bool) -> int:
    """Drop, copy or move a lot, and maybe alike those that feed it, use it or share its charge."""
    periods, group, size = shop.periods, shop.freed, 1
    distance = target % periods - seed % periods if target >= 0 else 0
    group[0], shop.cells[seed].follows = seed, True
    mate = index(shop.cells[seed].mate)
    if mate != seed and uniform(shop) < _MATES:
        while mate != seed and size < _LARGEST_GROUP:
            size = _join(shop, size, mate if shop.cells[mate].is_open else index(-1))
            mate = index(shop.cells[mate].mate)
    down, up = uniform(shop) < _DOWN, uniform(shop) < _UP
    odds = 1.0 if uniform(shop) < 0.5 else 0.6
    done = 0
    while done < size and (target < 0 or distance != 0):
        cell = group[done]
        done += 1
        p = shop.cells[cell].product
        first, middle, last = shop.link_starts[2 * p : 2 * p + 3]
        for n in range(first if down else middle, last if up else middle):
            other = shop.links[n]
            period = cell % periods + (-shop.lead_time[other] if n < middle else shop.lead_time[p])
            if size < _LARGEST_GROUP and uniform(shop) < odds:
                size = _join(shop, size, _lot_in(shop, other, period))

    for n in range(size):
        cell, place, goes = group[n], target, leaves
        lot = shop.cells[cell]
        lot.follows = False
        if n and target >= 0:
            period = cell % periods + distance
            place = cell + distance
            if lot.product == shop.cells[seed].product:
                place = cell + target - seed
            elif not distance:
                place = _place_for(shop, cell, target)
            if not 0 <= period < periods or (distance and _lot_in(shop, lot.product, period) >= 0):
                place = -1
        parents = shop.link_starts[2 * lot.product + 2] - shop.link_starts[2 * lot.product + 1]
        if n and parents > 1 and not up and uniform(shop) < 0.3:
            goes = False
        if place >= 0 and not shop.cells[place].is_open:
            count = _flip(shop, count, place)
        if goes and lot.is_open:
            count = _flip(shop, count, cell)
    return count


@helper
def _join(shop: Shop, size: int, cell: int) -> int:
    if cell < 0 or shop.cells[cell].follows:
        return size
    shop.freed[size], shop.cells[cell].follows = cell, True
    return size + 1


@routine
def _lot_in(shop: Shop, product: int, period: int) -> int:
    first, routes = shop.first_route[product], _routes(shop, product)
    if 0 <= period < shop.periods:
        shift = below(shop, routes)
        for n in range(shift, shift + routes):
            cell = (first + n % routes) * shop.periods + period
            if shop.cells[cell].is_open:
                return cell
    return -1


@helper
def _routes(shop: Shop, product: int) -> int:
    return shop.first_route[product + 1] - shop.first_route[product]


@routine
def _place_for(shop: Shop, cell: int, vacated: int) -> int:
    """A closed cell of the same product near this one, or -1. A vacated place is preferred."""
    product, periods = index(shop.cells[cell].product), shop.periods
    first, routes = shop.first_route[product], _routes(shop, product)
    if vacated >= 0 and uniform(shop) < 0.6:
        for route in range(first, first + routes):
            lot = shop.cells[route * periods + vacated % periods]
            if lot.machine == shop.cells[vacated].machine and not lot.is_open:
                return route * periods + vacated % periods
    for _ in range(4):
        route = cell // periods if uniform(shop) < 0.3 else first + below(shop, routes)
        draw = uniform(shop)
        distance = 0 if draw < 0.35 else 1 if draw < 0.88 else 2 if draw < 0.97 else 3
        period = cell % periods + (distance if uniform(shop) < 0.5 else -distance)
        if 0 <= period < periods and not shop.cells[route * periods + period].is_open:
            return route * periods + period
    return -1


@helper
def _rival(shop: Shop, cell: int) -> int:
    """Another lot on the same machine in the same period, or -1."""
    machine = shop.cells[cell].machine
    first, last = shop.first_of_machine[machine], shop.first_of_machine[machine + 1]
    for _ in range(min(2 * (last - first), 40)):
        route = shop.machine_routes[first + below(shop, last - first)]
        other = route * shop.periods + cell % shop.periods
        if shop.cells[other].is_open and not shop.cells[other].flipped:
            return other
    return -1


@helper
def _bordering_lot(shop: Shop, cell: int) -> int:
    """The product's next or previous lot, which may be on another machine in the same period."""
    period, direction = cell % shop.periods, 1 if uniform(shop) < 0.5 else -1
    while 0 <= period < shop.periods:
        other = _lot_in(shop, index(shop.cells[cell].product), period)
        if other >= 0 and other != cell and not shop.cells[other].flipped:
            return other
        period += direction
    return -1


@helper
def _borrow(shop: Shop, patterns: Any) -> int:
    """Give one product a pattern's lots, from some period until the two agree again."""
    product, periods = shop.cells[below(shop, len(shop.cells))].product, shop.periods
    pattern, count = below(shop, patterns.shape[0]), index(0)
    whole = uniform(shop) < 0.3
    for period in range(0 if whole else max(below(shop, periods + 2) - 2, 0), periods):
        before, shared = count, False
        for route in range(shop.first_route[product], shop.first_route[product + 1]):
            cell = route * periods + period
            shared |= patterns[pattern, cell] and shop.cells[cell].is_open
            if patterns[pattern, cell] != shop.cells[cell].is_open:
                count = _flip(shop, count, cell)
        if shared and count == before and count > 0 and not whole:
            break
    return count
