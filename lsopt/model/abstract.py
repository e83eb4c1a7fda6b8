"""Problem 9 of Pedroso and Kubo as a Pyomo abstract model: the one statement of the mathematics."""

from collections.abc import Callable
from math import inf, isnan
from typing import Any

import pyomo.environ as pyo

from lsopt.errors import InputError
from lsopt.model.lot_limits import LOT_LIMITS
from lsopt.plant.instance import PARAMETERS

Model = Any  # Pyomo adds components at run time, so their types are unknown here


def abstract_model(formulation: str = "paper") -> pyo.AbstractModel:
    """The standard model. `create_instance` takes any .dat file that lsopt writes."""
    if formulation not in ("paper", "tight"):
        raise InputError(f"formulation must be paper or tight, not {formulation!r}")
    return declare_model(formulation, poll=lambda: None)


def declare_model(lot_limits: str, poll: Callable[[], None]) -> pyo.AbstractModel:
    """`poll` is called throughout construction, and may raise to abandon it."""

    def polled(rule: Callable[..., Any]) -> Callable[..., Any]:
        def call(model: Model, *index: Any) -> Any:
            poll()
            return rule(model, *index)

        return call

    m = pyo.AbstractModel(name="lot sizing")
    _declare_data(m)
    cells, lots = (m.PRODUCTS, m.PERIODS), (m.COMPATIBLE, m.PERIODS)
    m.net_requirement = pyo.Param(*cells, initialize=_net_requirements)
    m.lot_limit = pyo.Param(*lots, initialize=lambda m: LOT_LIMITS[lot_limits](m, poll))
    m.SAFETY = pyo.Set(dimen=2, initialize=_safety_cells)
    m.EITHER = pyo.Set(dimen=2, initialize=lambda m: [c for c in m.SAFETY if _could_cheat(m, *c)])

    m.y = pyo.Var(*lots, domain=pyo.Binary, bounds=polled(_setup_bounds))
    m.x = pyo.Var(*lots, bounds=polled(_quantity_bounds))
    m.stock = pyo.Var(*cells, bounds=_stock_bounds)
    m.backlog = pyo.Var(*cells, bounds=_backlog_bounds)
    m.overtime = pyo.Var(m.MACHINES, m.PERIODS, bounds=_open_if_priced("overtime_cost"))
    m.shortfall = pyo.Var(m.SAFETY, bounds=_open_if_priced("shortfall_cost"))
    m.late = pyo.Var(m.EITHER, domain=pyo.Binary)

    m.balance = pyo.Constraint(*cells, rule=polled(_balance))
    m.machine_time = pyo.Constraint(m.MACHINES, m.PERIODS, rule=polled(_machine_time))
    m.setup_link = pyo.Constraint(*lots, rule=polled(_setup_link))
    m.least_lot = pyo.Constraint(*lots, rule=polled(_least_lot))
    m.safety_floor = pyo.Constraint(m.SAFETY, rule=polled(_safety_floor))
    m.late_if_backlog = pyo.Constraint(m.EITHER, rule=_late_if_backlog)
    m.empty_if_late = pyo.Constraint(m.EITHER, rule=_empty_if_late)
    m.total_cost = pyo.Objective(rule=lambda m: _total_cost(m, poll))
    return m


def _declare_data(m: Model) -> None:
    m.T = pyo.Param(within=pyo.PositiveIntegers)
    m.PERIODS = pyo.RangeSet(m.T)
    m.PRODUCTS = pyo.Set(dimen=1)
    m.MACHINES = pyo.Set(dimen=1)
    m.COMPATIBLE = pyo.Set(
        within=m.PRODUCTS * m.MACHINES, initialize=lambda m: list(m.PRODUCTS * m.MACHINES)
    )
    m.MACHINES_OF = pyo.Set(m.PRODUCTS, initialize=lambda m: _partners(m, m.PRODUCTS, 0))
    m.PRODUCTS_OF = pyo.Set(m.MACHINES, initialize=lambda m: _partners(m, m.MACHINES, 1))
    m.period_label = pyo.Param(m.PERIODS, within=pyo.Any, default="")
    sets = {"p": m.PRODUCTS, "m": m.MACHINES, "t": m.PERIODS}
    for name, (indices, absent) in PARAMETERS.items():
        if name == "capacity":
            options = {"within": pyo.NonNegativeReals}
        elif isnan(absent):
            options = {"within": pyo.Any, "default": None}
        else:
            options = {"within": pyo.NonNegativeReals, "default": absent}
        m.add_component(name, pyo.Param(*(sets[index] for index in indices), **options))


def _partners(m: Model, members: Any, side: int) -> dict[str, list[str]]:
    partners: dict[str, list[str]] = {member: [] for member in members}
    for pair in m.COMPATIBLE:
        partners[pair[side]].append(pair[1 - side])
    return partners


