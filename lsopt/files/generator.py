"""The synthetic plants `plant-P-M-T-SEED`: seasonal demand on partly interchangeable machines.

A name always gives the same data, so the order of the random draws and of the arithmetic is fixed.
"""

import math
import re
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

import numpy as np

from lsopt.errors import InputError
from lsopt.files.factories import FEWEST, draw_factory
from lsopt.plant.instance import Instance, numbered_periods
from lsopt.plant.limits import check_dimensions, check_routes
from lsopt.rules.catalogue import blank_instance

DEFAULT_LOAD = 0.85
_MOST_ROUTES = 5  # of one product
_NAME = re.compile(
    r"(plant|factory)-([0-9]{1,40})-([0-9]{1,40})-([0-9]{1,40})-(-?[0-9]{1,40})"
    r"(?:-load([0-9]+(?:\.[0-9]+)?|\.[0-9]+))?(-no-backlog)?(-overtime)?"
)


@dataclass(frozen=True)
class PlantSpec:
    products: int
    machines: int
    periods: int
    seed: int
    load: float = DEFAULT_LOAD  # the mean use of capacity
    backlog: bool = True
    overtime: bool = False
    kind: str = "plant"  # or factory, which has three levels

    @property
    def name(self) -> str:
        load = np.format_float_positional(self.load, trim="-")
        return (
            f"{self.kind}-{self.products}-{self.machines}-{self.periods}-{self.seed}"
            + ("" if self.load == DEFAULT_LOAD else f"-load{load}")
            + ("" if self.backlog else "-no-backlog")
            + ("-overtime" if self.overtime else "")
        )


class _Route(NamedTuple):
    machine: int
    rate: float
    setup_cost: int
    setup_time: int
    unit_cost: float  # before the wave over time
    work: float  # expected time units a period


class _Product(NamedTuple):
    demand: list[int]
    holding_cost: float
    backlog_cost: float
    initial_stock: int
    routes: list[_Route]


def parse_plant_name(name: str) -> PlantSpec | None:
    """The plant that a name such as plant-12-6-12-1-load0.97-no-backlog-overtime stands for."""
    match = _NAME.fullmatch(name)
    if match is None:
        return None
    products, machines, periods, seed = map(int, match.groups()[1:5])
    load = float(match[6] or DEFAULT_LOAD)
    return PlantSpec(
        products, machines, periods, seed, load, not match[7], bool(match[8]), match[1]
    )


def generate(spec: PlantSpec) -> Instance:
    _check(spec)
    if spec.kind == "plant":
        instance = _draw_plant(spec)
    else:
        instance = draw_factory(spec.products, spec.machines, spec.periods, spec.seed, spec.load)
    if not spec.backlog:
        instance.backlog_cost[:] = math.inf
    if spec.overtime:
        instance.overtime_cost[:] = 8
    return replace(instance, name=spec.name)


def _draw_plant(spec: PlantSpec) -> Instance:
    rng = Random(spec.seed)
    speeds = [rng.uniform(0.7, 1.3) for _ in range(spec.machines)]
    products = [
        _draw_product(rng, spec.periods, speeds, home=p % spec.machines)
        for p in range(spec.products)
    ]
    instance = blank_instance(
        tuple(f"P{p + 1}" for p in range(spec.products)),
        tuple(f"M{m + 1}" for m in range(spec.machines)),
        numbered_periods(spec.periods),
        [(p, route.machine) for p, product in enumerate(products) for route in product.routes],
    )
    routes = [route for product in products for route in product.routes]
    _fill_products(instance, products)
    _fill_routes(instance, routes)
    work = np.bincount(instance.route_machine, [route.work for route in routes], spec.machines)
    for m, full in enumerate(work / spec.load):
        in_maintenance = [rng.random() < 0.08 for _ in range(spec.periods)]
        instance.capacity[m] = np.rint(np.where(in_maintenance, full / 2, full))
    return instance


def _check(spec: PlantSpec) -> None:
    if min(spec.products, spec.machines, spec.periods) < 1:
        raise InputError(f"{spec.name}: a plant needs at least one product, machine and period")
    if spec.kind == "factory" and min(spec.products, spec.machines) < FEWEST:
        raise InputError(f"{spec.name}: a factory needs at least {FEWEST} products and machines")
    if not 1e-6 <= spec.load < math.inf:
        raise InputError(f"{spec.name}: the load must be a number above 0, such as {DEFAULT_LOAD}")
    check_dimensions(spec.name, spec.products, spec.machines, spec.periods)
    check_routes(spec.name, spec.products * min(spec.machines, _MOST_ROUTES), spec.periods)


def _draw_product(rng: Random, periods: int, speeds: list[float], home: int) -> _Product:
    mean = math.exp(rng.uniform(3.5, 5.5))
    phase = rng.uniform(0, math.tau)
    holding = rng.uniform(0.5, 3)
    cycle = rng.uniform(1.2, 4)  # periods between economic lots
    effort = rng.uniform(0.6, 1.6)
    backlog = holding * rng.uniform(4, 10)
    demand = [_draw_demand(rng, mean, phase + math.tau * (t + 1) / 12) for t in range(periods)]
    stock = round(mean * rng.uniform(0, 2))
    machines = _draw_machines(rng, len(speeds), home)
    routes = []
    for machine in machines:
        rate = round(speeds[machine] * rng.uniform(0.85, 1.15) / effort, 2)
        cost = round(mean * holding * cycle**2 / 2 * rng.uniform(0.8, 1.2))
        time = round(rng.uniform(10, 60))
        work = (mean / rate + time / cycle) / len(machines)
        routes.append(_Route(machine, rate, cost, time, rng.uniform(1, 2), work))
    return _Product(demand, holding, backlog, stock, routes)


def _draw_demand(rng: Random, mean: float, angle: float) -> int:
    ordered = rng.random() >= 0.2
    amount = mean * (1 + 0.3 * math.sin(angle)) * rng.uniform(0.5, 1.5) / 0.8
    return round(amount) if ordered else 0


def _draw_machines(rng: Random, count: int, home: int) -> list[int]:
    """The home machine and one to four others."""
    ranks = [-1.0 if machine == home else rng.random() for machine in range(count)]
    chosen = 2 + int(rng.random() * (_MOST_ROUTES - 1))
    return sorted(sorted(range(count), key=ranks.__getitem__)[:chosen])


def _fill_products(instance: Instance, products: list[_Product]) -> None:
    instance.demand[:] = [product.demand for product in products]
    instance.holding_cost[:] = [[round(product.holding_cost, 2)] for product in products]
    instance.initial_stock[:] = [product.initial_stock for product in products]
    instance.backlog_cost[:] = [[round(product.backlog_cost, 2)] for product in products]
    instance.backlog_cost[:, -1] = [round(product.backlog_cost * 5, 2) for product in products]


def _fill_routes(instance: Instance, routes: list[_Route]) -> None:
    instance.rate[:] = [route.rate for route in routes]
    instance.setup_cost[:] = [[route.setup_cost] for route in routes]
    instance.setup_time[:] = [[route.setup_time] for route in routes]
    wave = [1 + 0.1 * math.sin(t + 1) for t in range(len(instance.periods))]
    for row, route in zip(instance.unit_cost, routes, strict=True):
        row[:] = [round(route.unit_cost * factor, 2) for factor in wave]
