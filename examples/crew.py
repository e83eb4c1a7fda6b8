"""A crew that can do only so many setups a period, unless extra hands are hired.

lsopt instance=tr6-15 model=examples/crew.py model.options.setups=2
"""

from typing import Any

import pyomo.environ as pyo


def extend(model: Any, setups: int = 3, wage: float = 150) -> None:
    model.hired = pyo.Var(model.PERIODS, domain=pyo.NonNegativeIntegers)
    model.crew = pyo.Constraint(
        model.PERIODS,
        rule=lambda m, t: sum(m.y[p, k, t] for p, k in m.COMPATIBLE) <= setups + m.hired[t],
    )
    model.total_cost.expr += wage * sum(model.hired.values())
