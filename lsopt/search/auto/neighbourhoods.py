"""Ways to choose the setups that a sub-MIP may change.

Each gives every setup a rank, and the search frees as many as it can afford, lowest rank first.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.instance import Instance


@dataclass(frozen=True)
class Situation:
    """What a neighbourhood may look at. Arrays are by route and period."""

    instance: Instance
    rng: np.random.Generator
    setups: Bools
    size: int
    relaxed: Floats  # the setups in the root relaxation
    reluctance: Floats  # how much that relaxation's cost rises if a setup leaves its bound
    others: list[Bools]  # the setups of other elite plans
    chances: Floats | None = None  # of each setup in the packing relaxation


Neighbourhood = Callable[[Situation], Floats]


def by_periods(s: Situation) -> Floats:
    return _period_distance(s) + s.rng.random(s.setups.shape)


def by_products(s: Situation) -> Floats:
    """Some products that compete for a machine, over all periods or a window."""
    instance = s.instance
    used = s.setups.mean(axis=1)
    order = rival_products(instance, s.rng, used)
    return _in_window(s, np.argsort(order)[instance.route_product])


def by_machines(s: Situation) -> Floats:
    """Machines that share products, so that work can move between them."""
    instance = s.instance
    machine = s.rng.choice(instance.route_machine)
    products = instance.route_product[instance.route_machine == machine]
    shared = np.isin(instance.route_product, products)
    overlap = np.bincount(instance.route_machine, shared, len(instance.machines))
    closeness = overlap * s.rng.random(len(overlap))
    closeness[machine] = np.inf
    order = np.argsort(-closeness, kind="stable")
    return _in_window(s, np.argsort(order)[instance.route_machine])


def by_relaxation(s: Situation) -> Floats:
    """Where the plan and the relaxation disagree, or nearly could, around one period."""
    agrees = np.abs(s.setups - s.relaxed) < 0.02
    doubt = np.where(agrees, 1 + s.reluctance / (s.reluctance.mean() + 1e-9), 0.5)
    return doubt * (2 + _period_distance(s)) * s.rng.uniform(0.5, 1.5, s.setups.shape)


def by_packing(s: Situation) -> Floats:
    """Where the plan and the packing relaxation disagree most, over the whole horizon."""
    assert s.chances is not None
    nearness = 0.01 / (1 + _period_distance(s))
    return -(np.abs(s.setups - s.chances) + nearness) * s.rng.uniform(0.3, 1, s.setups.shape)


def by_elite(s: Situation) -> Floats:
    """Where the plan differs from one elite plan, then from a second, and so on."""
    rank = np.full(s.setups.shape, float(len(s.others)))
    for position, other in enumerate(s.rng.permutation(len(s.others))):
        rank = np.where(s.others[other] != s.setups, np.minimum(rank, position), rank)
    return rank + by_periods(s) / (s.setups.shape[1] + 1)


def rival_products(instance: Instance, rng: np.random.Generator, use: Floats) -> np.ndarray:
    """All products in random order, with those that use the first one's machines early in it."""
    first = rng.choice(instance.route_product)
    machines = instance.route_machine[instance.route_product == first]
    competes = np.isin(instance.route_machine, machines) * (0.1 + use)
    weight = np.bincount(instance.route_product, competes, len(instance.products)) + 1e-4
    key = rng.exponential(size=len(weight)) / weight
    key[first] = -1
    return np.argsort(key, kind="stable")


def _period_distance(s: Situation) -> Floats:
    periods = s.setups.shape[1]
    distance = np.abs(np.arange(periods) - s.rng.uniform(-0.5, periods - 0.5))
    return np.broadcast_to(distance, s.setups.shape)


def _in_window(s: Situation, route_rank: np.ndarray) -> Floats:
    routes, periods = s.setups.shape
    shortest = min(max(3, -(-s.size // routes)), periods)
    span = s.rng.integers(shortest, max(shortest, min(periods, s.size // 3)) + 1)
    first = np.clip(s.rng.integers(-span // 2, periods - span // 2 + 1), 0, periods - span)
    outside = (np.arange(periods) < first) | (np.arange(periods) >= first + span)
    return route_rank[:, None] + routes * outside + s.rng.random(s.setups.shape)
