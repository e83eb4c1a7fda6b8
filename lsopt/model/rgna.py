"""LOTSIZELIB's rgna, and the worked example of an extended model."""

from typing import Any

import pyomo.environ as pyo


def extend(
    model: Any, batch: float = 4.6, most_setups: int = 3, cheap: float = 2, surcharge: float = 2
) -> None:
    """Fixed batches, few setups a period, and stock or backlog dearer past `cheap` units."""
    cells = (model.PRODUCTS, model.PERIODS)
    model.excess_stock = pyo.Var(*cells, domain=pyo.NonNegativeReals)
    model.excess_backlog = pyo.Var(*cells, domain=pyo.NonNegativeReals)

    model.whole_batch = pyo.Constraint(
        model.COMPATIBLE, model.PERIODS, rule=lambda m, *lot: m.x[lot] == batch * m.y[lot]
    )
    model.few_setups = pyo.Constraint(
        model.PERIODS, rule=lambda m, t: sum(m.y[p, k, t] for p, k in m.COMPATIBLE) <= most_setups
    )
    model.dear_stock = pyo.Constraint(
        *cells, rule=lambda m, p, t: m.excess_stock[p, t] >= m.stock[p, t] - cheap
    )
    model.dear_backlog = pyo.Constraint(
        *cells, rule=lambda m, p, t: m.excess_backlog[p, t] >= m.backlog[p, t] - cheap
    )
    excess = sum(model.excess_stock.values()) + sum(model.excess_backlog.values())
    model.total_cost.expr += surcharge * excess
