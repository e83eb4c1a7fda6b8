"""Compile the Pyomo model to a sparse matrix, once."""

from collections.abc import Callable, Iterable
from math import inf
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.repn import generate_standard_repn
from scipy import sparse

from lsopt.arrays import Ints
from lsopt.errors import InputError
from lsopt.model.concrete import build_model, quiet_pyomo
from lsopt.model.extensions import Extension, find_extension
from lsopt.model.problem import Problem
from lsopt.plant.instance import Instance
from lsopt.solvers.protocol import Program

_STANDARD_VARIABLES = ("y", "x", "stock", "backlog", "overtime", "shortfall", "late")
_COLUMN_FIELDS = ("setup", "quantity", *_STANDARD_VARIABLES[2:])  # of Problem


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
        model = build_model(instance, "extended" if extension else formulation, poll)
        standard = [v for name in _STANDARD_VARIABLES for v in model.component(name).values()]
        columns = _standard_columns(instance, model)
        lot_limit = np.array(list(model.lot_limit.values()), dtype=np.float64)
        constraints = _constraints(model)
        added = _extend(model, extension) if extension else []
        known = {id(v) for v in standard}
        own = [v for v in model.component_data_objects(pyo.Var) if id(v) not in known]
        label = extension.label if extension else "the model"
        program = _to_program(model, standard + own, constraints + added, label, poll)

    return Problem(
        instance,
        program,
        **dict(zip(_COLUMN_FIELDS, columns, strict=True)),
        lot_limit=lot_limit.reshape(instance.setup_cost.shape),
        extended=extension is not None,
        own_columns={v.name: len(standard) + n for n, v in enumerate(own)},
        own_rows={row: c.name for row, c in enumerate(added, start=len(constraints))},
    )


def _extend(model: Any, extension: Extension) -> list[Any]:
    """The constraints that it adds. The verifier and the cuts rely on the standard ones."""
    standard = {id(c): (c, c.expr) for c in _constraints(model)}
    with quiet_pyomo():
        extension.apply(model)
    active = {id(c): c for c in _constraints(model)}
    for key, (constraint, expression) in standard.items():
        if key not in active or constraint.expr is not expression:
            raise InputError(
                f"{extension.label}: {constraint.name} was changed or removed; "
                "a model can only add to the standard constraints"
            )
    return [c for key, c in active.items() if key not in standard]


def _constraints(model: Any) -> list[Any]:
    return list(model.component_data_objects(pyo.Constraint, active=True))


def _standard_columns(instance: Instance, model: Any) -> list[Ints]:
    position = {name: p for p, name in enumerate(instance.products)}

    def marked(cells: Iterable[tuple[str, int]]) -> Any:
        mask = np.zeros(instance.demand.shape, dtype=bool)
        for p, t in cells:
            mask[position[p], t - 1] = True
        return mask

    dense = [instance.setup_cost] * 2 + [instance.demand] * 2 + [instance.capacity]
    masks = [np.ones(a.shape, dtype=bool) for a in dense]
    columns, start = [], 0
    for mask in (*masks, marked(model.SAFETY), marked(model.EITHER)):
        columns.append(np.where(mask, start + mask.cumsum().reshape(mask.shape) - 1, -1))
        start += int(mask.sum())
    return columns


def _to_program(
    model: Any, variables: list[Any], constraints: list[Any], label: str, poll: Callable[[], None]
) -> Program:
    # Row by row, unlike Pyomo's standard-form compiler, so that a deadline can stop it and so
    # that unused and fixed variables keep their columns.
    column = {id(v): j for j, v in enumerate(variables)}

    def linear(component: Any, expression: Any) -> tuple[list[int], Any, float]:
        poll()
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise InputError(f"{label}: {component.name} is not linear")
        return [column[id(v)] for v in terms.linear_vars], terms.linear_coefs, terms.constant

    indices, data, starts, row_bounds = [], [], [0], []
    for constraint in constraints:
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        columns, coefficients, constant = linear(constraint, body)
        indices += columns
        data += coefficients
        starts.append(len(indices))
        row_bounds.append([side - constant for side in _finite_or_not(lower, upper)])

    objective = _only_objective(model, label)
    columns, coefficients, offset = linear(objective, objective.expr)
    cost = np.zeros(len(variables))
    cost[columns] = coefficients
    bounds = [(v.value, v.value) if v.fixed else _finite_or_not(*v.bounds) for v in variables]
    lower, upper = np.array(bounds, dtype=np.float64).T.copy()
    row_lower, row_upper = np.array(row_bounds, dtype=np.float64).reshape(-1, 2).T.copy()
    shape = (len(constraints), len(variables))
    matrix = sparse.csr_array((np.array(data, dtype=np.float64), indices, starts), shape=shape)
    matrix.eliminate_zeros()
    if not (np.isfinite(matrix.data).all() and np.isfinite(cost).all()):
        raise InputError(f"{label}: a coefficient is infinite; a price that is absent reads as inf")
    integer = np.array([v.is_integer() for v in variables])
    lower[integer], upper[integer] = np.ceil(lower[integer]), np.floor(upper[integer])
    return Program(cost, lower, upper, integer, matrix, row_lower, row_upper, float(offset))


def _finite_or_not(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -inf if lower is None else lower, inf if upper is None else upper


def _only_objective(model: Any, label: str) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1 or not objectives[0].is_minimizing():
        raise InputError(f"{label}: keep one objective to minimise; add costs to total_cost.expr")
    if any(model.component_data_objects(pyo.SOSConstraint, active=True)):
        raise InputError(f"{label}: SOS constraints are not supported; use binary variables")
    return objectives[0]
