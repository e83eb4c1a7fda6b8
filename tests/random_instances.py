"""Seeded tiny instances that mix every parameter. About a third have no feasible plan."""

from dataclasses import replace

import numpy as np

from lsopt.plant.instance import numbered_periods
from lsopt.rules.catalogue import blank_instance

# Products, machines and periods.
SHAPES = [(1, 1, 1), (1, 1, 5), (1, 2, 4), (2, 1, 3), (2, 1, 4), (2, 2, 2), (2, 2, 3), (3, 1, 3),
          (3, 2, 2), (2, 3, 2)]  # fmt: skip


def random_instance(seed):
    rng = np.random.default_rng(seed)
    products, machines, periods = SHAPES[rng.integers(len(SHAPES))]
    compatible = rng.random((products, machines)) < 0.85
    instance = blank_instance(
        tuple(f"P{p + 1}" for p in range(products)),
        tuple(f"M{m + 1}" for m in range(machines)),
        numbered_periods(periods),
        [tuple(route) for route in np.argwhere(compatible)],
        name=f"random-{seed}",
    )

    def fill(name, choices, chance=1.0, shares=(1.0,)):
        """With that chance, draw one of those shares of the parameter's entries."""
        values = getattr(instance, name)
        if rng.random() < chance:
            drawn = rng.random(values.shape) < rng.choice(shares)
            values[drawn] = rng.choice(choices, drawn.sum())

    fill("demand", [0, 0, 2, 3, 5, 7.5, 10])
    fill("setup_cost", [0, 3, 10, 25, 60], 0.95)
    fill("unit_cost", [0, 0.5, 1, 4], 0.6)
    fill("setup_time", [0, 1, 1, 2, 2, 4, 50], 0.7)
    fill("rate", [0.5, 1, 2, 3], 0.6)
    fill("capacity", [[0, 6, 10, 14, 20], [12, 20, 30, 45]][rng.integers(2)])
    fill("holding_cost", [0, 0.5, 1, 3], 0.9)
    fill("backlog_cost", [0, 1, 4, 12], 0.8, (0.6, 1, 1))
    fill("overtime_cost", [0, 2, 9], 0.45, (0.4, 1))
    fill("initial_stock", [1, 6, 25], 0.4, (0.6,))
    fill("initial_backlog", [2, 5], 0.25, (0.6,))
    fill("final_stock", [0, 0, 4, 9], 0.3, (0.6,))
    fill("final_backlog", [0, 1, 3], 0.2, (0.6,))
    fill("safety_stock", [1, 3, 6], 0.45, (0.4, 1))
    fill("shortfall_cost", [[0, 0.25], [1, 5, 40]][rng.integers(2)], 0.8, (0.7, 1, 1))
    fill("min_lot", [2, 6, 14], 0.4, (0.7,))
    fill("firm_quantity", [0, 0, 4, 6, 15], 0.3, (0.2,))
    return instance


def in_other_units(instance, factor):
    """The same plant and the same optimum, with each unit of product split into `factor` units."""
    amounts = ["demand", "rate", "safety_stock", "min_lot", "firm_quantity"]
    amounts += ["initial_stock", "initial_backlog", "final_stock", "final_backlog"]
    prices = ["unit_cost", "holding_cost", "backlog_cost", "shortfall_cost"]
    return replace(
        instance,
        **{name: getattr(instance, name) * factor for name in amounts},
        **{name: getattr(instance, name) / factor for name in prices},
    )
