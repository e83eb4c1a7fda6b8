"""Units in headings: times are brought to the unit of the capacity, and the rest is checked."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from lsopt.arrays import Floats
from lsopt.files.sheets.problems import TO_IGNORE, Problems, quoted
from lsopt.files.sheets.tables.table import Column, Table, parameter_of
from lsopt.files.sheets.wording.headings import Heading
from lsopt.files.sheets.wording.vocabulary import TIME_PER_UNIT
from lsopt.rules.catalogue import PARAMETERS

Factors = dict[Heading, tuple[int, int]]  # what to multiply and to divide each column by

_SECONDS = {"second": 1, "minute": 60, "hour": 3600}
_DAYS = {"day": 1, "week": 7, "month": 30, "quarter": 90}


def unit_factors(tables: Iterable[Table], span: str | None, problems: Problems) -> Factors:
    """`span` is the length of a period."""
    places: dict[Heading, str] = {}
    for table in tables:
        for column in table.columns:
            places.setdefault(column.heading, table.heading_place(column.at))
    factors = {}
    for heading, place in places.items():
        if cause := _misfit(heading, span):
            problems.add(place, cause)
        elif _unit_of(heading) == "periods" and heading.time_units:
            factors[heading] = _DAYS[heading.time_units[0]], _DAYS[span or ""]
    of_resources = {h: unit for h in places if _is_of_resource(h) and (unit := _clock_unit(h))}
    if len(set(of_resources.values())) > 1:
        units = " and ".join(f"{unit}s" for unit in dict.fromkeys(of_resources.values()))
        problems.add(places[[*of_resources][-1]], f"resources are given in {units}; use one unit")
    stated = {heading: unit for heading in places if (unit := _time_unit(heading))}
    base = next((unit for heading, unit in stated.items() if heading.meaning == "capacity"), None)
    first = base or next(iter(stated.values()), "")
    for heading, unit in stated.items():
        if unit == first:
            continue
        if base in _SECONDS and unit in _SECONDS:
            pair = _SECONDS[unit], _SECONDS[first]
            factors[heading] = pair if _unit_of(heading) == "time" else (pair[1], pair[0])
        else:
            fix = "use one unit" if base else "state the capacity's unit, as in capacity (hours)"
            problems.add(places[heading], f"this is in {unit}s, other times in {first}s; {fix}")
    return factors


def in_base_units(
    values: Floats, table: Table, column: Column, factors: Factors, problems: Problems
) -> Floats:
    times, over = factors.get(column.heading, (1, 1))
    if column.heading.meaning == TIME_PER_UNIT:
        return over / (values * times)
    values = values * times / over
    if _unit_of(column.heading) == "periods" and times != over:
        reading = f"turned {quoted(table.heading(column.at))} into whole periods, rounding up"
        problems.note(table.sheet.title, reading)
        return np.ceil(values.round(9))
    parameter = PARAMETERS[column.parameter]
    if parameter.kind in ("whole", "flag"):
        for i in np.flatnonzero(parameter.invalid(values) & ~np.isnan(values)).tolist():
            cause = f"{parameter.name} must be {parameter.requirement}, not {values[i]:g}"
            problems.add(table.place(table.rows[i], column.at), cause, parameter.name)
    return values


def _unit_of(heading: Heading) -> str:
    return "time" if heading.meaning == TIME_PER_UNIT else PARAMETERS[heading.meaning].unit


def _is_of_resource(heading: Heading) -> bool:
    return "r" in PARAMETERS[parameter_of(heading.meaning)].indices


def _clock_unit(heading: Heading) -> str | None:
    return next((unit for unit in heading.time_units if unit in _SECONDS), None)


def _time_unit(heading: Heading) -> str | None:
    if not _unit_of(heading).endswith("time") or _is_of_resource(heading):
        return None
    others = () if heading.meaning == "capacity" else heading.time_units
    return _clock_unit(heading) or next(iter(others), None)


def _misfit(heading: Heading, span: str | None) -> str | None:
    name, parameter = heading.meaning, PARAMETERS[parameter_of(heading.meaning)]
    if heading.scaled:
        return f"give {name} as plain amounts, not as a percentage or a multiple"
    others = [unit for unit in heading.time_units if unit not in _SECONDS]
    if parameter.unit == "periods" and heading.time_units:
        if heading.time_units[0] not in _DAYS or span not in _DAYS:
            cause = f"{name} is in {heading.time_units[0]}s, which cannot be turned into periods"
            return f"{cause} here; give it in periods, or {TO_IGNORE}"
    elif parameter.per_period:
        usual = [span] if span else ["week", "month"]
        if wrong := [unit for unit in others if unit not in usual]:
            return f"{name} must be for one period, but the heading says {wrong[0]}"
    elif parameter.unit == "units" and others and not parameter.decision:
        is_for_a_period = "m" in parameter.indices and others == [span]
        if not is_for_a_period:
            return f"{name} must be a quantity, but the heading says {others[0]}s"
    return None
