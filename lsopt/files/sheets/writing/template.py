"""An instance as the fewest and plainest tables that give it back unchanged."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lsopt.arrays import Floats
from lsopt.files.sheets.building.periods import speaks_for_itself
from lsopt.files.sheets.tables.options import Options
from lsopt.files.sheets.tables.table import KEY_NAMES, LISTS, is_flow
from lsopt.files.sheets.wording.headings import read_heading, total_likeness
from lsopt.files.sheets.wording.spelling import fold, tidy
from lsopt.files.sheets.wording.vocabulary import SETTINGS
from lsopt.plant.instance import FIELDS, Index, Instance
from lsopt.plant.parameters import Parameter, axes_of, with_role
from lsopt.rules.catalogue import PARAMETERS

Line = Sequence[str | float | None]
_ALWAYS_LISTED = ("p", "pm", "m")


class Page(NamedTuple):
    """One sheet or CSV file."""

    name: str
    keys: int  # the leading columns that hold names
    lines: Sequence[Line]  # the header first


def pages(instance: Instance) -> list[Page]:
    groups: dict[str, list[Parameter]] = {by: [] for by in _ALWAYS_LISTED}
    if instance.resources:
        groups["r"] = []
    by_period = []
    for name, parameter in PARAMETERS.items():
        if not (_varies(instance, parameter) or _is_timetable(name)):
            groups.setdefault(parameter.indices.removesuffix("t"), []).append(parameter)
        elif name in FIELDS or instance.has(name):
            by_period.append(_period_page(instance, parameter))
    by_period.sort(key=lambda page: not _is_timetable(page.name))
    lists = [
        _list_page(instance, by, group)
        for by, group in groups.items()
        if _is_due(instance, by, group)
    ]
    if instance.families:
        lists.append(
            Page("families", 1, [[KEY_NAMES["f"]], *([name] for name in instance.families)])
        )
    unmade = instance.is_component & (np.diff(instance.first_route) == 0)
    options = Options(
        instance.model,
        "exact" if _needs_exact_names(instance) else "tidy",
        "listed" if unmade.any() else "bought",
    )
    extras = []
    if options.exact or not speaks_for_itself(instance.periods):
        extras.append(Page("periods", 1, [["period"], *([label] for label in instance.periods)]))
    if options != Options():
        extras.append(Page(SETTINGS, 2, options.rows()))
    return lists + by_period + extras


def _needs_exact_names(instance: Instance) -> bool:
    """Whether a forgiving reader would alter a name, join two, or take one for something else."""
    # A resource with no limit has a row with nothing but its name, as a footer has.
    limits = getattr(instance, with_role("limit", "r"))
    has_lone_name = bool(np.isinf(limits).all(axis=1).any())
    return (
        not len(instance.route_product)
        or has_lone_name
        or any(
            len(set(map(fold, names))) < len(names)
            or any(name != tidy(name) or not name or total_likeness(name) for name in names)
            or any(read_heading(name).meaning for name in names if not name[-1:].isdigit())
            for names in map(instance.members, "pmtfr")
        )
    )


def _is_timetable(name: str) -> bool:
    return name == "capacity" or is_flow(name)


def _varies(instance: Instance, parameter: Parameter) -> bool:
    if "t" not in parameter.indices or not instance.has(parameter.name):
        return False
    values = getattr(instance, parameter.name)
    return not (values == values[:, :1]).all()


def _is_due(instance: Instance, by: str, group: list[Parameter]) -> bool:
    if by in (*_ALWAYS_LISTED, "r", "fm"):
        return bool(instance.members(by[0]))
    return any(instance.has(parameter.name) for parameter in group)


def _keys(instance: Instance, by: str, index: Index) -> list[list[str]]:
    members = map(instance.members, by)
    columns = [
        [names[at] for at in part.tolist()] for names, part in zip(members, index, strict=True)
    ]
    return list(map(list, zip(*columns, strict=True)))


def _all_keys(instance: Instance, by: str) -> list[list[str]]:
    axes = axes_of(by)
    cells = tuple(part.ravel() for part in np.indices(instance.shape(axes)))
    return _keys(instance, by, instance.index_of(axes, cells))


def _cells(values: Floats) -> list[Any]:
    """Nested lists, with None for an absent entry."""
    cells = values.astype(object)
    cells[~np.isfinite(values)] = None
    return list(cells.tolist())


def _column(instance: Instance, parameter: Parameter, shows_zeros: bool) -> list[Any]:
    values = getattr(instance, parameter.name)
    values = values[:, 0] if "t" in parameter.indices else values.ravel()
    if parameter.names:
        names = instance.members(parameter.names)
        return [None if at is None else names[int(at)] for at in _cells(values)]
    if not parameter.absent and not (shows_zeros and values.any()):
        values = np.where(values == 0, np.nan, values)
    return _cells(values)


def _list_page(instance: Instance, by: str, group: list[Parameter]) -> Page:
    """Unused parameters get an empty column, so that the user sees what can be filled in."""
    if group and group[0].is_sparse:
        index, values = instance.entries(group[0].name)
        pairs = zip(_keys(instance, by, index), values.tolist(), strict=True)
        lines = [[*key, value] for key, value in pairs]
        return Page(group[0].table, 2, [["parent", "component", "quantity"], *lines])
    group = sorted(group, key=lambda parameter: parameter.name != "rate")
    lists_all = by in (*_ALWAYS_LISTED, "r")
    columns = [_column(instance, parameter, lists_all) for parameter in group]
    rows = [[*key, *values] for key, *values in zip(_all_keys(instance, by), *columns, strict=True)]
    if not lists_all:
        rows = [row for row in rows if any(value is not None for value in row[len(by) :])]
    name = group[0].table if group else "resources"
    if by not in ("".join(LISTS[name]), LISTS[name].needed):
        name = group[0].name  # it lacks a key of that table
    header = [*map(KEY_NAMES.get, by), *(parameter.name for parameter in group)]
    return Page(name, len(by), [header, *rows])


def _period_page(instance: Instance, parameter: Parameter) -> Page:
    name, by = parameter.name, parameter.indices.removesuffix("t")
    headings = [KEY_NAMES[index] for index in by]
    rows = list(zip(_all_keys(instance, by), _cells(getattr(instance, name)), strict=True))
    if not parameter.decision and not any(read_heading(t).meaning for t in instance.periods):
        lines = [[*key, *values] for key, values in rows]
        return Page(name, len(by), [[*headings, *instance.periods], *lines])
    lines = [
        [*key, label, value]
        for key, values in rows
        for label, value in zip(instance.periods, values, strict=True)
        if value is not None
    ]
    return Page(name, len(by) + 1, [[*headings, "period", name], *lines])
