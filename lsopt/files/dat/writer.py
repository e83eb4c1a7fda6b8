"""Writing an Instance as AMPL data, in the part of the syntax that Pyomo reads too."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, compress, starmap
from operator import add
from pathlib import Path

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.atomic import replacing
from lsopt.errors import InputError
from lsopt.files.text import quoted
from lsopt.plant.instance import Index, Instance, numbered_periods
from lsopt.plant.parameters import SET_NAMES, Parameter
from lsopt.rules.catalogue import PARAMETERS

_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_KEYWORDS = re.compile(
    "param|set|data|end|default|tr|table|include|load|store|import|namespace"
    "|true|false|none|inf|infinity|nan",
    re.IGNORECASE,
)
_SIGNS = {":", ":=", "*", "(tr)"}


def write_dat(instance: Instance, path: Path, comment: Sequence[str] = ()) -> None:
    for name in (name for letter in "pmtfr" for name in instance.members(letter)):
        if "\r" in name or "\0" in name:
            raise InputError(f"cannot write {path}: {quoted(name)} holds a control character")
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"# {line}".rstrip() + "\n" for line in comment)
        file.writelines(line + "\n" for line in _Writer(instance).lines())


class _Writer:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.names = {letter: list(map(_name, instance.members(letter))) for letter in "pcmfr"}
        self.names["t"] = list(numbered_periods(len(instance.periods)))
        self.products, self.machines = self.names["p"], self.names["m"]
        self.routes = [
            (self.products[p], self.machines[m])
            for p, m in zip(instance.route_product, instance.route_machine, strict=True)
        ]
        self.heading = ": " + " ".join(str(t + 1) for t in range(len(instance.periods))) + " :="
        # Pyomo takes no quotes in brackets, and takes some names for signs though they are quoted.
        self.has_quotes = not all(map(_PLAIN.fullmatch, self.products + self.machines))
        self.has_signs = not _SIGNS.isdisjoint(chain(*map(instance.members, "pmfr")))

    def lines(self) -> Iterator[str]:
        instance = self.instance
        if instance.model != "standard":
            yield f"# model: {instance.model}"
        yield f"param T := {len(instance.periods)};"
        if instance.has_period_labels:
            labels = (f"{t} {_name(label)}" for t, label in enumerate(instance.periods, 1))
            yield from _wrapped("param period_label :=", labels, gap="   ")
        for letter in "pmfr":
            if self.names[letter]:
                yield from _wrapped(f"set {SET_NAMES[letter]} :=", self.names[letter])
        if len(self.routes) < len(self.products) * len(self.machines):
            pair = "{} {}" if self.has_signs else "({},{})"
            yield from _wrapped("set COMPATIBLE :=", starmap(pair.format, self.routes))
        for name in filter(instance.has, PARAMETERS):
            yield ""
            yield from self._parameter(PARAMETERS[name])

    def _parameter(self, parameter: Parameter) -> Iterator[str]:
        head, axes = f"param {parameter.name}", parameter.axes
        if parameter.is_sparse or parameter.names:
            yield from self._list(head, parameter, *self.instance.entries(parameter.name))
            return
        values = getattr(self.instance, parameter.name)
        given = parameter.given(values)
        if (default := _default(values)) is not None and default != parameter.absent:
            head += f" default {_number(default)}"
            given = values != default
            given.flat[0] |= not given.any()  # Pyomo fails on a default with no entry
        rows = self.names.get(axes[0])
        if "t" not in axes or _is_sparse(given) or (self.has_signs if rows else self.has_quotes):
            index = self.instance.index_of(axes, np.nonzero(given))
            yield from self._list(head, parameter, index, values[given])
        elif rows:
            yield f"{head} {self.heading}"
            yield from (f"  {rows[row]} {' '.join(words)}" for row, words in _rows(values, given))
            yield ";"
        else:
            yield from self._slices(head, values, given)

    def _list(self, head: str, parameter: Parameter, index: Index, values: Floats) -> Iterator[str]:
        head += " :=" + (f" [{','.join('*' * len(index))}]" if self.has_signs else "")
        columns = [
            map(self.names[letter].__getitem__, positions.tolist())
            for letter, positions in zip(parameter.indices, index, strict=True)
        ]
        words = map(_number, values.tolist())
        if parameter.names:
            words = map(self.names[parameter.names].__getitem__, values.astype(int).tolist())
        return _wrapped(head, map(" ".join, zip(*columns, words, strict=True)), gap="   ")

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