def _net_requirements(m: Model) -> dict[tuple[str, int], float]:
    requirements = {}
    for p in m.PRODUCTS:
        total = m.initial_backlog[p] - m.initial_stock[p]
        for t in m.PERIODS:
            requirements[p, t] = total = total + m.demand[p, t]
    return requirements


def _safety_cells(m: Model) -> list[tuple[str, int]]:
    return [(p, t) for p in m.PRODUCTS for t in m.PERIODS if m.safety_stock[p, t] > 0]


def _is_final_state(m: Model, p: str, t: int) -> bool:
    given = m.final_stock[p] is not None or m.final_backlog[p] is not None
    return given and t == m.PERIODS.last()


def _could_cheat(m: Model, p: str, t: int) -> bool:
    """Whether holding stock and backlog at once would be cheaper than the shortfall it hides."""
    hiding = m.holding_cost[p, t] + m.backlog_cost[p, t]
    return hiding < m.shortfall_cost[p, t] < inf and not _is_final_state(m, p, t)


def _setup_bounds(m: Model, p: str, machine: str, t: int) -> tuple[int, int]:
    if m.firm_quantity[p, machine, t]:
        return 1, 1
    limit = m.lot_limit[p, machine, t]
    return 0, int(limit > 0 or m.firm_quantity[p, machine, t] is None)


def _quantity_bounds(m: Model, p: str, machine: str, t: int) -> tuple[float, float | None]:
    firm = m.firm_quantity[p, machine, t]
    return (0, None) if firm is None else (firm, firm)


def _stock_bounds(m: Model, p: str, t: int) -> tuple[float, float | None]:
    if _is_final_state(m, p, t):
        return m.final_stock[p] or 0, m.final_stock[p] or 0
    return 0, None


def _backlog_bounds(m: Model, p: str, t: int) -> tuple[float, float | None]:
    must_hold_stock = m.safety_stock[p, t] > 0 and m.shortfall_cost[p, t] == inf
    if _is_final_state(m, p, t):
        wanted = m.final_backlog[p] or 0
        return wanted, (wanted if m.backlog_cost[p, t] < inf else 0)
    return 0, (0 if must_hold_stock or m.backlog_cost[p, t] == inf else None)


def _open_if_priced(price: str) -> Callable[[Model, str, int], tuple[float, float | None]]:
    return lambda m, name, t: (0, None if m.component(price)[name, t] < inf else 0)


def _balance(m: Model, p: str, t: int) -> Any:
    if t == 1:
        before = m.initial_stock[p] - m.initial_backlog[p]
    else:
        before = m.stock[p, t - 1] - m.backlog[p, t - 1]
    made = sum(m.x[p, machine, t] for machine in m.MACHINES_OF[p])
    return before + made - m.stock[p, t] + m.backlog[p, t] == m.demand[p, t]


def _machine_time(m: Model, machine: str, t: int) -> Any:
    load = sum(
        1 / m.rate[p, machine] * m.x[p, machine, t]
        + m.setup_time[p, machine, t] * m.y[p, machine, t]
        for p in m.PRODUCTS_OF[machine]
    )
    return load - m.overtime[machine, t] <= m.capacity[machine, t]


def _setup_link(m: Model, p: str, machine: str, t: int) -> Any:
    return m.x[p, machine, t] - m.lot_limit[p, machine, t] * m.y[p, machine, t] <= 0


def _least_lot(m: Model, p: str, machine: str, t: int) -> Any:
    if m.min_lot[p, machine] == 0:
        return pyo.Constraint.Skip
    return m.x[p, machine, t] - m.min_lot[p, machine] * m.y[p, machine, t] >= 0


def _safety_floor(m: Model, p: str, t: int) -> Any:
    return m.stock[p, t] + m.shortfall[p, t] >= m.safety_stock[p, t]


def _late_if_backlog(m: Model, p: str, t: int) -> Any:
    return m.backlog[p, t] - max(m.net_requirement[p, t], 0) * m.late[p, t] <= 0


def _empty_if_late(m: Model, p: str, t: int) -> Any:
    return m.shortfall[p, t] - m.safety_stock[p, t] * m.late[p, t] >= 0


def _total_cost(m: Model, poll: Callable[[], None]) -> Any:
    priced = (
        (m.setup_cost, m.y),
        (m.unit_cost, m.x),
        (m.holding_cost, m.stock),
        (m.backlog_cost, m.backlog),
        (m.overtime_cost, m.overtime),
        (m.shortfall_cost, m.shortfall),
    )
    terms = []
    for prices, variables in priced:
        for index, variable in variables.items():
            poll()
            if 0 < (price := prices[index]) < inf:
                terms.append(price * variable)
    return sum(terms)
