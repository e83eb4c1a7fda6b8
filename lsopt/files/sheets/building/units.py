"""Units in headings: times are brought to the unit of the capacity, and the rest is checked."""

from __future__ import annotations

from collections.abc import Iterable

from lsopt.files.sheets.problems import Problems
from lsopt.files.sheets.tables.table import Table
from lsopt.files.sheets.wording.headings import Heading
from lsopt.files.sheets.wording.vocabulary import TIME_PER_UNIT

_SECONDS = {"second": 1, "minute": 60, "hour": 3600}
_POWER_OF_TIME = {"capacity": 1, "setup_time": 1, TIME_PER_UNIT: 1, "rate": -1, "overtime_cost": -1}
_PER_PERIOD = ("demand", "capacity", "holding_cost", "backlog_cost", "shortfall_cost")


def unit_factors(
    tables: Iterable[Table], span: str | None, problems: Problems
) -> dict[Heading, tuple[int, int]]:
    """What to multiply and to divide each column by. `span` is the length of a period."""
    places: dict[Heading, str] = {}
    for table in tables:
        for column in table.columns:
            places.setdefault(column.heading, table.heading_place(column.at))
    for heading, place in places.items():
        if cause := _misfit(heading, span):
            problems.add(place, cause)
    stated = {heading: unit for heading in places if (unit := _time_unit(heading))}
    base = next((unit for heading, unit in stated.items() if heading.meaning == "capacity"), None)
    first = base or next(iter(stated.values()), "")
    factors = {}
    for heading, unit in stated.items():
        if unit == first:
            continue
        if base in _SECONDS and unit in _SECONDS:
            pair = _SECONDS[unit], _SECONDS[first]
            factors[heading] = pair if _POWER_OF_TIME[heading.meaning] > 0 else (pair[1], pair[0])
        else:
            fix = "use one unit" if base else "state the capacity's unit, as in capacity (hours)"
            problems.add(places[heading], f"this is in {unit}s, other times in {first}s; {fix}")
    return factors


def _time_unit(heading: Heading) -> str | None:
    if heading.meaning not in _POWER_OF_TIME:
        return None
    units = heading.time_units
    clock = [unit for unit in units if unit in _SECONDS]
    return next(iter(clock if heading.meaning == "capacity" else clock or units), None)


def _misfit(heading: Heading, span: str | None) -> str | None:
    if heading.scaled:
        return f"give {heading.meaning} as plain amounts, not as a percentage or a multiple"
    others = [unit for unit in heading.time_units if unit not in _SECONDS]
    if heading.meaning in _PER_PERIOD:
        usual = [span] if span else ["week", "month"]
        if wrong := [unit for unit in others if unit not in usual]:
            return f"{heading.meaning} must be for one period, but the heading says {wrong[0]}"
    elif heading.meaning in ("safety_stock", "initial_stock", "min_lot") and others:
        return f"{heading.meaning} must be a quantity, but the heading says {others[0]}s"
    return None
