"""The components that every model has by name, before any is filled in.

All others go into one block, so that they take no name from a user's extension.
"""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

Model = Any  # Pyomo adds components at run time, so their types are unknown here

BLOCK = "lsopt"
OURS = "declared by lsopt"  # the `doc` of a component that no user has replaced
SUBSETS = {"shortfall": "SAFETY", "late": "EITHER"}  # the cells that have these variables
CONSTRAINTS = {
    "balance": ("PRODUCTS", "PERIODS"),
    "machine_time": ("MACHINES", "PERIODS"),
    "setup_link": ("COMPATIBLE", "PERIODS"),
    "least_lot": ("COMPATIBLE", "PERIODS"),
    "safety_floor": ("SAFETY",),
    "late_if_backlog": ("EITHER",),
    "empty_if_late": ("EITHER",),
}
_VARIABLES = ("y", "x", "stock", "backlog", "overtime", *SUBSETS)


def declare_partners(m: Model) -> None:
    m.MACHINES_OF = pyo.Set(m.PRODUCTS, initialize=lambda m: _partners(m, m.PRODUCTS, 0))
    m.PRODUCTS_OF = pyo.Set(m.MACHINES, initialize=lambda m: _partners(m, m.MACHINES, 1))


def declare_skeleton(m: Model, constraint: Callable[..., Any] = pyo.Constraint) -> None:
    cells, lots = (m.PRODUCTS, m.PERIODS), (m.COMPATIBLE, m.PERIODS)
    m.SAFETY = pyo.Set(dimen=2, initialize=())
    m.EITHER = pyo.Set(dimen=2, initialize=())
    m.y = pyo.Var(*lots, domain=pyo.Binary)
    m.x = pyo.Var(*lots)
    m.stock = pyo.Var(*cells)
    m.backlog = pyo.Var(*cells)
    m.overtime = pyo.Var(m.MACHINES, m.PERIODS)
    m.shortfall = pyo.Var(m.SAFETY)
    m.late = pyo.Var(m.EITHER, domain=pyo.Binary)
    for name, sets in CONSTRAINTS.items():
        m.add_component(name, constraint(*map(m.component, sets), doc=OURS))
    m.total_cost = pyo.Objective(expr=0, doc=OURS)


def home_of(m: Model, name: str, new: Callable[[], Any] | None = None) -> Any:
    """The component to fill in. None if a user has taken it out of the abstract model."""
    if name in _VARIABLES:
        return m.component(name)
    if name in CONSTRAINTS or new is None:
        return ours(m, name)
    if BLOCK not in vars(m):
        m.add_component(BLOCK, pyo.Block(concrete=True))
    component = new()
    m.component(BLOCK).add_component(name, component)
    component.construct()
    return component


def ours(m: Model, name: str) -> Any:
    component = vars(m).get(name)
    return component if getattr(component, "doc", None) == OURS else None


def _partners(m: Model, members: Any, side: int) -> dict[str, list[str]]:
    partners: dict[str, list[str]] = {member: [] for member in members}
    for pair in m.COMPATIBLE:
        partners[pair[side]].append(pair[1 - side])
    return partners
