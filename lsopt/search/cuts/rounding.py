"""Mixed-integer rounding cuts for lots that capacity, less the setup time, keeps small.

The demand of a span of periods is met by the surplus before it, the deficit after it, and lots of
at most their limit each, plus overtime. Rounding that row counts the setups that the span needs.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lsopt.arrays import Floats
from lsopt.search.cuts.space import Point, Terms

_LONGEST_SPAN = 12
_DIVISORS = 3


def separate_rounding(point: Point, least_violation: Floats) -> list[Terms]:
    spans = range(1, min(point.x.shape[2], _LONGEST_SPAN) + 1)
    return [terms for span in spans if (terms := _separate_span(point, span, least_violation))]


def _separate_span(point: Point, span: int, least_violation: Floats) -> Terms | None:
    """Arrays are [row, divisor, slot, period of the span], where a row is a product and a start."""
    demand = point.level[:, span:] - point.level[:, :-span]
    fractional = (point.y > 1e-6) & (point.y < 1 - 1e-6)
    smallest = np.where(fractional, point.regular, np.inf).min(axis=1)
    product, start = np.nonzero(sliding_window_view(smallest, span, 1).min(axis=2) < demand - 1e-6)
    if len(product) == 0:
        return None
    x, y, limit, spill = (
        sliding_window_view(a, span, 2)[product, :, start][:, None]
        for a in (point.x, point.y, point.regular, point.spill)
    )
    need = demand[product, start][:, None, None, None]
    size = np.minimum(limit, need)
    spills = size < need
    used = np.where(y > 1e-6, size, 0)
    by_machine = np.sort(used.max(axis=3)[:, 0], axis=1)[:, -_DIVISORS:]
    divisor = np.where(by_machine > 1e-3 * need[:, 0, 0], by_machine, need[:, 0, 0])[
        :, :, None, None
    ]

    lots = np.ceil(need / divisor - 1e-9)
    rest = need - divisor * (lots - 1)
    whole = np.floor(size / divisor)
    weight = rest * whole + np.minimum(rest, size - divisor * whole)
    slack = point.surplus[product, start] + point.deficit[product, start + span]
    required = (rest * lots)[:, :, 0, 0]
    counted = weight * y + spill * spills
    violation = required - np.minimum(x, counted).sum(axis=(2, 3)) - slack[:, None]

    worst = violation.max(axis=1)
    most = np.zeros(len(least_violation))
    np.maximum.at(most, product, worst)
    # One for each product and span: more slow the LP down by more than they raise its bound.
    row = np.flatnonzero((worst > least_violation[product]) & (worst == most[product]))
    if len(row) == 0:
        return None
    best, cut = violation[row].argmax(axis=1), np.arange(len(row))
    product, start, weight = product[row], start[row], weight[row, best]
    by_setup = counted[row, best] <= x[row, 0]
    x_terms, y_terms, spill_terms = np.zeros((3, len(row), *point.x.shape[1:]))
    periods = start[:, None] + np.arange(span)
    x_terms[cut[:, None], :, periods] = -1.0 * ~by_setup.transpose(0, 2, 1)
    y_terms[cut[:, None], :, periods] = -(weight * by_setup).transpose(0, 2, 1)
    spill_terms[cut[:, None], :, periods] = -1.0 * (by_setup & spills[row, 0]).transpose(0, 2, 1)
    surplus, deficit = np.zeros((2, len(row), point.level.shape[1]))
    surplus[cut, start] = deficit[cut, start + span] = -1
    return Terms(product, x_terms, y_terms, spill_terms, surplus, deficit, -required[row, best])
