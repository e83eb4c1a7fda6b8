"""The chains of a plant on given grids, as the arrays that the kernels take."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lsopt.arrays import Bools, Floats, Ints
from lsopt.plant.instance import Instance
from lsopt.search.packing.chains import BOUNDARY, NEVER, PORT
from lsopt.search.packing.ranges import Ranges, kinks, position_cost
from lsopt.search.packing.sweeps import SCRATCH_ROWS, VARIABLE, Web

_SNAP = 1e-9  # of a grid step


@dataclass(frozen=True)
class Grids:
    step: Floats  # by product
    divisions: Ints  # of each machine's period; 0 where the capacity cannot bind

    def halved(self) -> Grids:
        return Grids(self.step / 2, 2 * self.divisions)


class Variables:
    """Period by period and product by product: each lot that may be made, then the amount so far.

    Every chain meets its variables in this order. Pairs are (product's side, machine's side).
    """

    def __init__(self, instance: Instance, ranges: Ranges, grids: Grids) -> None:
        self.ranges, self.grids = ranges, grids
        periods, routes = len(instance.periods), len(instance.rate)
        exists = np.vstack([ranges.may_make, np.ones(instance.demand.shape, bool)])
        owner = np.append(instance.route_product, np.arange(len(instance.products)))
        row, period = np.nonzero(exists)
        order = np.lexsort((row, owner[row], period))
        self.row, self.period = row, period = row[order], period[order]
        self.key = row * periods + period
        self.product, self.is_lot = owner[row], row < routes
        self.route = route = np.minimum(row, routes - 1)
        self.may_skip = self.is_lot & ranges.may_skip[route, period]
        self.least = np.vstack([ranges.least_lot, ranges.least_made])[row, period]
        self.most = np.vstack([ranges.most_lot, ranges.most_made])[row, period]

        machine = instance.route_machine[route]
        self.bucket = machine * periods + period
        self.divisions = grids.divisions[machine, period] * self.is_lot
        capacity = np.where(self.divisions > 0, instance.capacity[machine, period], 1)
        self.time_step = capacity / np.maximum(self.divisions, 1)
        self.overtime_cost = instance.overtime_cost[machine, period]
        # An amount is at `offset + slope * amount` on a grid.
        self.offset = np.array([0 * route, instance.setup_time[route, period] / self.time_step])
        self.slope = 1 / np.array([grids.step[self.product], instance.rate[route] * self.time_step])
        self.first = _floor(self.offset + self.slope * self.least)
        self.first[1, np.isfinite(self.overtime_cost)] = 0
        self.slots = 2 - _floor(-self.offset - self.slope * self.most) - self.first
        self.slots[1, self.divisions == 0] = 0

        before = np.pad(ranges.least_made, ((0, 0), (1, 0)))[self.product, period]
        is_inner = self.is_lot & np.append(self.is_lot[1:], False)
        low = np.where(is_inner, before, ranges.least_made[self.product, period])
        high = ranges.most_made[self.product, period]
        # The states of the boundary after each variable.
        self.first_state = np.array([_floor(low * self.slope[0]), 0 * route])
        self.states = 1 - self.first_state
        self.states += [-_floor(-high * self.slope[0]), self.divisions]
        self.states[1, self.divisions == 0] = 0

    @property
    def effort(self) -> float:
        """Of one sweep."""
        cells = (1.0 * self.slots * self.states)[:, self.is_lot].sum()
        return float(0.2 * cells + 12 * self.slots.sum() + 4 * self.states.sum())


class Prices(NamedTuple):
    """All that a narrower relaxation needs to start from."""

    variables: Variables
    start: Ints  # of each port
    values: Floats


class Layout:
    def __init__(self, instance: Instance, variables: Variables) -> None:
        self.variables = v = variables
        self.owner, self.amount, self.is_skip = _points(instance, v)
        owner, count = self.owner, len(v.key)
        place = v.offset[:, owner] + v.slope[:, owner] * self.amount - v.first[:, owner]
        is_seen = ~self.is_skip & (v.slots[:, owner] > 0)
        slot = (1 + _floor(place)) * is_seen
        share = (place - _floor(place)) * is_seen
        share[share < 2 * _SNAP] = 0

        records = np.zeros(count, VARIABLE)
        records["points"] = np.bincount(owner, minlength=count)
        records["point"] = _starts(records["points"])
        records["port"], records["ports"] = 2 * np.arange(count), 1 + (v.divisions > 0)
        ports, boundaries, self.origins = _chains(v)
        self.start = ports["start"].reshape(count, 2).T
        self.is_used = np.zeros(v.slots.sum() + 1, bool)
        reached = self.start[:, owner] + slot
        has_port = v.slots[:, owner] > 0
        self.is_used[reached[has_port]] = self.is_used[reached[share > 0] + 1] = True

        widest = max(v.slots.max(), v.states.max(), records["points"].max()) + 2
        self.web = Web(
            records,
            ports,
            boundaries,
            np.ascontiguousarray(slot),
            np.ascontiguousarray(share),
            _cost(instance, v, owner, self.amount) * ~self.is_skip,
            np.zeros(len(owner)),
            np.zeros(len(self.is_used)),
            np.zeros((2, boundaries["size"].sum())),
            np.zeros((SCRATCH_ROWS, widest)),
        )

    def price_time(self, instance: Instance, prices: Floats) -> None:
        """Start from a price for each unit of each machine's time."""
        v, (owner, side, slot) = self.variables, self._slots()
        amount = (v.first[side, owner] + slot - 1 - v.offset[side, owner]) / v.slope[side, owner]
        time = (v.offset[1, owner] + v.slope[1, owner] * amount) * v.time_step[owner]
        rent = time * (prices.ravel()[v.bucket] * (v.divisions > 0))[owner]
        self._set_prices(
            np.where(side, -rent, _cost(instance, v, owner, amount) + rent) * (slot > 0)
        )

    def inherit(self, old: Prices) -> None:
        """Start from the prices of wider ranges, on these grids or on coarser ones."""
        v, w, (owner, side, slot) = self.variables, old.variables, self._slots()
        by_key = np.argsort(w.key)
        former = by_key[np.searchsorted(w.key[by_key], v.key)][owner]
        ratio = w.slope[side, former] / v.slope[side, owner]
        place = 1 + (v.first[side, owner] + slot - 1) * ratio - w.first[side, former]
        place = np.clip(place, 1, w.slots[side, former] - 1) * (slot > 0)
        share = np.round(place - _floor(place), 6)
        below = old.start[side, former] + _floor(place)
        self._set_prices((1 - share) * old.values[below] + share * old.values[below + 1])

    def _slots(self) -> tuple[Ints, Ints, Ints]:
        port, slot = _spans(self.variables.slots.T.ravel())
        return port // 2, port % 2, slot

    def _set_prices(self, prices: Floats) -> None:
        prices[np.abs(prices) > 1e-12 * NEVER] = 0  # sums of such prices would lose every digit
        self.web.prices[:-1] = np.where(self.is_used[:-1], prices, NEVER)


