"""Which periods the plan has: those that are listed, asked for, or named by the tables."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from itertools import pairwise

from lsopt.files.sheets.building.calendar import label_of, regular_calendar, unevenness
from lsopt.files.sheets.building.horizon import Horizon, ambiguous_date, dates_in
from lsopt.files.sheets.cells.grid import Cell, text_of
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.tables.shapes import unfold
from lsopt.files.sheets.tables.table import Table
from lsopt.files.sheets.wording.headings import words
from lsopt.files.sheets.wording.period_labels import (
    CYCLES,
    Period,
    in_order,
    interpretations,
    meanings,
)
from lsopt.files.sheets.wording.spelling import tidy
from lsopt.plant.limits import MAX_PERIODS

_LIST_THEM = "list the periods in a periods table"
_DAYS = {"day": 1, "week": 7, "month": 30}


def unfold_dates(tables: Iterable[Table]) -> None:
    """With a period_length, dates across the top are put into periods like any others."""
    for table in tables:
        if table.period_columns and dates_in(table):
            unfold(table, keep_empty=True)


def choose_horizon(
    tables: dict[str, Table], length: str, exact: bool, problems: Problems
) -> Horizon | None:
    horizon: Horizon | None
    if "periods" in tables:
        horizon = listed_horizon(tables["periods"], exact)
    elif length and dates_in(lead := _dating_table(tables)):
        return _regular_horizon(lead, length, problems)
    else:
        horizon = _inferred_horizon(tables, problems)
    if horizon and length and horizon.span() != length:
        cause = f"period_length={length} needs dates, but the periods here are like"
        problems.add(horizon.origin, f"{cause} {quoted(horizon.labels[0])}")
    return horizon


def _has_usual_capacity(tables: dict[str, Table]) -> bool:
    return any(
        column.parameter == "capacity" and column.label is None and "t" not in table.keys
        for table in tables.values()
        for column in table.columns
    )


def _dating_table(tables: dict[str, Table]) -> Table:
    """The capacity, if it has to name every period, and else the demand."""
    if (
        "capacity" in tables
        and tables["capacity"].period_cells()
        and not _has_usual_capacity(tables)
    ):
        return tables["capacity"]
    return tables["demand"]


def _regular_horizon(lead: Table, length: str, problems: Problems) -> Horizon | None:
    days, *rivals = dates_in(lead)
    cell, place = next(iter(lead.period_cells().items()))
    first, last = min(days), max(days)
    if rivals:
        problems.add(place, ambiguous_date(text_of(cell)))
        return None
    if (last - first).days > MAX_PERIODS * _DAYS[length] or last.year == date.max.year:
        problems.add(lead.sheet.title, f"the dates run from {first} to {last}, which is too long")
        return None
    weekday = 0
    if lead.name == "capacity" and len({day.weekday() for day in days}) == 1:
        weekday = (first.weekday() + _names_ends(lead)) % 7
    calendar = regular_calendar(first, last, length, weekday)
    labels = [label_of(start, length) for start in calendar.starts]
    horizon = Horizon(labels, [meanings(label)[""] for label in labels], lead.sheet.title)
    horizon.length, horizon.calendar = length, calendar
    count = f"{len(labels):,} {length}{'s' * (len(labels) > 1)}"
    each = f"; a capacity without a date is for one {length}" * (lead.name == "demand")
    problems.note("", f"The plan has {count}, from {labels[0]} on{each}")
    return horizon


def _names_ends(table: Table) -> bool:
    heading = table.sheet.corner or table.heading(table.keys.get("t", -1))
    return not {"end", "ending"}.isdisjoint(words(heading))


def _inferred_horizon(tables: dict[str, Table], problems: Problems) -> Horizon | None:
    """The periods of the demand; or of the capacity, if it has more or the demand is by date."""
    cells = {name: table.period_cells() for name, table in tables.items()}
    leads = [name for name in ("demand", "capacity") if cells.get(name)]
    if not leads:
        problems.add(tables["demand"].sheet.title, "the table names no period")
        return None
    lead = tables[max(leads, key=lambda name: len(set(map(_identity, cells[name]))))]
    dating = _dating_table(tables)
    if dating is not lead and "t" in lead.keys and lead.name == "demand" and dates_in(lead):
        trial = _horizon_of(dating, cells, Problems(""))
        found = trial.match([text_of(cell) for cell in cells["demand"]]) if trial else []
        if trial and sorted(found) != list(range(len(trial.labels))):
            lead = dating
    horizon = _horizon_of(lead, cells, problems)
    if horizon and dating.name == "demand":
        _check_spacing(horizon, lead, problems)
    elif horizon and (apart := _unevenness(horizon)):
        problems.note(dating.sheet.title, f"its dates are {apart}, and each is one period")
    return horizon


def _horizon_of(
    lead: Table, cells: dict[str, dict[Cell, str]], problems: Problems
) -> Horizon | None:
    places = {text_of(cell): place for cell, place in cells[lead.name].items()}
    elsewhere = [text_of(cell) for name in cells if name != lead.name for cell in cells[name]]
    periods = _settle(places, elsewhere, problems)
    if periods is None:
        return None
    texts = dict(reversed(list(zip(periods, places, strict=True))))  # the first spelling wins
    ordered = in_order(list(dict.fromkeys(periods)))
    labels = [_label(texts[period], period) for period in ordered]
    horizon = Horizon(labels, list(ordered), lead.sheet.title)
    horizon.are_ends = _names_ends(lead)
    return horizon


def _unevenness(horizon: Horizon) -> str:
    return unevenness([p.as_date() for p in horizon.periods if p and p.kind == "day"])


def _check_spacing(horizon: Horizon, lead: Table, problems: Problems) -> None:
    """Where one capacity holds for every period, the periods must be equal and complete."""
    ordered = [period for period in horizon.periods if period]
    if apart := _unevenness(horizon):
        if lead.period_columns and len({period.as_date().weekday() for period in ordered}) == 1:
            problems.note(lead.sheet.title, f"its dates are {apart}, and each is one period")
        else:
            cause = f"the dates are {apart}, so they are not the periods; which are?"
            way = "Add period_length=week (or day, or month), give the capacity by period"
            problems.add(
                next(iter(lead.period_cells().values())), f"{cause} {way}, or {_LIST_THEM}"
            )
    elif not lead.period_columns and lead.name == "demand":
        cells = lead.period_cells()
        places = dict(zip(horizon.match(list(map(text_of, cells))), cells.values(), strict=True))
        for t in _gaps(ordered):
            cause = f"periods are missing after {quoted(horizon.labels[t - 1])}, up to this one"
            problems.add(
                places.get(t, horizon.origin), f"{cause}; add rows, or {_LIST_THEM}", "gap"
            )


def listed_horizon(table: Table, exact: bool) -> Horizon:
    """The periods of a periods table, as they stand there."""
    texts = (text_of(row.cells[table.keys["t"]]) for row in table.rows)
    labels = list(dict.fromkeys(texts if exact else map(tidy, texts)))
    options = interpretations(labels)
    periods: list[Period | None] = options[0] if len(options) == 1 else [None] * len(labels)
    horizon = Horizon(labels, periods, table.sheet.title)
    horizon.are_ends = _names_ends(table)
    return horizon


def speaks_for_itself(labels: tuple[str, ...]) -> bool:
    """Whether a header with these labels gives them back, with no periods table."""
    options = interpretations(list(labels))
    periods = [period for period in options[0] if period] if len(options) == 1 else []
    return (
        len(set(periods)) == len(labels)
        and len({(period.kind, not period.year) for period in periods}) == 1
        and in_order(periods) == periods
        and tuple(map(_label, labels, periods)) == labels
    )


def _identity(cell: Cell) -> object:
    return tuple(meanings(text_of(cell)).values()) or cell


def _label(text: str, period: Period) -> str:
    if period.kind == "day" and period.year:
        return period.as_date().isoformat()
    is_bare = period.kind == "number" and not period.year and text.strip()[0].isdigit()
    return tidy(text).replace(",", ".").partition(".")[0] if is_bare else tidy(text)


def _settle(
    places: dict[str, str], elsewhere: list[str], problems: Problems
) -> list[Period] | None:
    """The one meaning of each label; other tables may decide between day first and month first."""
    texts = list(places)
    unknown = [text for text in texts if not meanings(text)]
    for text in unknown:
        cause = f"{quoted(text)} is not a number, week, month or date; correct it, or {_LIST_THEM}"
        problems.add(places[text], cause, "labels")
    if unknown:
        return None
    options = [[period for period in option if period] for option in interpretations(texts)]
    certain = {p for found in map(meanings, elsewhere) if len(found) == 1 for p in found.values()}
    support = [sum(p in certain or bool(certain & {*p.vaguer()}) for p in o) for o in options]
    options = [o for o, count in zip(options, support, strict=True) if count == max(support)]
    if len(options) != 1:
        text = next((t for t in texts if len(set(meanings(t).values())) > 1), texts[0])
        problems.add(places[text], ambiguous_date(text))
        return None
    periods, first = options[0], options[0][0]
    for text, period in zip(texts, periods, strict=True):
        if (period.kind, not period.year) != (first.kind, not first.year):
            cause = f"{quoted(text)} and {quoted(texts[0])} are different kinds of period"
            problems.add(places[text], f"{cause}; write them alike, or {_LIST_THEM}")
            return None
    return periods


def _gaps(ordered: list[Period]) -> list[int]:
    """The positions of the periods before which one seems to be left out."""
    kind = ordered[0].kind
    ends = (12, 52, 53) if kind == "number" else (CYCLES[kind], 53)
    return [
        t
        for t, (a, b) in enumerate(pairwise(ordered), 1)
        if kind != "day"
        and (b.year, b.number) != (a.year, a.number + 1)
        and not (a.number in ends and b.number == 1 and b.year <= a.year + 1)
        and not (kind == "number" and (b.year, b.number) == (a.year + 1, 1))
    ]
