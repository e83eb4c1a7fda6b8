"""Compile the Pyomo model to a sparse matrix, once."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core.base.constraint import IndexedConstraint

from lsopt.arrays import Floats, Ints
from lsopt.errors import InputError
from lsopt.model.additions import Additions, apply_extension, only_objective
from lsopt.model.builder import Builder, Group
from lsopt.model.concrete import start_model
from lsopt.model.extensions import Extension
from lsopt.model.lot_limits import lot_limits
from lsopt.model.matrix import to_program
from lsopt.model.problem import Problem
from lsopt.model.problem9 import state_constraints
from lsopt.model.surplus import surplus_asked
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.rules.catalogue import scope_of

Poll = Callable[[], None]  # called throughout, and may raise to abandon the work


def compile_problem(
    instance: Instance,
    formulation: str,
    extension: Extension | None = None,
    poll: Poll = lambda: None,
) -> Problem:
    with PauseGC():
        if extension is None:
            return _whole(start_model(instance, formulation, poll), None, poll)

        def build(surplus: Floats | None) -> Problem:
            return _whole(start_model(instance, "extended", poll, surplus=surplus), extension, poll)

        return _with_room(build, None)


def compile_additions(
    instance: Instance, extension: Extension, poll: Poll = lambda: None, plan: Plan | None = None
) -> Problem:
    """The same columns, but only the extension's rows: enough to verify a plan, and far quicker.

    Its big-M values hold for `plan` too, however large that one's lots are.
    """

    def build(surplus: Floats | None) -> Problem:
        touched = []

        class Unbuilt(IndexedConstraint):
            def __getattribute__(self, name: str) -> Any:
                touched.append(name)
                return super().__getattribute__(name)

        builder = start_model(instance, "extended", poll, Unbuilt, surplus)

        def watched(model: Any, **options: Any) -> None:
            touched.clear()
            extension.function(model, **options)
            if touched:
                raise LookupError("the extension looks at the standard constraints")

        try:
            return _compile(builder, replace(extension, function=watched), poll)
        except InputError:
            return _whole(start_model(instance, "extended", poll, surplus=surplus), extension, poll)

    surplus = None
    if plan is not None:
        quantity = np.nan_to_num(plan.to_arrays(instance)[1], posinf=0)
        beyond = quantity * (quantity > lot_limits(instance, scope_of(instance), "extended"))
        surplus = instance.sum_by_product(beyond).max(axis=1)
    with PauseGC():
        return _with_room(build, surplus)


def _with_room(build: Callable[[Floats | None], Problem], surplus: Floats | None) -> Problem:
    """Build again if the extension turns out to ask for larger lots than were allowed for."""
    problem = build(surplus)
    instance, asked = problem.instance, surplus_asked(problem)
    asked = asked if surplus is None else np.maximum(asked, surplus)
    wider = lot_limits(instance, scope_of(instance), "extended", asked) > problem.lot_limit
    return build(asked) if wider.any() else problem


def _whole(builder: Builder, extension: Extension | None, poll: Poll) -> Problem:
    state_constraints(builder)
    return _compile(builder, extension, poll)


def _compile(builder: Builder, extension: Extension | None, poll: Poll) -> Problem:
    variables, columns = _numbered(builder.variables)
    constraints, rows = _numbered(builder.constraints)
    own = apply_extension(builder, extension, poll) if extension else Additions([], [], [])
    label = extension.label if extension else "the model"
    objective = only_objective(builder.model, label)
    program = to_program(
        objective, variables + own.variables, constraints + own.constraints, label, poll
    )
    # An extension can only narrow the standard bounds, whatever it sets them to.
    lower, upper = builder.bounds()
    program.lower[: len(lower)] = np.maximum(program.lower[: len(lower)], lower)
    program.upper[: len(upper)] = np.minimum(program.upper[: len(upper)], upper)
    soft = [rows[name][rows[name] >= 0] for name in rows if name in builder.soft]
    groups = builder.variables | builder.constraints
    return Problem(
        builder.instance,
        program,
        columns,
        rows,
        indices={name: group.indices for name, group in groups.items()},
        soft_rows=np.concatenate([np.zeros(0, dtype=np.int64), *soft]),
        lot_limit=builder.lot_limit,
        extended=extension is not None,
        own_columns={v.name: len(variables) + n for n, v in enumerate(own.variables)},
        own_rows=dict(enumerate(own.names, start=len(constraints))),
    )


def _numbered(groups: dict[str, Group]) -> tuple[list[Any], dict[str, Ints]]:
    everything: list[Any] = []
    numbers = {}
    for name, (_, where, members) in groups.items():
        numbers[name] = np.full(where.shape, -1)
        numbers[name][where] = len(everything) + np.arange(len(members))
        everything += members
    return everything, numbers
