"""A result as tables, each a dict of columns, for any library of data frames."""

from typing import Any

import numpy as np

from lsopt.arrays import Floats, Ints
from lsopt.plant.instance import Instance
from lsopt.report.view import View

Columns = dict[str, Any]


def result_tables(view: View, costs: dict[str, float]) -> dict[str, Columns]:
    instance, flows = view.instance, view.flows
    stock = {
        "demand": instance.demand,
        "used_by_parents": flows.used,
        "received": flows.inflow,
        "production": flows.production,
        "arrivals": flows.arrivals,
        "stock": flows.stock,
        "backlog": flows.backlog,
        "lost": flows.lost,
    }
    load = {
        "capacity": instance.capacity,
        "load": flows.load,
        "setup_time": flows.setup_load,
        "overtime": flows.overtime,
    }
    tables = {
        "production": _production(view),
        "stock": _by_period(instance, "product", instance.products, view.finished, stock),
        "load": _by_period(instance, "machine", instance.machines, view.own_machines, load),
        "costs": {"part": list(costs), "cost": np.array(list(costs.values()), dtype=float)},
    }
    if names := instance.resources:
        use = {"limit": view.resource_limits, "use": flows.resource_use, "excess": flows.excess}
        tables["resources"] = _by_period(instance, "resource", names, np.arange(len(names)), use)
    return tables


def _production(view: View) -> Columns:
    plan = view.plan
    products, steps, _ = zip(*view.shown, strict=True)
    columns = {
        "product": _named(products, plan.product),
        "machine": _named(plan.machines, plan.machine),
        "period": plan.period + 1,
        "setup": plan.setup.astype(np.int64),
        "quantity": plan.quantity + 0.0,
    } | _labels(view.instance, plan.period)
    return columns | ({"step": _named(steps, plan.product)} if any(steps) else {})


def _by_period(
    instance: Instance, title: str, names: tuple[str, ...], rows: Ints, figures: dict[str, Floats]
) -> Columns:
    count = len(instance.periods)
    period = np.tile(np.arange(count), len(rows))
    keys: Columns = {title: _named(names, rows.repeat(count)), "period": period + 1}
    amounts = {name: values[rows].ravel() for name, values in figures.items()}
    return keys | amounts | _labels(instance, period)


def _labels(instance: Instance, period: Ints) -> Columns:
    return {"period_label": _named(instance.periods, period)} if instance.has_period_labels else {}


def _named(names: tuple[str, ...], positions: Ints) -> list[str]:
    return [names[position] for position in positions.tolist()]
