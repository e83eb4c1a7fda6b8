"""Turn statements about arrays into the components of a Pyomo model."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from math import inf
from typing import Any, Literal, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from lsopt.arrays import Bools, Floats, Ints
from lsopt.model.skeleton import SUBSETS, Model, home_of
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import axes_of
from lsopt.rules.scope import Scope
from lsopt.rules.statement import Domain, Terms

_DOMAINS = {"real": pyo.Reals, "integer": pyo.Integers, "binary": pyo.Binary}
_POLL_EVERY = 2000


class Group(NamedTuple):
    """The variables or constraints of one name, in the order of the cells that have one."""

    indices: str
    where: Bools
    members: list[Any]


class Builder:
    """The `Statement` that rules write to. `poll` is called throughout, and may raise."""

    ready: Terms
    arrivals: Terms
    load: Terms

    def __init__(
        self,
        model: Model,
        instance: Instance,
        scope: Scope,
        lot_limit: Floats,
        poll: Callable[[], None],
    ) -> None:
        self.model, self.instance, self.scope, self.lot_limit = model, instance, scope, lot_limit
        self.gains, self.given_up = np.zeros((2, *instance.demand.shape), dtype=object)
        self.variables: dict[str, Group] = {}
        self.constraints: dict[str, Group] = {}
        self.soft: set[str] = set()
        self._terms: dict[str, Terms] = {}
        self._limits: dict[str, list[Floats]] = {}  # lower bounds, upper bounds and prices
        self._poll = poll

    def __getitem__(self, name: str) -> Terms:
        return self._terms[name]

    def variable(
        self,
        name: str,
        indices: str,
        where: Bools | None = None,
        domain: Domain = "real",
        upper: Floats | float = inf,
        price: Floats | float = 0,
    ) -> None:
        where, keys = self._cells(indices, where)
        if name in SUBSETS:
            self.model.component(SUBSETS[name]).update(keys)
        variable = home_of(self.model, name, lambda: pyo.Var(keys, domain=_DOMAINS[domain]))
        members = [variable[key] for key in self._polled(keys)]
        self.variables[name] = Group(indices, where, members)
        self._terms[name] = np.zeros(where.shape, dtype=object)
        self._terms[name][where] = _array(members)
        price = np.broadcast_to(price, where.shape)
        upper = np.where(np.isinf(price), 0, 1 if domain == "binary" else upper)
        self._limits[name] = [np.zeros(where.shape), upper, price]

    def bound(self, name: str, lower: Floats | float = 0, upper: Floats | float = inf) -> None:
        limits = self._limits[name]
        limits[:2] = np.maximum(limits[0], lower), np.minimum(limits[1], upper)

    def close_variables(self) -> None:
        """Give the variables their bounds, and the model its objective."""
        costs = []
        for name, (_, where, members) in self.variables.items():
            lower, upper, prices = (array[where].tolist() for array in self._limits[name])
            for variable, least, most, price in zip(
                self._polled(members), lower, upper, prices, strict=True
            ):
                if least:
                    variable.lower = least
                elif variable.domain is not pyo.Binary:
                    variable.lower = 0
                if most < (1 if variable.domain is pyo.Binary else inf):
                    variable.upper = most
                if 0 < price < inf:
                    costs.append(MonomialTermExpression((price, variable)))
        if (objective := home_of(self.model, "total_cost")) is not None:
            objective.expr = LinearExpression(costs) if costs else 0

    def bounds(self) -> tuple[Floats, Floats]:
        """Those of all variables, in order."""
        lower, upper = (
            np.concatenate([self._limits[n][side][g.where] for n, g in self.variables.items()])
            for side in (0, 1)
        )
        return lower, upper

    def require(
        self,
        name: str,
        indices: str,
        left: Terms,
        sense: Literal["<=", "==", ">="],
        right: Floats | float,
        where: Bools | None = None,
        soft: bool = False,
    ) -> None:
        where, keys = self._cells(indices, where)
        constraint = home_of(self.model, name, lambda: pyo.Constraint(keys))
        if constraint is None:
            return
        sides = np.broadcast_to(right, where.shape)[where].tolist()
        members = []
        for key, body, side in zip(self._polled(keys), left[where].tolist(), sides, strict=True):
            if not hasattr(body, "is_expression_type"):
                body = LinearExpression([body])  # Pyomo takes no comparison of two numbers
            relation = body == side if sense == "==" else body <= side if sense == "<=" else None
            members.append(constraint.add(key, body >= side if relation is None else relation))
        self.constraints[name] = Group(indices, where, members)
        if soft:
            self.soft.add(name)

    def total(self, group: Ints, groups: int, *parts: Terms) -> Terms:
        order = np.argsort(group, kind="stable")
        first = (len(parts) * np.searchsorted(group[order], np.arange(groups + 1))).tolist()
        periods = len(self.instance.periods)
        columns = np.stack(parts, axis=1)[order].reshape(-1, periods).T.tolist()
        sums = (
            _sum(column[first[g] : first[g + 1]])
            for g in self._polled(range(groups))
            for column in columns
        )
        return _array(sums).reshape(groups, periods)

    def add(self, *parts: Terms) -> Terms:
        """As `+` would, but into flat sums, which Pyomo builds and reads much faster."""
        cells = list(zip(*(part.ravel().tolist() for part in parts), strict=True))
        return _array(map(_sum, self._polled(cells))).reshape(parts[0].shape)

    def _cells(self, indices: str, where: Bools | None) -> tuple[Bools, list[Any]]:
        shape = self.instance.shape(axes_of(indices))
        where = np.broadcast_to(True if where is None else where, shape)
        return where, cell_keys(self.instance, labels_of(self.model, self.instance), indices, where)

    def _polled(self, items: Sequence[Any]) -> Iterator[Any]:
        for start in range(0, len(items), _POLL_EVERY):
            self._poll()
            yield from items[start : start + _POLL_EVERY]


def labels_of(model: Model, instance: Instance) -> dict[str, Sequence[Any]]:
    """The members of each index as the model spells them: a .dat file's 7 is a number there."""
    products = list(model.PRODUCTS)
    labels = {"p": products, "c": products, "m": list(model.MACHINES), "t": list(model.PERIODS)}
    return {**labels, "f": instance.families, "r": instance.resources}


def cell_keys(
    instance: Instance, labels: Mapping[str, Sequence[Any]], indices: str, where: Bools
) -> list[Any]:
    """Pyomo's index for each of these cells."""
    return index_keys(labels, indices, instance.index_of(axes_of(indices), np.nonzero(where)))


def index_keys(labels: Mapping[str, Sequence[Any]], indices: str, index: Sequence[Ints]) -> list:
    names = [_array(labels[i])[at].tolist() for i, at in zip(indices, index, strict=True)]
    return names[0] if len(names) == 1 else list(zip(*names, strict=True))


def _array(items: Iterable[Any]) -> Terms:
    return np.fromiter(items, dtype=object)


def _sum(terms: Iterable[Any]) -> Any:
    flat: list[Any] = []
    for term in terms:
        kind = type(term)
        if kind is LinearExpression:
            flat += term.args
        elif kind is int or kind is float:
            if term:
                flat.append(term)
        elif kind is MonomialTermExpression or not term.is_expression_type():
            flat.append(term)
        else:
            return sum(terms)
    return LinearExpression(flat) if flat else 0
