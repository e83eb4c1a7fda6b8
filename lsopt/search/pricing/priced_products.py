"""Plan every product on its own, at costs of any sign that the priced rows have left.

This is Wagner and Whitin's recursion over cumulative arrivals. Where a cost would pay for an
endless lot, or for stock beside backlog, the bound that stops it is priced just enough to end that.
"""

from typing import Any, NamedTuple

import numpy as np

from lsopt.search.jit import helper, index, kernel
from lsopt.search.pricing.sized_lots import cheapest_on_grid, forgiven

LOT = np.dtype(
    [
        *((name, "f8") for name in ("firm", "most", "least", "step")),  # firm is nan for a free lot
        *((name, "i4") for name in ("quantity", "setup", "carried", "passed")),  # columns, or -1
        ("forced", "?"),
    ],
    align=True,
)
POSITION = np.dtype(
    [
        *((name, "f8") for name in ("need", "most_stock", "most_backlog", "most_lost")),
        *((name, "f8") for name in ("safety", "shortfall_cost")),
        ("may_hide", "?"),  # stock beside backlog may stand in for the safety stock
        *((name, "i4") for name in ("stock", "backlog", "lost")),
    ],
    align=True,
)
# Work space, by period of arrival. The source after a product's routes is its lost sales.
SOURCE = np.dtype(
    [
        # What opens it: its own setup, the one paid a period before, or one that has passed an idle
        # period. `fixed` is the least of these, and inf where it can make nothing.
        *((name, "f8") for name in ("paid", "carried", "passed", "fixed", "unit", "made")),
        *((name, "?") for name in ("full", "pays", "carries", "passes")),
    ],
    align=True,
)
SLOPES = np.dtype(
    [("holding", "f8"), ("late", "f8"), ("short", "f8"), ("to_end", "f8")], align=True
)
QUEUE = np.dtype([("cost", "f8"), ("start", "i8")], align=True)


class Products(NamedTuple):
    first_route: Any
    lead_time: Any
    lots: Any  # [route, period]
    positions: Any  # [product, period]
    levels: Any  # [product, level], ascending from 0
    sources: Any
    slopes: Any
    best: Any  # [period, state, level]
    grids: Any  # by product; see sized_lots.py
    table: Any
    queue: Any


@kernel
def plan_priced(d: Products, products: Any, cost: Any, values: Any) -> float:
    """Write the cheapest plans into `values`, and return no more than they cost."""
    total = 0.0
    for p in products:
        total += _prepare(d, p, cost, values)
        cheapest = _cheapest_levels(d, p)
        total += cheapest_on_grid(d, p, cheapest) if d.grids[p].width > 0 else cheapest
        _write_back(d, p, cost, values)
    return total


@helper
def _prepare(d: Products, p: int, cost: Any, values: Any) -> float:
    """Fill `slopes` and `sources` with costs that allow no endless gain. Returns the rest."""
    periods, first = len(d.slopes), d.first_route[p]
    routes = d.first_route[p + 1] - first
    settled, to_end = 0.0, 0.0 if d.positions[p, periods - 1].most_stock == np.inf else np.inf
    for t in range(periods - 1, -1, -1):
        cell, slopes = d.positions[p, t], d.slopes[t]
        slopes.holding, slopes.late = cost[cell.stock], cost[cell.backlog]
        slopes.to_end = to_end = to_end + slopes.holding
        if cell.most_backlog == 0:
            slopes.late = np.inf
        elif slopes.holding + slopes.late < 0:
            settled += (slopes.holding + slopes.late) * cell.most_backlog
            slopes.late = -slopes.holding
        slopes.short = min(
            cell.shortfall_cost, slopes.holding + slopes.late if cell.may_hide else np.inf
        )
        for n in range(routes + 1):
            source = d.sources[t, n]
            source.paid = source.carried = source.passed = source.fixed = np.inf
            source.unit = source.made = 0.0
            source.full = source.pays = source.carries = source.passes = False
        if cell.most_lost > 0:
            source, gain = d.sources[t, routes], min(cost[cell.lost] + to_end, 0.0)
            source.paid = source.fixed = 0.0
            source.unit, source.full = cost[cell.lost] - gain, gain < 0
            settled += gain * cell.most_lost
    for n in range(routes):
        for t in range(periods):
            settled += _prepare_lot(d, d.lots[first + n, t], n, t + d.lead_time[p], cost, values)
    return settled


@helper
def _prepare_lot(d: Products, lot: Any, n: int, arrival: int, cost: Any, values: Any) -> float:
    is_free, arrives = np.isnan(lot.firm), arrival < len(d.slopes)
    values[lot.quantity] = 0.0 if is_free else lot.firm
    unit = cost[lot.quantity]
    gain = min(unit + (d.slopes[arrival].to_end if arrives else 0.0), 0.0)
    extra = gain * lot.most if is_free else unit * lot.firm
    paid = carried = np.inf
    passed, settled = 0.0, 0.0
    if lot.setup >= 0:
        paid, values[lot.setup] = cost[lot.setup] + extra, 0.0
    if lot.carried >= 0:
        carried, values[lot.carried] = cost[lot.carried] + extra, 0.0
    if lot.passed >= 0:
        passed, values[lot.passed] = cost[lot.passed], 0.0
    cheaper = min(paid, carried)
    if cheaper < 0 or (lot.forced and cheaper < np.inf):
        settled, values[lot.setup if paid == cheaper else lot.carried] = cheaper, 1.0
        if gain < 0 and is_free:
            values[lot.quantity] = lot.most
    if arrives and cheaper < np.inf:
        source = d.sources[arrival, n]
        source.paid, source.carried = paid - settled, carried - settled
        source.passed = source.carried + passed
        source.fixed = cheaper - settled if is_free else np.inf
        source.unit, source.full = unit - gain, gain < 0
    return settled


