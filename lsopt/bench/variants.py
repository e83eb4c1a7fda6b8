"""An instance with one more rule, at values that bind on the synthetic plants."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from lsopt.arrays import Floats
from lsopt.errors import InputError
from lsopt.plant.instance import Instance


def with_rule(instance: Instance, name: str) -> Instance:
    return replace(instance, **VARIANTS[name](instance))


def _cover(instance: Instance, periods: float) -> Floats:
    """By product, whole units for this many periods of mean demand."""
    return np.maximum(np.rint(periods * instance.demand.mean(axis=1)), 1)


def _lots(parameter: str, periods: float) -> Callable[[Instance], dict[str, Any]]:
    return lambda instance: {parameter: _cover(instance, periods)[instance.route_product]}


def _max_stock(instance: Instance) -> dict[str, Any]:
    # Opening stock that demand has not yet taken must fit.
    return {"max_stock": np.maximum(_cover(instance, 1.5)[:, None], -instance.net_requirement)}


def _fitters(instance: Instance) -> dict[str, Any]:
    if instance.resources:
        raise InputError(f"{instance.name} has resources of its own, so +resource cannot be added")
    setups = max(round(0.3 * len(instance.products)), 1)
    return {
        "resources": ("Fitters",),
        "resource_limit": np.full((1, len(instance.periods)), float(setups)),
        "use_per_setup": np.ones((1, len(instance.route_product))),
    }


# Left free, a plant's median lot covers 2.4 periods, and 0.4 of its products are set up a period.
VARIANTS: dict[str, Callable[[Instance], dict[str, Any]]] = {
    "carry": lambda instance: {"carry_over": np.ones(len(instance.machines))},
    "min_lot": _lots("min_lot", 2.5),
    "max_lot": _lots("max_lot", 2),
    "lot_multiple": _lots("lot_multiple", 1),
    "max_stock": _max_stock,
    "lost_sales": lambda instance: {"lost_sale_cost": 2 + 2 * instance.holding_cost},
    "resource": _fitters,
}
