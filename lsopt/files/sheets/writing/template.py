"""An instance as the fewest and plainest tables that give it back unchanged."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lsopt.arrays import Floats
from lsopt.errors import InputError
from lsopt.files.sheets.building.horizon import speaks_for_itself
from lsopt.files.sheets.tables.options import Options
from lsopt.files.sheets.tables.table import KEY_NAMES
from lsopt.files.sheets.wording.headings import read_heading, total_likeness
from lsopt.files.sheets.wording.spelling import fold, tidy
from lsopt.files.sheets.wording.vocabulary import SETTINGS
from lsopt.plant.instance import FIELDS, Instance
from lsopt.rules.catalogue import PARAMETERS

Line = Sequence[str | float | None]
_LISTS = {"p": "products", "pm": "routings", "m": "machines"}
_ALWAYS_BY_PERIOD = ("demand", "capacity", "firm_quantity")


class Page(NamedTuple):
    """One sheet or CSV file."""

    name: str
    keys: int  # the leading columns that hold names
    lines: Sequence[Line]  # the header first


def pages(instance: Instance) -> list[Page]:
    for name in filter(instance.has, instance.extra):
        raise InputError(f"a workbook has no table for {name}; write a .dat file")
    lists = [_list_page(instance, by) for by in _LISTS]
    by_period = [
        _period_page(instance, name)
        for name in dict.fromkeys([*_ALWAYS_BY_PERIOD, *PARAMETERS])
        if name in FIELDS and _has_own_table(instance, name)
    ]
    options = Options(instance.model, "exact" if _needs_exact_names(instance) else "tidy")
    extras = []
    if options.exact or not speaks_for_itself(instance.periods):
        extras.append(Page("periods", 1, [["period"], *([label] for label in instance.periods)]))
    if options != Options():
        extras.append(Page(SETTINGS, 2, options.rows()))
    return lists + by_period + extras


def _needs_exact_names(instance: Instance) -> bool:
    """Whether a forgiving reader would alter a name, join two, or take one for something else."""
    return not len(instance.route_product) or any(
        len(set(map(fold, names))) < len(names)
        or any(name != tidy(name) or not name or total_likeness(name) for name in names)
        or any(read_heading(name).meaning for name in names if not name[-1:].isdigit())
        for names in (instance.products, instance.machines, instance.periods)
    )


def _has_own_table(instance: Instance, name: str) -> bool:
    if name in _ALWAYS_BY_PERIOD:
        return True
    values = getattr(instance, name)
    return values.ndim == 2 and not (values == values[:, :1]).all()


def _keys(instance: Instance, by: str) -> list[list[str]]:
    if by == "pm":
        routes = zip(instance.route_product.tolist(), instance.route_machine.tolist(), strict=True)
        return [[instance.products[p], instance.machines[m]] for p, m in routes]
    return [[name] for name in (instance.products if by == "p" else instance.machines)]


def _cells(values: Floats) -> list[Any]:
    """Nested lists, with None for an absent entry."""
    cells = values.astype(object)
    cells[~np.isfinite(values)] = None
    return list(cells.tolist())


def _list_page(instance: Instance, by: str) -> Page:
    """Unused parameters get an empty column, so that the user sees what can be filled in."""
    keys = _keys(instance, by)
    columns = {}
    for name, parameter in PARAMETERS.items():
        if name not in FIELDS:
            continue
        indices, absent = parameter.indices, parameter.absent
        if indices.removesuffix("t") == by and not _has_own_table(instance, name):
            values = getattr(instance, name)
            values = values[:, 0] if values.ndim == 2 else values
            columns[name] = _cells(values if absent or values.any() else values * np.nan)
    names = sorted(columns, key=lambda name: name != "rate")
    rows = [[*key, *(columns[name][i] for name in names)] for i, key in enumerate(keys)]
    return Page(_LISTS[by], len(by), [[*map(KEY_NAMES.get, by), *names], *rows])


def _period_page(instance: Instance, name: str) -> Page:
    by = PARAMETERS[name].indices.removesuffix("t")
    headings = [KEY_NAMES[index] for index in by]
    rows = list(zip(_keys(instance, by), _cells(getattr(instance, name)), strict=True))
    if name != "firm_quantity" and not any(read_heading(t).meaning for t in instance.periods):
        lines = [[*key, *values] for key, values in rows]
        return Page(name, len(by), [[*headings, *instance.periods], *lines])
    lines = [
        [*key, label, value]
        for key, values in rows
        for label, value in zip(instance.periods, values, strict=True)
        if value is not None
    ]
    return Page(name, len(by) + 1, [[*headings, "period", name], *lines])
