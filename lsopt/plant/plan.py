"""A production plan: a sequence of lots."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lsopt.arrays import Bools, Floats, Ints
from lsopt.errors import InputError
from lsopt.plant.instance import Instance
from lsopt.plant.tolerance import tolerance


class Lot(NamedTuple):
    """One row of plan.csv."""

    product: str
    machine: str
    period: int  # counts from 1
    setup: int
    quantity: float


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """Lots, held as columns of 0-based indices. Iterate over it to get `Lot` rows."""

    products: tuple[str, ...]
    machines: tuple[str, ...]
    product: Ints
    machine: Ints
    period: Ints
    setup: Bools
    quantity: Floats
    variables: Mapping[str, float] = field(default_factory=dict)  # an extended model's own
    lost: Floats | None = None  # sales given up, by product and period; None if it does not say
    periods: tuple[str, ...] = ()  # the labels of the instance that it was made for

    @classmethod
    def from_arrays(
        cls,
        instance: Instance,
        setup: Bools,
        quantity: Floats,
        variables: Mapping[str, float] | None = None,
        lost: Floats | None = None,
    ) -> Plan:
        """A plan from arrays by route and period, with a lot for each setup or quantity."""
        route, period = np.nonzero((setup != 0) | (quantity > tolerance(0)))
        return cls(
            instance.products,
            instance.machines,
            instance.route_product[route],
            instance.route_machine[route],
            period,
            setup[route, period] != 0,
            quantity[route, period],
            variables or {},
            lost,
            instance.periods,
        )

    @classmethod
    def from_lots(cls, instance: Instance, lots: Iterable[Lot]) -> Plan:
        """A plan from rows. It may break any rule, but must use the instance's names."""
        products = {name: p for p, name in enumerate(instance.products)}
        machines = {name: m for m, name in enumerate(instance.machines)}
        rows: dict[tuple[int, int, int], tuple[bool, float]] = {}
        for product, machine, period, setup, quantity in lots:
            where = f"the lot of {product!r} on {machine!r} in period {period}"
            if product not in products or machine not in machines:
                raise InputError(f"{where}: the instance has no such product or machine")
            if period not in range(1, len(instance.periods) + 1):
                raise InputError(f"{where}: periods run from 1 to {len(instance.periods)}")
            key = (products[product], machines[machine], int(period) - 1)
            if key in rows:
                raise InputError(f"{where} is given twice")
            rows[key] = (bool(setup), quantity)
        index = np.array(list(rows), dtype=np.int64).reshape(-1, 3)
        values = np.array(list(rows.values()), dtype=np.float64).reshape(-1, 2)
        return cls(
            instance.products,
            instance.machines,
            index[:, 0],
            index[:, 1],
            index[:, 2],
            values[:, 0] > 0,
            values[:, 1],
            periods=instance.periods,
        )

    def to_arrays(self, instance: Instance) -> tuple[Bools, Floats]:
        """Setups and quantities by route and period, without the lots that have no route."""
        route = instance.routes_of(self.product, self.machine)
        known = route >= 0
        setup = np.zeros(instance.setup_cost.shape, dtype=bool)
        quantity = np.zeros(instance.setup_cost.shape)
        setup[route[known], self.period[known]] = self.setup[known]
        quantity[route[known], self.period[known]] = self.quantity[known]
        return setup, quantity

    def __len__(self) -> int:
        return len(self.quantity)

    def __iter__(self) -> Iterator[Lot]:
        columns = (self.product, self.machine, self.period, self.setup, self.quantity)
        for p, m, t, setup, quantity in zip(*(c.tolist() for c in columns), strict=True):
            yield Lot(self.products[p], self.machines[m], t + 1, int(setup), quantity)

    def __getitem__(self, position: int | slice) -> Lot | list[Lot]:
        return list(self)[position]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan) or sorted(self) != sorted(other):
            return False
        return self.lost is None or other.lost is None or np.array_equal(self.lost, other.lost)

    def __repr__(self) -> str:
        return f"<Plan: {len(self)} lots>"
