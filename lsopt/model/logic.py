"""Disjunctions and logical constraints as linear rows, by Pyomo's own transformations."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import identify_variables
from pyomo.gdp import Disjunct, Disjunction

from lsopt.arrays import Floats
from lsopt.errors import InputError
from lsopt.model.builder import Builder
from lsopt.model.skeleton import Model
from lsopt.rules.catalogue import rules_stated
from lsopt.rules.tracing import trace_flows

INSIDE = (pyo.Block, Disjunct)
_MOST_NAMED_SINGLY = 500  # past this, the rows of a proposition are named without its index


def state_logic_as_rows(builder: Builder, label: str, poll: Callable[[], None]) -> dict[int, str]:
    """Returns, by the id of each new row, the name of what the user wrote."""
    model = builder.model
    for boolean in model.component_data_objects(pyo.BooleanVar, descend_into=INSIDE):
        if boolean.fixed and (binary := boolean.get_associated_binary()) is not None:
            binary.fix(int(boolean.value))
    names: dict[int, str] = {}
    for number, proposition in enumerate(_propositions(model)):
        poll()
        with _blaming(label, proposition.name):
            block = _linearise(model, proposition, f"lsopt_logic_{number}")
        parts = block.component_data_objects((pyo.Constraint, Disjunction), descend_into=INSIDE)
        names |= dict.fromkeys(map(id, parts), proposition.name)
    if disjunctions := _active(model, Disjunction):
        names |= _relax(builder, disjunctions, names, label)
    for stray in _active(model, Disjunct)[:1]:
        raise InputError(f"{label}: the disjunct {stray.name} is in no active Disjunction")
    return names


def _active(block: Any, kind: type) -> list[Any]:
    return list(block.component_data_objects(kind, active=True, descend_into=INSIDE))


def _propositions(model: Model) -> list[Any]:
    found = []
    for component in model.component_objects(pyo.LogicalConstraint, True, descend_into=INSIDE):
        active = [proposition for proposition in component.values() if proposition.active]
        found += [component] if _MOST_NAMED_SINGLY < len(active) == len(component) else active
    return found


def _linearise(model: Model, proposition: Any, name: str) -> Any:
    """One at a time: the transformation would share a negation between two disjuncts."""
    pyo.TransformationFactory("contrib.logical_to_disjunctive").apply_to(model, targets=proposition)
    parent = proposition.parent_block()
    block = parent.component("_logical_to_disjunctive")
    parent.del_component(block)  # or Pyomo would give the next one a random name
    parent.add_component(name, block)
    return block


def _relax(
    builder: Builder, disjunctions: list[Any], names: dict[int, str], label: str
) -> dict[int, str]:
    titles = [names.get(id(disjunction)) or disjunction.name for disjunction in disjunctions]
    rows = [
        [
            c
            for disjunct in d.disjuncts
            if disjunct.active
            for c in _active(disjunct, pyo.Constraint)
        ]
        for d in disjunctions
    ]
    used = {id(v): v for group in rows for c in group for v in identify_variables(c.body, False)}
    bigm = pyo.TransformationFactory("gdp.bigm")
    with _bounded(builder, used):
        unbounded = [v.name for v in used.values() if None in v.bounds]
        with _blaming(label, "a disjunction", unbounded):
            bigm.apply_to(builder.model, assume_fixed_vars_permanent=True)
    sources: dict[int, str] = {}
    for title, disjunction, group in zip(titles, disjunctions, rows, strict=True):
        relaxed = [row for c in group for row in bigm.get_transformed_constraints(c)]
        for row in (disjunction.algebraic_constraint, *relaxed):
            sources.setdefault(id(row), title)
    return sources


@contextmanager
def _blaming(label: str, name: str, unbounded: list[str] | None = None) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        cause = " ".join(str(error).split())
        if unbounded and "estimate M" in cause:
            cause = f"its big-M needs bounds on {', '.join(unbounded[:3])}"
        raise InputError(f"{label}: {name} cannot be made linear: {cause}") from error


@contextmanager
def _bounded(builder: Builder, used: dict[int, Any]) -> Iterator[None]:
    """For a while, give the standard variables the upper bounds that every plan keeps to."""
    ceilings, opened = _ceilings(builder), []
    for name, (_, where, members) in builder.variables.items():
        for variable, most in zip(members, ceilings[name][where].tolist(), strict=True):
            if id(variable) in used and variable.ub is None:
                variable.upper = max(most, variable.lb or 0)
                opened.append(variable)
    yield
    for variable in opened:
        variable.upper = None


def _ceilings(builder: Builder) -> dict[str, Floats]:
    """Each variable at its largest: every lot at its limit, and stocks at their most or at 0."""
    instance, scope, limit = builder.instance, builder.scope, builder.lot_limit
    both = scope.ends_with_both[:, None]
    supply = (instance.sum_by_product(limit) + scope.inflow).cumsum(axis=1)
    ceilings: dict[str, Floats] = {
        "y": np.ones(limit.shape),
        "x": limit,
        "stock": supply + instance.initial_stock[:, None] + both,
        "backlog": instance.demand.cumsum(axis=1) + instance.initial_backlog[:, None] + both,
    }
    for share in (1, 0):
        flows = trace_flows(instance, np.ones(limit.shape, dtype=bool), limit)
        for rule in rules_stated(instance):
            flows.stock = share * ceilings["stock"]
            rule.settle(instance, flows)
            for name, values in rule.values(instance, flows).items():
                ceilings[name] = np.maximum(ceilings.get(name, 0), values)
    return ceilings
