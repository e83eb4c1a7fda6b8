"""The same model as an AbstractModel, for data that Pyomo reads itself."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from lsopt.errors import InputError
from lsopt.model.builder import Builder
from lsopt.model.concrete import derived_values, parameter_options
from lsopt.model.lot_limits import lot_limits
from lsopt.model.problem9 import state_constraints, state_variables
from lsopt.model.skeleton import OURS, Model, declare_partners, declare_skeleton, ours
from lsopt.plant.instance import FIELDS, Instance, numbered_periods
from lsopt.plant.parameters import SET_NAMES
from lsopt.rules.catalogue import PARAMETERS, blank_instance, scope_of
from lsopt.rules.validation import faults


class _Abstract(pyo.AbstractModel):
    def add_component(self, name: str, val: Any) -> None:
        """A user's own component takes the name of an optional one, which is then not in use."""
        if name in (*PARAMETERS.keys() - FIELDS, SET_NAMES["f"], SET_NAMES["r"]) and (
            ours(self, name) is not None
        ):
            self.del_component(name)
        super().add_component(name, val)


def abstract_model(formulation: str = "paper") -> pyo.AbstractModel:
    """The standard model. `create_instance` takes any .dat file that lsopt writes."""
    if formulation not in ("paper", "tight"):
        raise InputError(f"formulation must be paper or tight, not {formulation!r}")

    def requirements(m: Model) -> dict[Any, float]:
        instance = _instance_of(m)
        return derived_values(m, instance, "pt", instance.net_requirement)

    def limits(m: Model) -> dict[Any, float]:
        instance = _instance_of(m)
        values = lot_limits(instance, scope_of(instance), formulation)
        return derived_values(m, instance, "pmt", values)

    def state(m: Model) -> None:
        instance = _instance_of(m)
        scope = scope_of(instance)
        limit = lot_limits(instance, scope, formulation)
        builder = Builder(m, instance, scope, limit, poll=lambda: None)
        state_variables(builder)
        state_constraints(builder)

    m = _Abstract(name="lot sizing")
    _declare_data(m)
    m.net_requirement = pyo.Param(m.PRODUCTS, m.PERIODS, initialize=requirements)
    m.lot_limit = pyo.Param(m.COMPATIBLE, m.PERIODS, initialize=limits)
    declare_skeleton(m)
    m.lsopt_statement = pyo.BuildAction(rule=state)
    return m


def _declare_data(m: Model) -> None:
    m.T = pyo.Param(within=pyo.PositiveIntegers)
    m.PERIODS = pyo.RangeSet(m.T)
    m.PRODUCTS = pyo.Set(dimen=1)
    m.MACHINES = pyo.Set(dimen=1)
    m.COMPATIBLE = pyo.Set(
        within=m.PRODUCTS * m.MACHINES, initialize=lambda m: list(m.PRODUCTS * m.MACHINES)
    )
    declare_partners(m)
    m.FAMILIES = pyo.Set(dimen=1, initialize=(), doc=OURS)
    m.RESOURCES = pyo.Set(dimen=1, initialize=(), doc=OURS)
    m.period_label = pyo.Param(m.PERIODS, within=pyo.Any, default="")

    def index(letter: str) -> Any:
        if letter in "fr":  # a copy, which outlives the set if a user takes its name
            return pyo.Set(dimen=1, initialize=lambda m: _members(m, letter))
        return m.component(SET_NAMES[letter])

    for name, parameter in PARAMETERS.items():
        over = map(index, parameter.indices)
        m.add_component(name, pyo.Param(*over, doc=OURS, **parameter_options(parameter)))


def _members(m: Model, letter: str) -> list[Any]:
    name = SET_NAMES[letter]
    return [] if letter in "fr" and ours(m, name) is None else list(m.component(name))


def _instance_of(m: Model) -> Instance:
    at = {i: {member: k for k, member in enumerate(_members(m, i))} for i in SET_NAMES}
    products, machines, families, resources = (tuple(map(str, at[i])) for i in "pmfr")
    routes = [(at["p"][p], at["m"][k]) for p, k in m.COMPATIBLE]
    periods = numbered_periods(len(at["t"]))
    instance = blank_instance(
        products, machines, periods, routes, families=families, resources=resources
    )
    for name, parameter in PARAMETERS.items():
        component = m.component(name) if name in FIELDS else ours(m, name)
        if component is None:
            continue
        as_declared = component.default() in (None, parameter.absent)
        listed = component.sparse_items() if as_declared else component.items()
        given = {key: value for key, value in listed if value is not None}
        keys = [key if isinstance(key, tuple) else (key,) for key in given]
        index = tuple(
            np.array([at[letter][key[n]] for key in keys], dtype=np.int64)
            for n, letter in enumerate(parameter.indices)
        )
        values = list(
            map(at[parameter.names].get if parameter.names else pyo.value, given.values())
        )
        if given:
            instance = instance.with_entries(name, index, np.array(values, dtype=np.float64))
    for fault in faults(instance):
        raise InputError(f"{fault.parameter}: {fault.cause}")
    if np.isnan(instance.capacity).any():
        raise InputError("capacity needs a value for every machine and period")
    return instance