@helper
def _add_lot(levels: Any, before: Any, after: Any, fixed: float, unit: float) -> None:
    cheapest_start = np.inf
    for level in range(len(levels) if fixed < np.inf else 0):
        variable = unit * levels[level]
        after[level] = min(after[level], cheapest_start + fixed + variable)
        cheapest_start = min(cheapest_start, before[level] - variable)


@helper
def _cheapest_levels(d: Products, p: int) -> float:
    """best[t, s, l] is the least cost of t periods that end on level l. State 1 + n has paid the
    setup of source n last, so that it can be carried; state 0 is any plan."""
    levels, best, periods = d.levels[p], d.best, len(d.slopes)
    sources = d.first_route[p + 1] - d.first_route[p] + 1
    states = min(best.shape[1], sources)
    for state in range(states):
        for level in range(len(levels)):
            best[0, state, level] = 0.0 if state == level == 0 else np.inf
    for t in range(periods):
        before, after = best[t, 0], best[t + 1, 0]
        for level in range(len(levels)):
            after[level] = before[level]
        for n in range(sources):
            source = d.sources[t, n]
            if source.fixed < np.inf:
                _add_lot(levels, before, after, min(source.paid, source.passed), source.unit)
                if n + 1 < states:
                    _add_lot(levels, best[t, n + 1], after, source.carried, source.unit)
        for n in range(states - 1):
            source = d.sources[t, n]
            for level in range(len(levels)):
                best[t + 1, n + 1, level] = after[level] + source.paid
            if source.fixed < np.inf:
                _add_lot(levels, before, best[t + 1, n + 1], source.paid, source.unit)
        cell, slopes = d.positions[p, t], d.slopes[t]
        for level in range(len(levels)):
            position, rounding = levels[level] - cell.need, forgiven(levels[level])
            cost = slopes.short * min(max(cell.safety - position, 0.0), cell.safety)
            if position > cell.most_stock + rounding:
                cost = np.inf
            elif position > 0:
                cost += slopes.holding * position
            elif position < -rounding:
                cost -= slopes.late * position
            for state in range(states):
                best[t + 1, state, level] += cost

    level, state = index(0), index(0)
    for other in range(len(levels)):
        if best[periods, 0, other] < best[periods, 0, level]:
            level = other
    total = best[periods, 0, level]
    for t in range(periods - 1, -1, -1):
        level, state = _step_back(d, p, t, level, state, states)
    return total


@helper
def _step_back(d: Products, p: int, t: int, level: int, state: int, states: int) -> tuple[int, int]:
    levels, before = d.levels[p], d.best[t]
    least, origin, origin_state, chosen = before[0, level], level, 0, -1
    for n in range(d.first_route[p + 1] - d.first_route[p] + 1):
        source = d.sources[t, n]
        alone = 0.0 if n + 1 == state else min(source.paid, source.passed)
        for start in range(level if source.fixed < np.inf else 0):
            variable = source.unit * (levels[level] - levels[start])
            if before[0, start] + alone + variable < least:
                least, origin, origin_state, chosen = (
                    before[0, start] + alone + variable,
                    start,
                    0,
                    n,
                )
            if n + 1 < states and before[n + 1, start] + source.carried + variable < least:
                least = before[n + 1, start] + source.carried + variable
                origin, origin_state, chosen = start, n + 1, n
    if state:
        d.sources[t, state - 1].pays = True
    if chosen >= 0:
        source = d.sources[t, chosen]
        source.made, source.carries = levels[level] - levels[origin], origin_state > 0
        source.passes = not (source.carries or source.pays) and source.passed < source.paid
        source.pays |= not (source.carries or source.passes)
    return origin, origin_state


@helper
def _write_back(d: Products, p: int, cost: Any, values: Any) -> None:
    first, routes, arrived = d.first_route[p], d.first_route[p + 1] - d.first_route[p], 0.0
    for t in range(len(d.slopes)):
        cell = d.positions[p, t]
        for n in range(routes if t >= d.lead_time[p] else 0):
            lot, source = d.lots[first + n, t - d.lead_time[p]], d.sources[t, n]
            if source.pays:
                values[lot.setup] = 1.0
            if source.carries or source.passes:
                values[lot.carried] = 1.0
            if source.passes and lot.passed >= 0:
                values[lot.passed] = 1.0
            if source.made > 0:
                values[lot.quantity] = max(source.made, lot.most * source.full)
            if source.fixed < np.inf:
                arrived += values[lot.quantity]
        if cell.lost >= 0:
            source = d.sources[t, routes]
            values[cell.lost] = max(source.made, cell.most_lost * source.full)
            arrived += values[cell.lost]
        late = max(cell.need - arrived, 0.0)
        if cost[cell.stock] + cost[cell.backlog] < 0:
            late = max(late, cell.most_backlog)
        values[cell.stock], values[cell.backlog] = arrived - cell.need + late, late
