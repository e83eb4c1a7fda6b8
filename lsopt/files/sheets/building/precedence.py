"""Putting values into an instance: a general one (by product, say) yields to a more exact one."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from lsopt.arrays import Floats, Ints
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.tables.table import Table
from lsopt.plant.instance import Instance
from lsopt.rules.catalogue import PARAMETERS

_MOST_CLASHES = 50


@dataclass
class Layer:
    """A parameter's values by some of its indices; nan where none was given."""

    values: Floats  # a row for each product, machine or route, and a column for each period or all
    title: str


class Layers:
    def __init__(self, instance: Instance, problems: Problems) -> None:
        self.instance, self.problems = instance, problems
        self._layers: dict[str, dict[str, Layer]] = {name: {} for name in PARAMETERS}

    def put(
        self, name: str, indices: str, where: tuple[Ints, Ints], values: Floats, table: Table
    ) -> list[tuple[int, str]]:
        """Store values; returns the positions of those that contradict others, and the cause."""
        layers = self._layers[name]
        if indices not in layers:
            layers[indices] = Layer(np.full(self._shape(indices), np.nan), table.sheet.title)
        layer = layers[indices]
        before = layer.values[where]
        layer.values[where[0][::-1], where[1][::-1]] = values[::-1]  # the first of repeats stays
        rival = np.where(np.isnan(before), layer.values[where], before)
        clashes = np.flatnonzero(~np.isclose(rival, values, rtol=1e-6, atol=0))
        return [
            (i, f"{name} is {values[i]:g} here, but {rival[i]:g} elsewhere in {layer.title}")
            for i in clashes[:_MOST_CLASHES].tolist()
        ]

    def has_usual_value(self, name: str) -> bool:
        return any("t" not in indices for indices in self._layers[name])

    def merged(self, name: str) -> Floats:
        """The parameter in the instance's shape; nan where no table gave a value."""
        target = getattr(self.instance, name)
        result = np.full(self._shape(PARAMETERS[name].indices), np.nan)
        layers = self._layers[name]
        spread = {indices: self._spread(name, indices) for indices in sorted(layers, key=len)}
        for first, second in combinations(spread, 2):
            if not set(first) < set(second):
                a, b = np.broadcast_arrays(spread[first], spread[second])
                if (abs(a - b) > 0).any():
                    cause = f"{name} is also in {layers[first].title}; keep one"
                    self.problems.add(layers[second].title, cause)
        for values in spread.values():
            np.copyto(result, values, where=~np.isnan(values))
        return result.reshape(target.shape)

    def _shape(self, indices: str) -> tuple[int, int]:
        instance = self.instance
        rows = {"p": len(instance.products), "m": len(instance.machines)}
        count = rows.get(indices.removesuffix("t"), len(instance.route_product))
        return count, len(instance.periods) if "t" in indices else 1

    def _spread(self, name: str, indices: str) -> Floats:
        layer, given = self._layers[name][indices], indices.removesuffix("t")
        if not PARAMETERS[name].indices.startswith("pm") or given == "pm":
            return layer.values
        instance = self.instance
        values = layer.values[instance.route_product if given == "p" else instance.route_machine]
        if name == "firm_quantity":
            self._check_one_machine(values, layer.title)
        return values

    def _check_one_machine(self, firm: Floats, title: str) -> None:
        products = self.instance.route_product[(firm > 0).any(axis=1)]
        for p in np.flatnonzero(np.bincount(products) > 1):
            product = quoted(self.instance.products[p])
            cause = f"{product} has several machines, so its firm quantity needs a machine column"
            self.problems.add(title, cause, "firm")
