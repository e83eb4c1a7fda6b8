"""The list of rules, and what follows from it."""

import re
from importlib import import_module
from typing import Any

import numpy as np

from lsopt.plant.instance import FIELDS, Instance
from lsopt.plant.parameters import BASIC_PARAMETERS, register
from lsopt.rules.rule import Rule
from lsopt.rules.scope import Scope

__all__ = ["PARAMETERS", "RULES", "Instance", "blank_instance", "rules_in_use", "scope_of"]

# Each class is in the file of its name: FinalState in final_state.py. The order is that of the
# model's columns and rows, and a rule traces a plan with what those above it have worked out.
_LISTED = (
    "Overtime",
    "FinalState",
    "MinLot",
    "FirmQuantity",
    "SafetyStock",
    "LeadTime",
    "Receipts",
    "Components",
    "LostSales",
    "CarryOver",
    "Families",
    "LotMultiple",
    "MaxLot",
    "MaxStock",
    "Resources",
)


def _load(name: str) -> Rule:
    file = re.sub(r"\B(?=[A-Z])", "_", name).lower()
    return getattr(import_module(f"lsopt.rules.{file}"), name)()


RULES = tuple(map(_load, _LISTED))
PARAMETERS = register(
    sorted(
        [*BASIC_PARAMETERS, *(parameter for rule in RULES for parameter in rule.parameters)],
        key=lambda parameter: (*FIELDS, parameter.name).index(parameter.name),
    )
)


def rules_in_use(instance: Instance) -> tuple[Rule, ...]:
    return tuple(rule for rule in RULES if rule.in_use(instance))


def rules_stated(instance: Instance) -> tuple[Rule, ...]:
    return tuple(rule for rule in RULES if rule.always_stated or rule.in_use(instance))


def scope_of(instance: Instance) -> Scope:
    scope = Scope.wide_open(instance)
    for rule in rules_in_use(instance):
        rule.narrow(instance, scope)
    return scope


def blank_instance(
    products: tuple[str, ...],
    machines: tuple[str, ...],
    periods: tuple[str, ...],
    routes: list[tuple[int, int]] | None = None,
    name: str = "instance",
    model: str = "standard",
    families: tuple[str, ...] = (),
    resources: tuple[str, ...] = (),
) -> Instance:
    """An instance with every entry absent, for a reader to fill. No `routes` means every pair."""
    if routes is None:
        keys = np.arange(len(products) * len(machines))
    else:
        keys = np.unique(np.array([p * len(machines) + m for p, m in routes], dtype=np.int64))
    size = {"p": len(products), "m": len(machines), "t": len(periods), "x": len(keys)}
    given: dict[str, Any] = {
        parameter.name: np.full([size[axis] for axis in parameter.axes], float(parameter.absent))
        for parameter in PARAMETERS.values()
        if parameter.name in FIELDS
    }
    given.update(name=name, model=model, families=families, resources=resources)
    return Instance(products, machines, periods, *np.divmod(keys, len(machines)), **given)
