"""Run a user's extension, and take what it adds. What the compiler does not know is refused."""

from collections.abc import Callable
from math import isfinite
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.gdp import Disjunct, Disjunction

from lsopt.errors import InputError
from lsopt.model.builder import Builder
from lsopt.model.concrete import quiet_pyomo
from lsopt.model.extensions import Extension
from lsopt.model.logic import INSIDE, state_logic_as_rows
from lsopt.model.skeleton import Model

_DATA = (pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Param, pyo.Suffix, pyo.BuildAction, pyo.BuildCheck)
_LINEAR = (pyo.Block, pyo.Var, pyo.Expression, pyo.Constraint, pyo.Objective)
_LOGICAL = (pyo.BooleanVar, pyo.LogicalConstraint, Disjunct, Disjunction)
_MOST_LISTED_VALUES = 1000

_Listed = list[tuple[Any, list[float]]]  # variables, and the values that each may take


class Additions(NamedTuple):
    variables: list[Any]
    constraints: list[Any]
    names: list[str]  # of each constraint, or of the disjunction or proposition that it stands for


def apply_extension(builder: Builder, extension: Extension, poll: Callable[[], None]) -> Additions:
    model, label = builder.model, extension.label
    standard = {
        id(c): (c.expr, n) for n, group in builder.constraints.items() for c in group.members
    }
    known = {id(v): v.domain for group in builder.variables.values() for v in group.members}
    with quiet_pyomo():
        extension.apply(model)
        poll()
        kinds = _check_kinds(model, label)
        listed = _check_variables(model, known, label)
        sources = _choose_among(model, listed) if listed else {}
        if not kinds.isdisjoint(_LOGICAL):
            sources |= state_logic_as_rows(builder, label, poll)
    active = {id(c): c for c in model.component_data_objects(pyo.Constraint, active=True)}
    # The verifier and the cuts rely on the standard constraints.
    for key, (expression, name) in standard.items():
        if key not in active or active[key].expr is not expression:
            raise InputError(
                f"{label}: a row of {name} was changed or removed; "
                "a model can only add to the standard constraints"
            )
    variables = [v for v in _variables(model) if id(v) not in known]
    constraints = [c for key, c in active.items() if key not in standard]
    return Additions(variables, constraints, [sources.get(id(c)) or c.name for c in constraints])


def only_objective(model: Model, label: str) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1 or not objectives[0].is_minimizing():
        raise InputError(f"{label}: keep one objective to minimise; add costs to total_cost.expr")
    return objectives[0]


def _variables(model: Model) -> list[Any]:
    return list(model.component_data_objects(pyo.Var, descend_into=INSIDE))


def _check_kinds(model: Model, label: str) -> set[type]:
    kinds = set()
    for component in model.component_objects(active=True, descend_into=INSIDE):
        kinds.add(kind := component.ctype)
        if kind in (*_DATA, *_LINEAR, *_LOGICAL):
            continue
        if not component.is_indexed() or any(getattr(c, "active", 1) for c in component.values()):
            raise InputError(
                f"{label}: {component.name} is a {kind.__name__}, which is not supported; use "
                "linear constraints, integer variables, disjunctions or logical constraints"
            )
    return kinds


def _check_variables(model: Model, standard: dict[int, Any], label: str) -> _Listed:
    """Returns those whose domain is a list of values."""
    booleans = model.component_data_objects(pyo.BooleanVar, descend_into=INSIDE)
    variables, values_of = _variables(model), {}
    for v in (*booleans, *variables):
        if v.fixed and (v.value is None or not isfinite(v.value)):
            raise InputError(f"{label}: {v.name} is fixed, but has no value; write fix(0) or so")
    listed = []
    for v in variables:
        domain = v.domain
        if standard.get(id(v)) is domain:
            continue
        if id(domain) not in values_of:
            values_of[id(domain)] = _listed_values(v, label)
        if values := values_of[id(domain)]:
            listed.append((v, values))
        elif standard.get(id(v), pyo.Reals) is not pyo.Reals and not v.is_integer():
            raise InputError(f"{label}: {v.name} must stay an integer, not become {domain.name}")
    return listed


def _listed_values(variable: Any, label: str) -> list[float]:
    """Nothing for an interval, or for the whole numbers in one."""
    domain = variable.domain
    try:
        start, stop, step = domain.get_interval()
    except (TypeError, ValueError):
        start = stop = step = None
    if step == 0 or (step == 1 and all(end is None or end == int(end) for end in (start, stop))):
        return []
    if domain.isfinite() and 0 < len(domain) <= _MOST_LISTED_VALUES:
        values = list(domain)
        if all(isinstance(value, int | float) and isfinite(value) for value in values):
            return values
    raise InputError(
        f"{label}: the domain of {variable.name} is not supported; use an interval, the whole "
        f"numbers in one, or a set of at most {_MOST_LISTED_VALUES} numbers"
    )


def _choose_among(model: Model, listed: _Listed) -> dict[int, str]:
    """Pyomo reports only the least and the greatest of a finite domain, so binaries pick one."""
    block = model.lsopt_listed = pyo.Block()
    names = [variable.name for variable, _ in listed]
    options = [(v.name, value) for v, values in listed for value in values]
    block.picks = pyo.Var(options, domain=pyo.Binary)
    block.one_value, block.value_of = pyo.Constraint(names), pyo.Constraint(names)
    for name, (variable, values) in zip(names, listed, strict=True):
        lower, upper = variable.bounds
        variable.domain, variable.bounds = pyo.Reals, (lower, upper)
        block.one_value[name] = sum(block.picks[name, value] for value in values) == 1
        block.value_of[name] = sum(value * block.picks[name, value] for value in values) == variable
    rows = (*block.one_value.items(), *block.value_of.items())
    return {id(row): f"on the values of {name}" for name, row in rows}
