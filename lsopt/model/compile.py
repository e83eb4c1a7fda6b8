"""Compile the Pyomo model to a sparse matrix, once."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from lsopt.arrays import Ints
from lsopt.errors import InputError
from lsopt.model.builder import Builder, Group
from lsopt.model.concrete import quiet_pyomo, start_model
from lsopt.model.extensions import Extension, find_extension
from lsopt.model.matrix import to_program
from lsopt.model.problem import Problem
from lsopt.model.problem9 import state_constraints
from lsopt.plant.instance import Instance


def textbook_program(instance: Instance) -> Problem:
    """What a general solver is given: big-M cut to demand and capacity, and no cuts."""
    return compile_problem(instance, "tight", find_extension(instance, "standard", None))


def compile_problem(
    instance: Instance,
    formulation: str,
    extension: Extension | None = None,
    poll: Callable[[], None] = lambda: None,
) -> Problem:
    """`poll` is called throughout, and may raise to abandon the work."""
    with PauseGC():
        builder = start_model(instance, "extended" if extension else formulation, poll)
        state_constraints(builder)
        return _compile(builder, extension, poll)


def _compile(builder: Builder, extension: Extension | None, poll: Callable[[], None]) -> Problem:
    model = builder.model
    standard, columns = _numbered(builder.variables)
    constraints, rows = _numbered(builder.constraints)
    own, added = [], []
    if extension:
        added = _extend(model, constraints, extension)
        known = set(map(id, standard))
        own = [v for v in model.component_data_objects(pyo.Var) if id(v) not in known]
    label = extension.label if extension else "the model"
    objective = _only_objective(model, label)
    soft = [rows[name][rows[name] >= 0] for name in rows if name in builder.soft]
    groups = builder.variables | builder.constraints
    return Problem(
        builder.instance,
        to_program(objective, standard + own, constraints + added, label, poll),
        columns,
        rows,
        indices={name: group.indices for name, group in groups.items()},
        soft_rows=np.concatenate([np.zeros(0, dtype=np.int64), *soft]),
        lot_limit=builder.lot_limit,
        extended=extension is not None,
        own_columns={v.name: len(standard) + n for n, v in enumerate(own)},
        own_rows={row: c.name for row, c in enumerate(added, start=len(constraints))},
    )


def _numbered(groups: dict[str, Group]) -> tuple[list[Any], dict[str, Ints]]:
    everything: list[Any] = []
    numbers = {}
    for name, (_, where, members) in groups.items():
        numbers[name] = np.full(where.shape, -1)
        numbers[name][where] = len(everything) + np.arange(len(members))
        everything += members
    return everything, numbers


def _extend(model: Any, constraints: list[Any], extension: Extension) -> list[Any]:
    """The constraints that it adds. The verifier and the cuts rely on the standard ones."""
    standard = {id(c): (c, c.expr) for c in constraints}
    with quiet_pyomo():
        extension.apply(model)
    active = {id(c): c for c in model.component_data_objects(pyo.Constraint, active=True)}
    for key, (constraint, expression) in standard.items():
        if key not in active or constraint.expr is not expression:
            raise InputError(
                f"{extension.label}: {constraint.name} was changed or removed; "
                "a model can only add to the standard constraints"
            )
    return [c for key, c in active.items() if key not in standard]


def _only_objective(model: Any, label: str) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1 or not objectives[0].is_minimizing():
        raise InputError(f"{label}: keep one objective to minimise; add costs to total_cost.expr")
    if any(model.component_data_objects(pyo.SOSConstraint, active=True)):
        raise InputError(f"{label}: SOS constraints are not supported; use binary variables")
    return objectives[0]
