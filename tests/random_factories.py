"""Seeded tiny factories that mix the rules. Values come from each parameter's own description."""

import numpy as np

from lsopt.plant.instance import numbered_periods
from lsopt.rules.catalogue import RULES, blank_instance
from lsopt.rules.validation import faults

# Products, machines and periods.
SHAPES = [(2, 1, 3), (2, 2, 3), (3, 1, 3), (3, 2, 3), (2, 1, 4), (3, 2, 2), (4, 2, 2), (1, 1, 4)]
BY_UNIT = {
    "units": [0, 2, 3, 4, 7, 12],
    "money": [0, 1, 3, 9, 30],
    "money/time": [0, 2, 9],
    "time": [0, 1, 3],
    "periods": [0, 1, 1, 2],
    "": [0.5, 1, 1, 2],
}
LIMITS = [3, 6, 10, 16, 25]


def random_factory(seed, always=None, chance=0.3):
    """Each rule is used with this chance, and the rule `always` for certain."""
    rng = np.random.default_rng([7, seed])
    products, machines, periods = SHAPES[rng.integers(len(SHAPES) - (always is not None))]
    compatible = rng.random((products, machines)) < 0.6
    compatible[np.arange(products), rng.integers(machines, size=products)] = True
    instance = blank_instance(
        tuple(f"P{p + 1}" for p in range(products)),
        tuple(f"M{m + 1}" for m in range(machines)),
        numbered_periods(periods),
        [tuple(route) for route in np.argwhere(compatible)],
        name=f"factory-{seed}",
        families=("F1", "F2"),
        resources=("R1", "R2"),
    )
    for name, choices, share in (
        ("demand", [2, 3, 5, 7.5], 0.55),
        ("setup_cost", [0, 3, 10, 25], 1),
        ("unit_cost", [0.5, 1, 4], 0.3),
        ("setup_time", [1, 2, 4], 0.6),
        ("rate", [0.5, 1, 2], 0.5),
        ("capacity", [8, 20, 30, 45, 60], 1),
        ("holding_cost", [0, 0.5, 1, 3, 8], 1),
        ("backlog_cost", [0, 1, 4, 12], rng.choice([0.5, 1, 1])),
        ("initial_stock", [1, 6, 15], 0.5),
        ("initial_backlog", [2], 0.1),
    ):
        values = getattr(instance, name)
        drawn = rng.random(values.shape) < share
        values[drawn] = rng.choice(choices, drawn.sum())
    for rule in RULES:
        if rule is always or rng.random() < chance:
            instance = _with_rule(instance, rule, rng)
    return instance


def _with_rule(instance, rule, rng):
    for _ in range(200):
        changed = instance
        for parameter in rule.parameters:
            changed = changed.with_values(**{parameter.name: _draw(instance, parameter, rng)})
        if rule.in_use(changed) and not list(faults(changed)):
            return changed
    return instance  # such as a bill for one product


def _draw(instance, parameter, rng):
    is_limit = parameter.absent == np.inf and not parameter.unit.startswith("money")
    choices = LIMITS if is_limit else BY_UNIT[parameter.unit]
    choices = {"flag": [1], "name": [0, 1]}.get(parameter.kind, choices)
    shape = instance.shape(parameter.axes)
    fixes = np.isnan(parameter.absent) and parameter.kind == "amount"
    given = rng.random(shape) < (0.15 if fixes else rng.choice([0.35, 0.8]))
    if parameter.is_sparse:
        order = rng.permutation(shape[0])
        given &= order[:, None] < order
    return np.where(given, rng.choice(choices, shape), float(parameter.absent))
