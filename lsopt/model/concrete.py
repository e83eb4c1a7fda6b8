"""The Pyomo model of an Instance."""

from collections.abc import Callable
from functools import partial
from math import isnan
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept

from lsopt.arrays import Floats
from lsopt.model.builder import Builder, cell_keys, index_keys, labels_of
from lsopt.model.lot_limits import lot_limits
from lsopt.model.problem9 import state_constraints, state_variables
from lsopt.model.skeleton import BLOCK, Model, declare_partners, declare_skeleton
from lsopt.plant.instance import FIELDS, Instance
from lsopt.plant.parameters import SET_NAMES, Parameter
from lsopt.rules.catalogue import PARAMETERS, rules_in_use, scope_of


class _Model(pyo.ConcreteModel):
    """Data becomes a component when an extension first reads it, and the names stay free till then.

    So the model of a large plant is built sooner, and an extension may use such a name itself.
    """

    def __getattr__(self, name: str) -> Any:
        makers = vars(self).get("_makers", {})
        if name in makers:
            return makers[name]()
        if BLOCK in vars(self) and not name.startswith("_") and name in vars(vars(self)[BLOCK]):
            return vars(vars(self)[BLOCK])[name]
        raise AttributeError(f"the model has no component {name!r}")

    def component(self, name_or_object: Any) -> Any:
        found = super().component(name_or_object)
        if found is None and name_or_object in vars(self).get("_makers", {}):
            return getattr(self, name_or_object)
        return found


def build_model(instance: Instance, formulation: str) -> Model:
    """The constructed standard model. Its variables are in the order of the instance's arrays."""
    builder = start_model(instance, formulation)
    state_constraints(builder)
    return builder.model


def start_model(
    instance: Instance,
    formulation: str,
    poll: Callable[[], None] = lambda: None,
    constraint: Callable[..., Any] = pyo.Constraint,
    surplus: Floats | None = None,
) -> Builder:
    """A model with its data, variables and objective, and constraints that have no rows yet."""
    m = _Model(name="lot sizing")
    m.T = pyo.Param(initialize=len(instance.periods))
    m.PERIODS = pyo.RangeSet(len(instance.periods))
    m.PRODUCTS = pyo.Set(dimen=1, initialize=instance.products)
    m.MACHINES = pyo.Set(dimen=1, initialize=instance.machines)
    routes = cell_keys(instance, labels_of(m, instance), "pm", np.ones(instance.shape("x"), bool))
    m.COMPATIBLE = pyo.Set(dimen=2, initialize=routes)
    declare_partners(m)
    poll()
    declare_skeleton(m, constraint)
    scope = scope_of(instance)
    builder = Builder(m, instance, scope, lot_limits(instance, scope, formulation, surplus), poll)
    state_variables(builder)
    m._makers = _data_makers(builder)
    return builder


def quiet_pyomo() -> LoggingIntercept:
    """Pyomo logs every exception that passes through a rule; ours are reported once, elsewhere."""
    return LoggingIntercept(module="pyomo")


def parameter_options(parameter: Parameter) -> dict[str, Any]:
    if parameter.name == "capacity":
        return {"within": pyo.NonNegativeReals}
    if isnan(parameter.absent):
        return {"within": pyo.Any, "default": None}
    return {"within": pyo.NonNegativeReals, "default": parameter.absent}


def derived_values(m: Model, instance: Instance, indices: str, values: Floats) -> dict[Any, float]:
    keys = cell_keys(instance, labels_of(m, instance), indices, np.ones(values.shape, dtype=bool))
    return dict(zip(keys, values.ravel().tolist(), strict=True))


def _data_makers(builder: Builder) -> dict[str, Callable[[], Any]]:
    m, instance = builder.model, builder.instance
    labels = labels_of(m, instance)
    sets = {"p": m.PRODUCTS, "c": m.PRODUCTS, "m": m.MACHINES, "t": m.PERIODS}
    sets |= {letter: list(labels[letter]) for letter in "fr"}
    lots = m.COMPATIBLE, m.PERIODS

    def given(parameter: Parameter) -> Any:
        index, values = instance.entries(parameter.name)
        entries = values.tolist()
        if parameter.names:
            entries = [instance.members(parameter.names)[int(position)] for position in entries]
        elif parameter.kind == "whole":
            entries = list(map(int, entries))
        data = dict(zip(index_keys(labels, parameter.indices, index), entries, strict=True))
        over = (sets[letter] for letter in parameter.indices)
        return pyo.Param(*over, initialize=data, **parameter_options(parameter))

    def derived(indices: str, values: Floats, *over: Any) -> Any:
        return pyo.Param(*over, initialize=derived_values(m, instance, indices, values))

    def once(name: str, make: Callable[[], Any]) -> Callable[[], Any]:
        made: list[Any] = []

        def component() -> Any:
            if not made:
                made.append(make())
                # Under a name of its own, as the extension may yet want this one.
                m.add_component(f"{BLOCK}_{name}", made[0])
            return made[0]

        return component

    names = dict(enumerate(instance.periods, start=1))
    makers: dict[str, Callable[[], Any]] = {
        "period_label": lambda: pyo.Param(sets["t"], within=pyo.Any, initialize=names),
        "net_requirement": lambda: derived("pt", instance.net_requirement, sets["p"], sets["t"]),
        "lot_limit": lambda: derived("pmt", builder.lot_limit, *lots),
    }
    in_use = {parameter.name for rule in rules_in_use(instance) for parameter in rule.parameters}
    for name in PARAMETERS.keys() & {*FIELDS, *in_use, *filter(instance.has, PARAMETERS)}:
        makers[name] = partial(given, PARAMETERS[name])
    for letter in "fr":
        if sets[letter]:
            makers[SET_NAMES[letter]] = partial(pyo.Set, initialize=sets[letter])
    return {name: once(name, make) for name, make in makers.items()}
