"""A plant's data as arrays, whatever file it came from."""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf, nan
from typing import Any, NamedTuple

import numpy as np

from lsopt.arrays import Bools, Floats, Ints


class Parameter(NamedTuple):
    """A parameter's indices, and the value that stands for an entry that was not given."""

    indices: str  # p is a product, m a machine, t a period
    absent: float  # inf: forbidden; nan: free


PARAMETERS = {
    "demand": Parameter("pt", 0),
    "setup_cost": Parameter("pmt", 0),
    "unit_cost": Parameter("pmt", 0),
    "setup_time": Parameter("pmt", 0),
    "rate": Parameter("pm", 1),
    "capacity": Parameter("mt", nan),  # readers refuse an instance that leaves one out
    "holding_cost": Parameter("pt", 0),
    "backlog_cost": Parameter("pt", inf),
    "overtime_cost": Parameter("mt", inf),
    "initial_stock": Parameter("p", 0),
    "initial_backlog": Parameter("p", 0),
    "final_stock": Parameter("p", nan),
    "final_backlog": Parameter("p", nan),
    "safety_stock": Parameter("pt", 0),
    "shortfall_cost": Parameter("pt", inf),
    "min_lot": Parameter("pm", 0),
    "firm_quantity": Parameter("pmt", nan),
}


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """One lot-sizing problem.

    A route is a compatible (product, machine) pair. Routes are sorted by product, then by
    machine, and a parameter indexed by both has a row for each route. Periods are the last axis.
    """

    products: tuple[str, ...]
    machines: tuple[str, ...]
    periods: tuple[str, ...]  # labels; "1" to "T" unless the user named them
    route_product: Ints
    route_machine: Ints
    demand: Floats
    setup_cost: Floats
    unit_cost: Floats
    setup_time: Floats
    rate: Floats
    capacity: Floats
    holding_cost: Floats
    backlog_cost: Floats
    overtime_cost: Floats
    initial_stock: Floats
    initial_backlog: Floats
    final_stock: Floats
    final_backlog: Floats
    safety_stock: Floats
    shortfall_cost: Floats
    min_lot: Floats
    firm_quantity: Floats
    name: str = "instance"  # for display alone
    model: str = "standard"  # the bundled model that the data asks for
    notes: tuple[str, ...] = ()  # on what was left out or interpreted; for display alone

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name}: {len(self.products)} products, "
            f"{len(self.machines)} machines, {len(self.periods)} periods>"
        )

    @cached_property
    def has_period_labels(self) -> bool:
        return self.periods != numbered_periods(len(self.periods))

    @cached_property
    def first_route(self) -> Ints:
        """The routes of product p are first_route[p] up to first_route[p + 1]."""
        return np.searchsorted(self.route_product, np.arange(len(self.products) + 1))

    @cached_property
    def net_requirement(self) -> Floats:
        """Production up to each period that leaves neither stock nor backlog; may be negative."""
        return self.demand.cumsum(axis=1) + (self.initial_backlog - self.initial_stock)[:, None]

    @cached_property
    def has_final_state(self) -> Bools:
        return ~(np.isnan(self.final_stock) & np.isnan(self.final_backlog))

    @cached_property
    def final_position(self) -> Floats:
        """Stock less backlog at the end, for the products that have a final state."""
        return np.nan_to_num(self.final_stock) - np.nan_to_num(self.final_backlog)

    def routes_of(self, product: Ints, machine: Ints) -> Ints:
        """The route of each pair, or -1 where the machine cannot make the product."""
        keys = np.append(self.route_product * len(self.machines) + self.route_machine, -1)
        wanted = product * len(self.machines) + machine
        position = np.searchsorted(keys[:-1], wanted)
        return np.where(keys[position] == wanted, position, -1)

    def sum_by_product(self, by_route: Floats) -> Floats:
        return _sum_rows(by_route, self.route_product, len(self.products))

    def sum_by_machine(self, by_route: Floats) -> Floats:
        return _sum_rows(by_route, self.route_machine, len(self.machines))

    def subset(self, products: Ints, capacity: Floats) -> tuple[Instance, Ints]:
        """Some products (in ascending order) with the capacity left to them, and their routes."""
        routes = np.flatnonzero(np.isin(self.route_product, products))
        changes: dict[str, Any] = {
            name: getattr(self, name)[routes if "m" in indices else products]
            for name, (indices, _) in PARAMETERS.items()
            if "p" in indices
        }
        part = replace(
            self,
            products=tuple(self.products[p] for p in products),
            route_product=np.searchsorted(products, self.route_product[routes]),
            route_machine=self.route_machine[routes],
            capacity=capacity,
            **changes,
        )
        return part, routes

    def checksum(self) -> str:
        """SHA-256 of the data: the same for every file that holds this instance."""
        header = [self.products, self.machines, self.periods, self.model]
        digest = hashlib.sha256(json.dumps(header).encode())
        digest.update(np.stack([self.route_product, self.route_machine]).astype("<i8").tobytes())
        for name, (_, absent) in sorted(PARAMETERS.items()):
            values = getattr(self, name)
            # Unused parameters are skipped, so that a new one leaves old checksums valid.
            if not np.array_equal(values, np.full_like(values, absent), equal_nan=True):
                canonical = np.where(np.isnan(values), -1.0, values + 0.0)
                digest.update(name.encode() + canonical.astype("<f8").tobytes())
        return digest.hexdigest()


def numbered_periods(count: int) -> tuple[str, ...]:
    return tuple(str(t + 1) for t in range(count))


def blank_instance(
    products: tuple[str, ...],
    machines: tuple[str, ...],
    periods: tuple[str, ...],
    routes: list[tuple[int, int]] | None = None,
    name: str = "instance",
    model: str = "standard",
) -> Instance:
    """An instance with every entry absent, for a reader to fill. No `routes` means every pair."""
    if routes is None:
        keys = np.arange(len(products) * len(machines))
    else:
        keys = np.unique(np.array([p * len(machines) + m for p, m in routes], dtype=np.int64))
    rows = {"p": len(products), "m": len(machines), "pm": len(keys)}
    arrays: dict[str, Any] = {}
    for parameter, (indices, absent) in PARAMETERS.items():
        count = rows[indices.removesuffix("t")]
        shape = (count, len(periods)) if "t" in indices else (count,)
        arrays[parameter] = np.full(shape, absent, dtype=np.float64)
    product, machine = np.divmod(keys, len(machines))
    return Instance(products, machines, periods, product, machine, name=name, model=model, **arrays)


def _sum_rows(values: Floats, group: Ints, groups: int) -> Floats:
    periods = values.shape[1]
    cells = (group[:, None] * periods + np.arange(periods)).ravel()
    sums = np.bincount(cells, values.ravel(), groups * periods)
    return sums.astype(np.float64, copy=False).reshape(groups, periods)
