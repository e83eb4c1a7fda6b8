"""(l,S) inequalities, in Pochet and Wolsey's form for backlog.

Mark some period ends as paying their deficit, and some as paying their surplus. A lot reaches the
demand from the last paid deficit before it to the first paid surplus after it. Then

    sum of (x - reached demand * y) over any lots  <=  the paid deficits and surpluses.

A recursion over periods finds, for each last period, the marks that violate this most.
"""

import numpy as np

from lsopt.arrays import Floats
from lsopt.search.cuts.space import Point, Terms

_MOST_BACK, _MOST_AHEAD = 6, 20  # periods that one lot may reach


def separate_reach(point: Point, least_violation: Floats) -> Terms:
    count, _, periods = point.x.shape
    backs = min(periods, _MOST_BACK) if (point.deficit > 1e-9).any() else 1
    aheads = min(periods, _MOST_AHEAD)
    gain = _gains(point, backs, aheads)

    # A state is [product, periods reached back, periods reached ahead].
    closes = np.zeros(gain.shape, dtype=bool)  # the period before pays its surplus
    back_before = np.full((periods, count, aheads), -1)  # -1: the cut starts here
    value = np.full((count, backs, aheads + 1), -np.inf)
    endings = np.empty((periods, count, backs))
    for now in range(periods):
        carried = value[:, :, 1:]
        closed = value[:, :-1, :1] - point.surplus[:, now, None, None]
        best = carried.max(axis=1)
        back_before[now] = np.where(best > 1e-9, carried.argmax(axis=1), -1)
        closes[now, :, 1:] = closed > carried[:, :-1]
        value[:, 1:, :-1] = np.maximum(closed, carried[:, :-1])
        value[:, 0, :-1] = np.maximum(best, 0) - point.deficit[:, now, None]
        value[:, :, :-1] += gain[now]
        endings[now] = value[:, :, 0] - point.surplus[:, now + 1, None]

    t, product = np.nonzero(endings.max(axis=2) > least_violation)
    back, ahead = endings[t, product].argmax(axis=1), np.zeros(len(t), dtype=np.int64)
    reached = np.full((len(t), periods), np.inf)
    surplus, deficit = np.zeros((2, len(t), periods + 1))
    terms_product, cut = product, np.arange(len(t))
    surplus[cut, t + 1] = -1
    while len(cut):
        reached[cut, t] = point.level[product, t + ahead + 1] - point.level[product, t - back]
        opens, closing = back == 0, closes[t, product, back, ahead]
        deficit[cut[opens], t[opens]] = -1
        surplus[cut[closing], t[closing]] = -1
        back = np.where(opens, back_before[t, product, ahead], back - 1)
        ahead = np.where(closing, 0, ahead + 1)
        going = back >= 0
        cut, product, t, back, ahead = (a[going] for a in (cut, product, t - 1, back, ahead))

    covered = np.isfinite(reached)[:, None, :]
    demand = np.where(covered, reached[:, None, :], 0)
    excess = point.x[terms_product] - demand * point.y[terms_product]
    chosen = covered & (excess > 1e-9)
    # Idle machines are counted too, or the LP would only move the lot to one of them.
    idle = (excess > -1e-9) & (demand < point.limit[terms_product])
    chosen |= idle & chosen.any(axis=1, keepdims=True)
    x, y, spill = 1.0 * chosen, -demand * chosen, np.zeros(chosen.shape)
    return Terms(terms_product, x, y, spill, surplus, deficit, np.zeros(len(reached)))


def _gains(point: Point, backs: int, aheads: int) -> Floats:
    """By [period, product, back, ahead], how far the lots exceed the demand that they reach."""
    count, _, periods = point.x.shape
    gain = np.zeros((periods * count, backs, aheads))
    t, product, slot = np.nonzero(point.x.transpose(2, 0, 1) > 1e-9)
    if len(t):
        first = np.maximum(t[:, None] - np.arange(backs), 0)
        last = np.minimum(t[:, None] + np.arange(aheads) + 1, periods)
        level = point.level[product[:, None], last][:, None, :]
        demand = level - point.level[product[:, None], first][:, :, None]
        x, y = (a[product, slot, t][:, None, None] for a in (point.x, point.y))
        cells, starts = np.unique(t * count + product, return_index=True)
        gain[cells] = np.add.reduceat(np.maximum(x - demand * y, 0), starts)
    return gain.reshape(periods, count, backs, aheads)
