"""Which product, machine or period a cell of a plan file names."""

import unicodedata
from collections import defaultdict

import numpy as np

from lsopt.files.sheets.cells.grid import Cell, text_of
from lsopt.files.sheets.problems import quoted
from lsopt.files.sheets.wording.period_labels import Period, meanings
from lsopt.files.text import did_you_mean, to_number
from lsopt.plant.instance import Instance
from lsopt.plant.steps import shown_products

_MOST_SUGGESTIONS = 10  # each takes a pass over all the names


class Names:
    """An exact name, or the only one that differs in case, spaces or leading zeros alone."""

    def __init__(self, kind: str, names: tuple[str, ...]) -> None:
        self.kind, self.names = kind, names
        self._exact = {name: position for position, name in enumerate(names)}
        self._loose: dict[str, list[int]] = defaultdict(list)
        for position, name in enumerate(names):
            self._loose[_loosely(name)].append(position)
        self._hints: dict[str, str] = {}

    def candidates(self, text: str) -> list[int]:
        if text in self._exact:
            return [self._exact[text]]
        return self._loose.get(_loosely(text), [])

    def position(self, cell: Cell) -> int:
        text = text_of(cell)
        found = self.candidates(text)
        if len(found) == 1:
            return found[0]
        if found:
            rivals = " or ".join(quoted(self.names[position]) for position in found[:3])
            raise ValueError(f"the {self.kind} {quoted(text)} could be {rivals}")
        raise ValueError(f"the instance has no {self.kind} {quoted(text)}{self._hint(text)}")

    def _hint(self, text: str) -> str:
        if text not in self._hints and len(self._hints) < _MOST_SUGGESTIONS:
            self._hints[text] = did_you_mean(text, self.names)
        return self._hints.get(text, "")


class Periods(Names):
    """Labels, also as a spreadsheet rewrites them: 2027-03-01 as 1 Mar 2027, say."""

    def __init__(self, labels: tuple[str, ...]) -> None:
        super().__init__("period", labels)
        self._meanings: dict[Period, set[int]] = defaultdict(set)
        for position, label in enumerate(labels):
            for meaning in meanings(label).values():
                self._meanings[meaning].add(position)

    def candidates(self, text: str) -> list[int]:
        alike = (self._meanings.get(meaning, ()) for meaning in meanings(text).values())
        return super().candidates(text) or sorted(set().union(*alike))

    def counted(self, cell: Cell) -> int:
        """A whole number counts from 1; anything else is a label."""
        count = count_in(text_of(cell))
        return count - 1 if 1 <= count <= len(self.names) else self.position(cell)

    def _hint(self, text: str) -> str:
        return f"; the periods run from {self.names[0]} to {self.names[-1]}"


class Steps:
    """A plan names a step by its product, and by its label or else its machine."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.shown = instance, shown_products(instance.products)
        self._steps: dict[str, list[int]] = defaultdict(list)
        for position, shown in enumerate(self.shown):
            if shown.step:
                self._steps[shown.product].append(position)

    def position(self, product: int, machine: int, label: str) -> int:
        name = self.instance.products[product]
        if name not in self._steps:
            return product
        steps = self._steps[name]
        if label:
            found = [p for p in steps if _loosely(self.shown[p].step) == _loosely(label)]
            if not found:
                raise ValueError(f"{quoted(name)} has no step {quoted(label)}")
            return found[0]
        routes = self.instance.routes_of(np.array(steps), np.full(len(steps), machine))
        found = [p for p, route in zip(steps, routes, strict=True) if route >= 0]
        if len(found) > 1:
            raise ValueError(f"several steps of {quoted(name)} use this machine; give the step")
        return found[0] if found else product


def count_in(text: str) -> int:
    """The whole number that a text is, or 0."""
    number = to_number(text.strip().replace(",", "."))
    return int(number) if number.is_integer() else 0


def _loosely(name: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return text.lstrip("0") or "0" if text.isdecimal() else text
