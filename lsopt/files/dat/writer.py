"""Writing an Instance as AMPL data, in the part of the syntax that Pyomo reads too."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import compress, starmap
from operator import add
from pathlib import Path

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.atomic import replacing
from lsopt.errors import InputError
from lsopt.files.text import quoted
from lsopt.plant.instance import Instance
from lsopt.rules.catalogue import PARAMETERS

_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_KEYWORDS = re.compile(
    "param|set|data|end|default|tr|table|include|load|store|import|namespace"
    "|true|false|none|inf|infinity|nan",
    re.IGNORECASE,
)
_SIGNS = {":", ":=", "*", "(tr)"}


def write_dat(instance: Instance, path: Path, comment: Sequence[str] = ()) -> None:
    for name in (*instance.products, *instance.machines, *instance.periods):
        if "\r" in name or "\0" in name:
            raise InputError(f"cannot write {path}: {quoted(name)} holds a control character")
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"# {line}".rstrip() + "\n" for line in comment)
        file.writelines(line + "\n" for line in _Writer(instance).lines())


class _Writer:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.products = [_name(name) for name in instance.products]
        self.machines = [_name(name) for name in instance.machines]
        self.routes = [
            (self.products[p], self.machines[m])
            for p, m in zip(instance.route_product, instance.route_machine, strict=True)
        ]
        self.heading = ": " + " ".join(str(t + 1) for t in range(len(instance.periods))) + " :="
        # Pyomo takes no quotes in brackets, and takes some names for signs though they are quoted.
        self.has_quotes = not all(map(_PLAIN.fullmatch, self.products + self.machines))
        self.has_signs = not _SIGNS.isdisjoint(instance.products + instance.machines)

    def lines(self) -> Iterator[str]:
        instance = self.instance
        if instance.model != "standard":
            yield f"# model: {instance.model}"
        yield f"param T := {len(instance.periods)};"
        if instance.has_period_labels:
            labels = (f"{t} {_name(label)}" for t, label in enumerate(instance.periods, 1))
            yield from _wrapped("param period_label :=", labels, gap="   ")
        yield from _wrapped("set PRODUCTS :=", self.products)
        yield from _wrapped("set MACHINES :=", self.machines)
        if len(self.routes) < len(self.products) * len(self.machines):
            pair = "{} {}" if self.has_signs else "({},{})"
            yield from _wrapped("set COMPATIBLE :=", starmap(pair.format, self.routes))
        for name in PARAMETERS:
            yield from self._parameter(name)

    def _parameter(self, name: str) -> Iterator[str]:
        indices, absent = PARAMETERS[name].indices, PARAMETERS[name].absent
        values = getattr(self.instance, name)
        given = np.isfinite(values) & (values != absent)
        if not given.any():
            return
        yield ""
        head = f"param {name}"
        if (default := _default(values)) is not None and default != absent:
            head += f" default {_number(default)}"
            given = values != default
            given.flat[0] |= not given.any()  # Pyomo fails on a default with no entry
        rows = {"p": self.products, "m": self.machines}.get(indices.removesuffix("t"))
        if "t" not in indices or _is_sparse(given) or (self.has_signs if rows else self.has_quotes):
            head += " :=" + (f" [{','.join('*' * len(indices))}]" if self.has_signs else "")
            yield from self._list(head, rows or map(" ".join, self.routes), values, given)
        elif rows:
            yield f"{head} {self.heading}"
            yield from (f"  {rows[row]} {' '.join(words)}" for row, words in _rows(values, given))
            yield ";"
        else:
            yield from self._slices(head, values, given)

    def _list(self, head: str, rows: Iterable[str], values: Floats, given: Bools) -> Iterator[str]:
        labels = list(rows)
        entries = (
            " ".join([labels[row], *(str(t + 1) for t in period), _number(value)])
            for (row, *period), value in zip(
                np.argwhere(given).tolist(), values[given].tolist(), strict=True
            )
        )
        return _wrapped(head, entries, gap="   ")

    def _slices(self, head: str, values: Floats, given: Bools) -> Iterator[str]:
        """A line for each route, because Pyomo reads no table with three indices."""
        yield f"{head} :="
        periods = [f" {t + 1} " for t in range(values.shape[1])]
        for r, words in _rows(values, given):
            entries = compress(map(add, periods, words), given[r].tolist())
            yield f"  [{','.join(self.routes[r])},*]{''.join(entries)}"
        yield ";"


def _is_sparse(given: Bools) -> bool:
    return bool(4 * given.sum() <= given.any(axis=1).sum() * given.shape[1])


def _default(values: Floats) -> float | None:
    """The value of most entries. A default would also fill the absent ones, so there is none."""
    if not np.isfinite(values).all():
        return None
    middle = float(np.partition(values, values.size // 2, axis=None)[values.size // 2])
    return middle if 2 * (values == middle).sum() > values.size else None


def _rows(values: Floats, given: Bools) -> Iterator[tuple[int, list[str]]]:
    """Each row that has something to give, with its numbers as text."""
    number = lru_cache(1 << 16)(_number)
    for row in np.flatnonzero(given.any(axis=1)).tolist():
        yield row, list(map(number, values[row].tolist()))


def _wrapped(head: str, items: Iterable[str], gap: str = " ") -> Iterator[str]:
    line, before = head, " "
    for item in items:
        if len(line) + len(before) + len(item) < 100:
            line += before + item
        else:
            yield line
            line = f"  {item}"
        before = gap
    yield line + ";"


def _number(value: float) -> str:
    """The shortest text that reads back as the same number; a dot for an absent one."""
    return repr(value + 0.0).removesuffix(".0") if value < np.inf else "."


def _name(name: str) -> str:
    if _PLAIN.fullmatch(name) and not _KEYWORDS.fullmatch(name):
        return name
    quote = '"' if "'" in name else "'"
    return quote + name.replace(quote, quote * 2).replace("\n", "\\\n") + quote
