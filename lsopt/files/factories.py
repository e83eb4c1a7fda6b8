"""The synthetic factories `factory-P-M-T-SEED`: goods, assemblies and parts, each in its own shop.

A name always gives the same data, so the order of the random draws and of the arithmetic is fixed.
"""

import math
from random import Random
from typing import NamedTuple

import numpy as np

from lsopt.plant.instance import Instance, numbered_periods
from lsopt.rules.catalogue import blank_instance

FEWEST = 3  # products, and machines: one for each level


class _Route(NamedTuple):
    product: int
    machine: int
    rate: float
    setup_cost: int
    setup_time: int


def draw_factory(products: int, machines: int, periods: int, seed: int, load: float) -> Instance:
    rng = Random(seed)
    goods, _, parts = levels = _thirds(products)
    bill = _draw_bill(rng, levels)
    demand, mean = np.zeros((products, periods)), [0.0] * products
    for p in range(products):  # parents come first
        if p in goods:
            mean[p], demand[p] = _draw_demand(rng, periods)
        for c, units in bill[p].items():
            mean[c] += units * mean[p]
    holding, added = [0.0] * products, [0.0] * products
    for p in reversed(range(products)):
        inside = sum(units * holding[c] for c, units in bill[p].items())
        added[p] = rng.uniform(0.1, 0.5) + inside * rng.uniform(0.2, 0.6)
        holding[p] = round(inside + added[p], 2)

    routes: list[_Route] = []
    work, late, stock = [0.0] * machines, [], []
    for level, shop in zip(levels, _thirds(machines), strict=True):
        typical = sum(mean[p] for p in level) / len(level)
        for position, p in enumerate(level):
            cycle = rng.uniform(1.2, 4)  # periods between economic lots
            late.append(holding[p] * rng.uniform(4, 10))
            cover = rng.uniform(1, 3) if p in goods else rng.uniform(0, 2) + (p in parts)
            stock.append(round(mean[p] * cover))
            usable = sorted({shop[position % len(shop)], *_draw_some(rng, list(shop))})
            for m in usable:
                rate = round(typical / 120 * rng.uniform(0.7, 1.4), 2)
                cost = round(mean[p] * added[p] * cycle**2 / 2 * rng.uniform(0.8, 1.2))
                routes.append(_Route(p, m, rate, cost, round(rng.uniform(10, 60))))
                work[m] += (mean[p] / rate + routes[-1].setup_time / cycle) / len(usable)

    instance = blank_instance(
        tuple(f"P{p + 1}" for p in range(products)),
        tuple(f"M{m + 1}" for m in range(machines)),
        numbered_periods(periods),
        [route[:2] for route in routes],
    )
    instance.demand[:], instance.initial_stock[:] = demand, stock
    instance.holding_cost[:] = np.array(holding)[:, None]
    instance.lead_time[parts.start :] = 1
    for p in goods:
        instance.backlog_cost[p] = [round(late[p], 2)] * (periods - 1) + [round(late[p] * 5, 2)]
    instance.rate[:] = [route.rate for route in routes]
    instance.setup_cost[:] = [[route.setup_cost] for route in routes]
    instance.setup_time[:] = [[route.setup_time] for route in routes]
    for m in range(machines):
        shares = [0.5 if rng.random() < 0.08 else 1 for _ in range(periods)]
        instance.capacity[m] = [round(work[m] / load * share) for share in shares]
    lines = np.array([(p, c, units) for p, uses in enumerate(bill) for c, units in uses.items()])
    return instance.with_bill_lines(lines[:, 0], lines[:, 1], lines[:, 2])


def _thirds(count: int) -> tuple[range, range, range]:
    """Half, three tenths and a fifth."""
    first, second = count // 2, count - max(count // 5, 1)
    return range(first), range(first, second), range(second, count)


def _draw_some(rng: Random, options: list[int]) -> list[int]:
    """Up to two of them, in their order."""
    drawn = {int(rng.random() * len(options)) for _ in range(int(rng.random() * 3))}
    return [options[position] for position in sorted(drawn)]


def _draw_bill(rng: Random, levels: tuple[range, range, range]) -> list[dict[int, int]]:
    goods, assemblies, parts = levels
    bill: list[dict[int, int]] = [{} for _ in range(parts.stop)]
    for parents, below in ((assemblies, parts), (goods, assemblies)):
        options = [*below, *parts]
        for position, p in enumerate(parents):
            for c in dict.fromkeys([below[position % len(below)], *_draw_some(rng, options)]):
                bill[p][c] = 1 + int(rng.random() ** 2 * 3)
    return bill


def _draw_demand(rng: Random, periods: int) -> tuple[float, list[int]]:
    mean, phase = math.exp(rng.uniform(3.5, 5.5)), rng.uniform(0, math.tau)
    demand = []
    for t in range(1, periods + 1):
        season = 1 + 0.3 * math.sin(phase + math.tau * t / 12)
        ordered, noise = rng.random() >= 0.2, rng.uniform(0.5, 1.5)
        demand.append(round(mean * season * noise / 0.8) if ordered else 0)
    return mean, demand
