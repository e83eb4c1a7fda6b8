"""Routings with steps: a product passes each of them, and rows of one step are alternatives."""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np

from lsopt.arrays import Ints
from lsopt.files.sheets.building.repeats import Keys
from lsopt.files.sheets.cells.grid import Row, text_of
from lsopt.files.sheets.problems import Problems, listing, quoted
from lsopt.files.sheets.tables.table import Table
from lsopt.files.sheets.wording.spelling import fold, tidy
from lsopt.plant.instance import Instance
from lsopt.plant.steps import step_name
from lsopt.rules.catalogue import PARAMETERS


class Steps:
    """Each step but the last becomes a product, listed after those of the tables."""

    def __init__(self, products: tuple[str, ...], problems: Problems) -> None:
        self.problems = problems
        self.products = list(products)
        self.owner = list(range(len(products)))  # the product that each is a step of
        self._links: list[tuple[int, int]] = []  # a step, and the one before it
        self._by_step: dict[int, dict[str, int]] = {}
        self._by_machine: dict[tuple[int, int], set[int]] = {}

    def read(self, routings: Table, keys: Keys) -> None:
        labels = _labels(routings, keys["p"])
        rows: dict[int, dict[str, int]] = {}  # for each product, the first row of each step
        for i, (p, label) in enumerate(zip(keys["p"].tolist(), labels, strict=False)):
            rows.setdefault(p, {}).setdefault(_step_key(label), i)
        for p, first in rows.items():
            if p < 0 or len(first) == 1:
                continue
            if "" in first:
                cause = f"the step is missing; other rows of {quoted(self.products[p])} have one"
                place = routings.place(routings.rows[first[""]], routings.steps[0])
                self.problems.add(place, cause, "steps")
            order = sorted(first, key=float) if all(map(str.isdecimal, first)) else list(first)
            self._add_chain(p, {step: labels[first[step]] for step in order})
        for p, m, label in zip(keys["p"].tolist(), keys["m"].tolist(), labels, strict=False):
            if p in self._by_step:
                self._by_machine.setdefault((p, m), set()).add(self._by_step[p][_step_key(label)])
        if self._by_step:
            names = listing(quoted(self.products[p]) for p in self._by_step)
            column = quoted(routings.heading(routings.steps[0]))
            reading = f"read {column} as steps of {names}: a lot passes all of them in one period"
            otherwise = "if they are alternatives, start that heading with #"
            self.problems.note(routings.sheet.title, f"{reading}; {otherwise}")

    def _add_chain(self, p: int, labels: dict[str, str]) -> None:
        start = len(self.products)
        self.products += [step_name(self.products[p], *pair) for pair in pairwise(labels.values())]
        self.owner += [p] * (len(labels) - 1)
        chain = [*range(start, len(self.products)), p]
        self._by_step[p] = dict(zip(labels, chain, strict=True))
        self._links += [(after, before) for before, after in pairwise(chain)]

    def made(self, table: Table, keys: Keys) -> Ints:
        """What each row of a table by product and machine is about: a product, or its step."""
        made = keys["p"].copy()
        labels = _labels(table, keys["p"]) if self._by_step else []
        for i in np.flatnonzero(np.isin(made, list(self._by_step))).tolist():
            p, m = int(made[i]), int(keys["m"][i])
            found = self._by_machine.get((p, m), {p})
            named = self._by_step[p].get(_step_key(labels[i])) if labels else None
            if named is None and len(found) > 1:
                cause = "several steps of this product use this machine; name one in a step column"
                self.problems.add(table.place(table.rows[i], table.keys["m"]), cause, "steps")
            made[i] = min(found) if named is None else named
        return made

    def linked(self, instance: Instance) -> Instance:
        """Each step uses the one before, which cannot be stocked. All share a product's group."""
        if not self._links:
            return instance
        after, before = np.array(self._links).T
        instance.max_stock[before] = 0
        for name, parameter in PARAMETERS.items():
            if parameter.names and parameter.indices == "p":
                values = getattr(instance, name)
                values[:] = values[self.owner]
        return instance.with_bill_lines(after, before, np.ones(len(after)))


def _labels(table: Table, products: Ints) -> list[str]:
    """Each row's step: by one column if that tells the steps apart, and else by all."""
    columns = [[_text(row, at) for row in table.rows] for at in table.steps]
    joined = [" ".join(filter(None, parts)) for parts in zip(*columns, strict=True)]

    def count(labels: list[str]) -> int:
        return len(set(zip(products.tolist(), labels, strict=True)))

    return next((labels for labels in columns if count(labels) == count(joined)), joined)


def _text(row: Row, at: int) -> str:
    return re.sub(r"^(\d+)[.,]0$", r"\1", tidy(text_of(row.cells.get(at))))


def _step_key(label: str) -> str:
    """SAP's 0010 is a spreadsheet's 10."""
    return str(int(label)) if label.isdecimal() and len(label) < 20 else fold(label)
