"""A plant's data as arrays, whatever file it came from."""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any

import numpy as np

from lsopt.arrays import Bools, Floats, Ints, sum_rows
from lsopt.plant.bill import Structure
from lsopt.plant.parameters import SCHEMA

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Index = tuple[Ints, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """One lot-sizing problem.

    A route is a compatible (product, machine) pair. Routes are sorted by product, then by
    machine, and a parameter indexed by both has a row for each route. Periods are the last axis.
    A parameter with no field here is a keyword of the constructor and an attribute all the same.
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
    families: tuple[str, ...] = ()
    resources: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # what a reader left out, or how it read something
    extra: dict[str, Any] = field(default_factory=dict)  # the parameters that have no field

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name}: {len(self.products)} products, "
            f"{len(self.machines)} machines, {len(self.periods)} periods>"
        )

    def __getattr__(self, name: str) -> Floats:
        """An extra parameter. One that is never asked for takes no memory."""
        if name not in SCHEMA or name in FIELDS:
            raise AttributeError(f"'Instance' object has no attribute {name!r}")
        if name not in self.extra:
            parameter = SCHEMA[name]
            shape = self.shape(parameter.axes)
            absent = np.float64(parameter.absent)
            self.extra[name] = _sparse(shape) if parameter.is_sparse else np.full(shape, absent)
        return self.extra[name]

    def members(self, letter: str) -> tuple[str, ...]:
        """The names that an index runs over."""
        sets = {"m": self.machines, "t": self.periods, "f": self.families, "r": self.resources}
        return sets.get(letter, self.products)

    def shape(self, axes: str) -> tuple[int, ...]:
        return tuple(len(self.route_product if a == "x" else self.members(a)) for a in axes)

    def has(self, name: str) -> bool:
        """Whether any entry of a parameter is given."""
        if name not in FIELDS and name not in self.extra:
            return False
        parameter, values = SCHEMA[name], getattr(self, name)
        return bool(parameter.given(values.data if parameter.is_sparse else values).any())

    @property
    def has_extra(self) -> bool:
        return any(map(self.has, self.extra))

    def entries(self, name: str) -> tuple[Index, Floats]:
        """The given entries in order: their positions for each index, and their values."""
        parameter = SCHEMA[name]
        if not self.has(name):
            return (np.zeros(0, dtype=np.int64),) * len(parameter.indices), np.zeros(0)
        values = getattr(self, name)
        if parameter.is_sparse:
            listed = values.tocoo()
            given = listed.data != 0
            index = (listed.row[given].astype(np.int64), listed.col[given].astype(np.int64))
            return index, listed.data[given]
        cells = np.nonzero(parameter.given(values))
        return self.index_of(parameter.axes, cells), values[cells]

    def index_of(self, axes: str, cells: Index) -> Index:
        """Cells of an array, with each route replaced by its product and its machine."""
        return tuple(
            part
            for axis, at in zip(axes, cells, strict=True)
            for part in ((self.route_product[at], self.route_machine[at]) if axis == "x" else (at,))
        )

    def with_entries(self, name: str, index: Index, values: Floats) -> Instance:
        """A copy in which a parameter has just these entries, but for incompatible pairs."""
        parameter = SCHEMA[name]
        shape = self.shape(parameter.axes)
        if parameter.is_sparse:
            return self.with_values(**{name: _sparse((values, tuple(index)), shape)})
        if (at := parameter.axes.find("x")) >= 0:
            route = self.routes_of(*index[at : at + 2])
            index = tuple(part[route >= 0] for part in (*index[:at], route, *index[at + 2 :]))
            values = values[route >= 0]
        array = np.full(shape, parameter.absent, dtype=np.float64)
        array[tuple(index)] = values
        return self.with_values(**{name: array})

    def with_bill_lines(self, parent: Ints, component: Ints, quantity: Floats) -> Instance:
        """A copy with these lines added to its bill of materials."""
        old, quantities = self.entries("usage")
        index = np.append(old[0], parent), np.append(old[1], component)
        return self.with_entries("usage", index, np.append(quantities, quantity))

    def with_values(self, **changes: Any) -> Instance:
        return replace(self, **changes)

    @cached_property
    def has_period_labels(self) -> bool:
        return self.periods != numbered_periods(len(self.periods))

    @cached_property
    def first_route(self) -> Ints:
        """The routes of product p are first_route[p] up to first_route[p + 1]."""
        return np.searchsorted(self.route_product, np.arange(len(self.products) + 1))

    @cached_property
    def net_requirement(self) -> Floats:
        """Own demand up to each period, net of the opening stock and backlog; may be negative."""
        return self.demand.cumsum(axis=1) + (self.initial_backlog - self.initial_stock)[:, None]

    @cached_property
    def has_final_state(self) -> Bools:
        return ~(np.isnan(self.final_stock) & np.isnan(self.final_backlog))

    @cached_property
    def final_position(self) -> Floats:
        """Stock less backlog at the end, for the products that have a final state."""
        return np.nan_to_num(self.final_stock) - np.nan_to_num(self.final_backlog)

    @cached_property
    def structure(self) -> Structure:
        if not self.has("usage"):
            none = np.zeros(0, dtype=np.int64)
            return Structure(len(self.products), none, none, np.zeros(0))
        (parent, component), quantity = self.entries("usage")
        return Structure(len(self.products), parent, component, quantity)

    @cached_property
    def bill(self) -> csr_array:
        """The units of each component (column) in one unit of each parent (row)."""
        lines = self.structure
        return _sparse((lines.quantity, (lines.parent, lines.component)), self.shape("pc"))

    @property
    def levels(self) -> Ints:
        return self.structure.levels

    @cached_property
    def parents_first(self) -> Ints:
        return np.argsort(self.levels, kind="stable")

    @cached_property
    def is_component(self) -> Bools:
        return np.bincount(self.structure.component, minlength=len(self.products)) > 0

    @cached_property
    def lead(self) -> Ints:
        """Periods from the start of a lot to its arrival; T for one that never arrives."""
        periods = self.extra.get("lead_time", np.zeros(len(self.products)))
        return np.minimum(periods, len(self.periods)).astype(np.int64)

    def routes_of(self, product: Ints, machine: Ints) -> Ints:
        """The route of each pair, or -1 where the machine cannot make the product."""
        keys = np.append(self.route_product * len(self.machines) + self.route_machine, -1)
        wanted = product * len(self.machines) + machine
        position = np.searchsorted(keys[:-1], wanted)
        return np.where(keys[position] == wanted, position, -1)

    def routes_for(self, products: Ints) -> Ints:
        """The routes of each of these products in turn."""
        last = self.first_route[products + 1]
        count = last - self.first_route[products]
        return np.repeat(last - count.cumsum(), count) + np.arange(count.sum())

    def sum_by_product(self, by_route: Floats) -> Floats:
        return sum_rows(by_route, self.route_product, len(self.products))

    def sum_by_machine(self, by_route: Floats) -> Floats:
        return sum_rows(by_route, self.route_machine, len(self.machines))

    def subset(self, products: Ints, capacity: Floats) -> tuple[Instance, Ints]:
        """Some products (in ascending order) with the capacity left to them, and their routes."""
        routes = np.flatnonzero(np.isin(self.route_product, products))
        kept = {"p": products, "c": products, "x": routes}
        changes = {}
        for name in self._stored():
            values = getattr(self, name)
            for position, axis in enumerate(SCHEMA[name].axes):
                if axis in kept:
                    changes[name] = values = values[(slice(None),) * position + (kept[axis],)]
        part = self.with_values(
            products=tuple(self.products[p] for p in products),
            route_product=np.searchsorted(products, self.route_product[routes]),
            route_machine=self.route_machine[routes],
            capacity=capacity,
            **changes,
        )
        return part, routes

    def checksum(self) -> str:
        """SHA-256 of the data: the same for every file that holds this instance."""
        header: list[Any] = [self.products, self.machines, self.periods, self.model]
        # What is not used is skipped, so that a new parameter leaves old checksums valid.
        if self.families or self.resources:
            header += [self.families, self.resources]
        digest = hashlib.sha256(json.dumps(header).encode())
        digest.update(np.stack([self.route_product, self.route_machine]).astype("<i8").tobytes())
        for name in filter(self.has, sorted(self._stored())):
            values = getattr(self, name)
            if SCHEMA[name].is_sparse:
                index, values = self.entries(name)
                values = np.concatenate([*index, values])
            canonical = np.where(np.isnan(values), -1.0, values + 0.0)
            digest.update(name.encode() + canonical.astype("<f8").tobytes())
        return digest.hexdigest()

    def _stored(self) -> list[str]:
        return [*(name for name in FIELDS if name in SCHEMA), *self.extra]


FIELDS = tuple(entry.name for entry in fields(Instance))
_set_fields = Instance.__init__


def _initialise(self: Instance, *arguments: Any, **keywords: Any) -> None:
    """The constructor. It takes every parameter by name, and so `dataclasses.replace` does too."""
    given = {name: keywords.pop(name) for name in keywords.keys() & SCHEMA.keys() - set(FIELDS)}
    _set_fields(self, *arguments, **keywords)
    # A blank array is left behind, as the copy may have other dimensions.
    extra = {name: values for name, values in self.extra.items() if self.has(name)}
    for name, values in given.items():
        extra[name] = _sparse(values) if SCHEMA[name].is_sparse else np.asarray(values, np.float64)
    object.__setattr__(self, "extra", extra)


Instance.__init__ = wraps(_set_fields)(_initialise)  # type: ignore[method-assign]


def numbered_periods(count: int) -> tuple[str, ...]:
    return tuple(str(t + 1) for t in range(count))


def _sparse(contents: Any, shape: tuple[int, ...] | None = None) -> Any:
    from scipy.sparse import csr_array  # slow to import, and only a bill needs it

    matrix = csr_array(contents, shape=shape, dtype=np.float64, copy=True)
    matrix.sum_duplicates()
    return matrix
