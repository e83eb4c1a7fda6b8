"""What every rule can say. A rule overrides only what concerns it."""

from collections.abc import Iterable
from typing import ClassVar, NamedTuple

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import Fault, Parameter
from lsopt.rules.needs import Needs
from lsopt.rules.scope import Scope
from lsopt.rules.statement import Statement


class Series(NamedTuple):
    """A figure to show, by product or by machine, and by period. nan is an empty cell."""

    title: str
    axis: str  # p or m
    values: Floats
    is_bad: bool = False


class TableNames(NamedTuple):
    """What planners call a table that holds the rule's data."""

    table: str
    plain: str = ""
    loose: str = ""  # these count only where no sheet has a plain name,
    signs: str = ""  # and only for a sheet with one of these columns


class Rule:
    name: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]]
    tables: ClassVar[tuple[TableNames, ...]] = ()
    cost_labels: ClassVar[tuple[tuple[str, str], ...]] = ()  # each cost's key, and its title
    # It only forbids plans or adds to their cost, so a bound that ignores it still holds.
    only_restricts: ClassVar[bool] = False
    always_stated: ClassVar[bool] = False  # its variables and its cost are there even if unused

    def in_use(self, instance: Instance) -> bool:
        return any(instance.has(parameter.name) for parameter in self.parameters)

    def faults(self, instance: Instance) -> Iterable[Fault]:
        """Bad data that no single value shows."""
        return ()

    def narrow(self, instance: Instance, scope: Scope) -> None:
        """Say what it allows, for the big-M values, the diagnosis and the greedy plan."""

    def obstacles(self, instance: Instance, needs: Needs) -> Iterable[str]:
        """Proofs, by arithmetic, that no plan can keep it."""
        return ()

    # The Pyomo statement. Each step is taken for all rules before the next.

    def declare(self, m: Statement) -> None:
        """Its variables, their prices, and bounds."""

    def contribute(self, m: Statement) -> None:
        """Its terms in the constraints of Problem 9."""

    def constrain(self, m: Statement) -> None:
        """Its own constraints."""

    # The check. It shares nothing with the statement, so that each tests the other.

    def trace(self, instance: Instance, flows: Flows) -> None:
        """What it adds to the flows before the stock and the load are worked out."""

    def settle(self, instance: Instance, flows: Flows) -> None:
        """What follows from the stock and the load."""

    def violations(self, instance: Instance, flows: Flows) -> Iterable[str]:
        return ()

    def costs(self, instance: Instance, flows: Flows) -> dict[str, float]:
        return {}

    def values(self, instance: Instance, flows: Flows) -> dict[str, Floats | Bools]:
        """What its variables are in this plan."""
        return {}

    def series(self, instance: Instance, flows: Flows) -> Iterable[Series]:
        return ()


def priced(price: Floats, amount: Floats | Bools) -> float:
    """What is forbidden has no price, so it adds nothing."""
    return float((np.where(np.isinf(price), 0, price) * amount).sum())
