"""The recursion for a product whose lots have a least size, a largest one, or come in batches.

Cumulative arrivals move on a grid. That is a relaxation: rounding them at a random offset keeps
every linear cost on average, so it is enough to round lot sizes outwards, and to extend the holding
cost to the grid point below each need. It is exact where the data lie on the grid.
"""

from typing import Any

import numpy as np

from lsopt.search.jit import helper, index

# A `width` of 0 leaves the product to the plain recursion. `exact`: no plan can leave the grid.
GRID = np.dtype([("width", "f8"), ("points", "i8"), ("exact", "?")], align=True)


@helper
def forgiven(made: float) -> float:
    """The verifier lets a position miss its limit by so much, so a bound must too."""
    return 1e-6 + 2e-8 * made


@helper
def cheapest_on_grid(d: Any, p: int, to_beat: float) -> float:
    """If it proves more than `to_beat`, the sources' `made` is replaced by its plan."""
    grid, table, periods = d.grids[p], d.table, len(d.slopes)
    sources, points = d.first_route[p + 1] - d.first_route[p] + 1, grid.points
    for k in range(points):
        table[0, k] = 0.0 if k == 0 else np.inf
    row = 0
    for t in range(periods):
        for n in range(sources):
            if d.sources[t, n].fixed < np.inf:
                _add_source(d, p, t, n, table[row], table[row + 1])
                row += 1
        cell, slopes = d.positions[p, t], d.slopes[t]
        slack = forgiven(cell.need) if grid.exact else (1 - 1e-9) * grid.width
        for k in range(points):
            position = k * grid.width - cell.need
            cost = (slopes.holding if position >= -slack else -slopes.late) * position
            cost += slopes.short * min(max(cell.safety - position - slack, 0.0), cell.safety)
            table[row + 1, k] = table[row, k] + (
                cost if position <= cell.most_stock + slack else np.inf
            )
        row += 1

    point = 0
    for k in range(points):
        if table[row, k] < table[row, point]:
            point = k
    total = table[row, point]
    if total < to_beat - 1e-9 * abs(to_beat):
        return to_beat
    for t in range(periods - 1, -1, -1):
        row -= 1
        for n in range(sources - 1, -1, -1):
            source = d.sources[t, n]
            if source.fixed < np.inf:
                row -= 1
                least, most, stride = _sizes(d, p, t, n)
                cheapest, size = table[row, point], 0
                for tried in range(least, min(most, point) + 1, stride):
                    cost = (
                        table[row, point - tried] + source.fixed + source.unit * tried * grid.width
                    )
                    if cost < cheapest:
                        cheapest, size = cost, tried
                source.made, point = size * grid.width, point - size
                source.pays = size > 0 and source.paid == source.fixed
                source.carries, source.passes = size > 0 and not source.pays, False
    return total


@helper
def _sizes(d: Any, p: int, t: int, n: int) -> tuple[int, int, int]:
    """The least and largest lot of a source, and the distance between sizes, in grid points."""
    grid, route = d.grids[p], d.first_route[p] + n
    least, most, step = 0.0, d.positions[p, t].most_lost, 0.0
    if route < d.first_route[p + 1]:
        lot = d.lots[route, t - d.lead_time[p]]
        least, most, step = lot.least, lot.most, lot.step / grid.width
    stride = index(np.rint(step)) if step > 0.5 and abs(step - np.rint(step)) < 1e-9 else index(1)
    return (
        max(index(least / grid.width + 1e-9), stride),
        index(min(np.ceil(most / grid.width - 1e-9), grid.points)),
        stride,
    )


@helper
def _add_source(d: Any, p: int, t: int, n: int, before: Any, after: Any) -> None:
    """The cheapest start of a lot is a minimum over a sliding window, which a queue keeps."""
    source, grid, queue = d.sources[t, n], d.grids[p], d.queue
    least, most, stride = _sizes(d, p, t, n)
    unit = source.unit * grid.width
    for residue in range(min(stride, grid.points)):
        head = tail = 0
        for k in range(residue, grid.points, stride):
            start = k - least
            if start >= 0 and before[start] < np.inf:
                cost = before[start] - unit * start
                while tail > head and queue[tail - 1].cost >= cost:
                    tail -= 1
                queue[tail].cost, queue[tail].start = cost, start
                tail += 1
            while head < tail and queue[head].start < k - most:
                head += 1
            after[k] = before[k]
            if head < tail:
                after[k] = min(after[k], queue[head].cost + unit * k + source.fixed)