def _points(instance: Instance, v: Variables) -> tuple[Ints, Floats, Bools]:
    """Each point's variable, its amount, and whether it is "no lot"; in that order."""
    every, positions = np.arange(len(v.key)), np.flatnonzero(~v.is_lot)
    owners, amounts = [every, every], [v.least, v.most]
    for side in (0, 1):
        owner, slot = _spans(np.maximum(v.slots[side] - 1, 0))
        owners.append(owner)
        amounts.append((v.first[side, owner] + slot - v.offset[side, owner]) / v.slope[side, owner])
    for kink in kinks(instance):
        owners.append(positions)
        amounts.append(kink[v.product[positions], v.period[positions]])
    owner = np.concatenate(owners)
    amount = np.clip(np.concatenate(amounts), v.least[owner], v.most[owner])
    owner = np.append(owner, every[v.may_skip])
    amount = np.append(amount, np.full(v.may_skip.sum(), -1.0))
    order = np.lexsort((amount, owner))
    owner, amount = owner[order], amount[order]
    is_new = np.append(True, (np.diff(owner) > 0) | (np.diff(amount) > 1e-12 * amount[1:]))
    return owner[is_new], np.maximum(amount[is_new], 0), amount[is_new] < 0


def _cost(instance: Instance, v: Variables, owner: Ints, amount: Floats) -> Floats:
    route, period = v.route[owner], v.period[owner]
    lot = instance.setup_cost[route, period] + instance.unit_cost[route, period] * amount
    cell = v.product[owner] * len(instance.periods) + period
    return np.where(v.is_lot[owner], lot, position_cost(instance, cell, amount))


def _chains(v: Variables) -> tuple[np.ndarray, np.ndarray, Ints]:
    """The ports, the boundaries, and where the message of each chain's first boundary is.

    Port n lies before boundary n. The first boundaries, of one state each, follow those.
    """
    ports = np.zeros(v.slots.size, PORT)
    ports["size"], ports["first"] = v.slots.T.ravel(), v.first.T.ravel()
    ports["start"], ports["after"] = _starts(ports["size"]), np.arange(len(ports))
    ports["is_step"] = np.repeat(v.is_lot, 2)
    ports["overtime"] = NEVER
    ports["overtime"][1::2] = np.minimum(v.overtime_cost * v.time_step, NEVER)

    chain = np.column_stack([-1 - v.product, v.bucket]).ravel()
    used = np.flatnonzero(ports["size"])
    used = used[np.argsort(chain[used], kind="stable")]
    is_first = np.append(True, np.diff(chain[used]) != 0)
    ports["before"][used] = np.where(is_first, len(ports) + is_first.cumsum() - 1, np.roll(used, 1))

    boundaries = np.zeros(len(ports) + is_first.sum(), BOUNDARY)
    boundaries["size"] = 1
    boundaries["size"][: len(ports)] = v.states.T.ravel()
    boundaries["first"][: len(ports)] = v.first_state.T.ravel()
    boundaries["start"] = _starts(boundaries["size"])
    return ports, boundaries, boundaries["start"][len(ports) :]


def _floor(place: Floats) -> Ints:
    return np.floor(place + _SNAP).astype(np.int64)


def _starts(counts: Ints) -> Ints:
    return counts.cumsum() - counts


def _spans(counts: Ints) -> tuple[Ints, Ints]:
    """For `counts[n]` entries of each n: that n, and the entry's place among them."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - _starts(counts)[owner]
