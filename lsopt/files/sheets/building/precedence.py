"""Putting values into an instance: a general one (by product, say) yields to a more exact one."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations
from math import prod

import numpy as np

from lsopt.arrays import Floats, Ints
from lsopt.files.sheets.building.repeats import Keys
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.tables.table import Table
from lsopt.plant.instance import Instance
from lsopt.plant.parameters import axes_of
from lsopt.rules.catalogue import PARAMETERS

_MOST_CLASHES = 50


@dataclass
class Layer:
    """A parameter's values by some of its indices; nan where none was given."""

    values: Floats  # a row for each combination of names, and a column for each period or all
    title: str


class Layers:
    def __init__(self, instance: Instance, owner: Ints, bought: Ints, problems: Problems) -> None:
        """`owner` is the product that each is a step of, or itself."""
        self.instance, self.owner, self.bought, self.problems = instance, owner, bought, problems
        self._layers: dict[str, dict[str, Layer]] = {name: {} for name in PARAMETERS}

    def rows_of(self, by: str, keys: Keys) -> Ints:
        """The row of a layer for each row of a table, or -1. A route's key is x."""
        parts = [keys[axis] for axis in axes_of(by)]
        rows = np.zeros(len(parts[0]), dtype=np.int64)
        for part, size in zip(parts, self.instance.shape(axes_of(by)), strict=True):
            rows = rows * size + part
        return np.where(np.min(parts, axis=0) < 0, -1, rows)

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

        elsewhere = f"elsewhere in {layer.title}"

        def shown(value: float) -> str:
            index = PARAMETERS[name].names
            return quoted(self.instance.members(index)[int(value)]) if index else f"{value:g}"

        return [
            (i, f"{name} is {shown(values[i])} here, but {shown(rival[i])} {elsewhere}")
            for i in clashes[:_MOST_CLASHES].tolist()
        ]

    def has(self, name: str) -> bool:
        return bool(self._layers[name])

    def has_usual_value(self, name: str) -> bool:
        return any("t" not in indices for indices in self._layers[name])

    def merged(self, name: str) -> Floats:
        """The parameter in the instance's shape; nan where no table gave a value."""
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
        return result.reshape(self.instance.shape(PARAMETERS[name].axes))

    def _shape(self, indices: str) -> tuple[int, int]:
        rows = prod(self.instance.shape(axes_of(indices.removesuffix("t"))))
        return rows, len(self.instance.periods) if "t" in indices else 1

    def _spread(self, name: str, indices: str) -> Floats:
        parameter, instance = PARAMETERS[name], self.instance
        layer, by = self._layers[name][indices], indices.removesuffix("t")
        axes = parameter.axes.removesuffix("t")
        if axes_of(by) == axes:
            return layer.values
        cells = np.indices(instance.shape(axes)).reshape(len(axes), -1)
        keys = dict(zip(axes, cells, strict=True))
        if "x" in keys:
            keys |= {"p": instance.route_product[keys["x"]], "m": instance.route_machine[keys["x"]]}
        if "p" not in keys:
            return layer.values[self.rows_of(by, keys)]
        made = keys["p"]
        values = layer.values[self.rows_of(by, keys | {"p": self.owner[made]})]
        if "x" not in keys:
            return values
        if "p" in by and (parameter.decision or name == "unit_cost"):
            values[self.owner[made] != made] = np.nan  # once for a product, at its last step
        if parameter.unit not in ("money", "units"):
            values[np.isin(made, self.bought)] = np.nan  # buying takes no time and no resource
        if parameter.decision:
            self._check_one_machine(name, made[(values > 0).any(axis=1)], layer.title)
        return values

    def _check_one_machine(self, name: str, products: Ints, title: str) -> None:
        for p in np.flatnonzero(np.bincount(products) > 1):
            product, what = quoted(self.instance.products[p]), name.replace("_", " ")
            cause = f"{product} has several machines, so its {what} needs a machine column"
            self.problems.add(title, cause, name)
