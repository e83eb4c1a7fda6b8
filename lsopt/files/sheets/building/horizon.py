"""The periods of the plan, in order, and finding them under the spellings of other tables."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

from lsopt.files.sheets.cells.grid import Cell, text_of
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.tables.table import Table
from lsopt.files.sheets.wording.period_labels import Period, meanings
from lsopt.files.sheets.wording.spelling import fold, tidy

_CYCLES = {"week": 52, "month": 12, "quarter": 4, "day": 366}
_LIST_THEM = "list the periods in a periods table"


class Horizon:
    def __init__(self, labels: list[str], periods: list[Period | None], origin: str) -> None:
        self.labels, self.periods, self.origin = tuple(labels), periods, origin
        self._by_text = {fold(label): t for t, label in enumerate(labels)}
        self._by_text |= {label: t for t, label in enumerate(labels)}
        self._by_period: dict[Period, list[int]] = {}
        self._by_vaguer: dict[Period, list[int]] = {}
        for t, period in enumerate(periods):
            if period:
                self._by_period.setdefault(period, []).append(t)
                for form in period.vaguer():
                    self._by_vaguer.setdefault(form, []).append(t)

    def locate(self, table: Table, problems: Problems) -> dict[Cell, int]:
        """The position of each period that a table names, or -1."""
        places = table.period_cells()
        texts = [text_of(cell) for cell in places]
        attempts = [
            [self._find(text, period) for text, period in zip(texts, periods, strict=True)]
            for periods in _interpretations(texts) or [[None] * len(texts)]
        ]
        best = min(attempts, key=lambda positions: positions.count(-1))
        for (cell, place), position in zip(places.items(), best, strict=True):
            if position < 0:
                cause = f"period {quoted(text_of(cell))} is not in {self.origin}"
                problems.add(place, cause, f"{table.name} periods")
        return dict(zip(places, best, strict=True))

    def _find(self, text: str, period: Period | None) -> int:
        position = self._by_text.get(text, self._by_text.get(fold(text), -1))
        if position >= 0 or period is None:
            return position
        options = [self._by_period.get(period), self._by_vaguer.get(period)]
        options += [self._by_period.get(form) for form in period.vaguer()]
        found = next(filter(None, options), [])
        return found[0] if len(found) == 1 else -1

    def span(self) -> str | None:
        """The length of a period, if the labels show it."""
        first = self.periods[0]
        if first is None or first.kind == "number":
            return None
        if first.kind != "day":
            return first.kind
        days = [p.as_date() for p in self.periods if p and p.kind == "day"]
        step = min((abs((b - a).days) for a, b in pairwise(days)), default=0)
        return "month" if 28 <= step <= 31 else {1: "day", 7: "week"}.get(step)


def listed_horizon(table: Table, exact: bool) -> Horizon:
    """The periods of a periods table, as they stand there."""
    texts = (text_of(row.cells[table.keys["t"]]) for row in table.rows)
    labels = list(dict.fromkeys(texts if exact else map(tidy, texts)))
    options = _interpretations(labels)
    periods: list[Period | None] = options[0] if len(options) == 1 else [None] * len(labels)
    return Horizon(labels, periods, table.sheet.title)


def inferred_horizon(tables: dict[str, Table], problems: Problems) -> Horizon | None:
    """The periods of the demand, or of the capacity if it has more."""
    cells = {name: table.period_cells() for name, table in tables.items()}
    leads = [name for name in ("demand", "capacity") if cells.get(name)]
    if not leads:
        problems.add(tables["demand"].sheet.title, "the table names no period")
        return None
    lead = max(leads, key=lambda name: len(set(map(_identity, cells[name]))))
    places = {text_of(cell): place for cell, place in cells[lead].items()}
    elsewhere = [text_of(cell) for name in cells if name != lead for cell in cells[name]]
    periods = _settle(places, elsewhere, problems)
    if periods is None:
        return None
    texts = dict(reversed(list(zip(periods, places, strict=True))))  # the first spelling wins
    ordered = in_order(list(dict.fromkeys(periods)))
    if not any(tables[name].period_columns or name == "capacity" for name in leads):
        for before, after in _gaps(ordered):
            cause = f"periods are missing after {quoted(texts[before])}, up to this one"
            problems.add(places[texts[after]], f"{cause}; add rows, or {_LIST_THEM}", "gap")
    labels = [_label(texts[period], period) for period in ordered]
    return Horizon(labels, list(ordered), tables[lead].sheet.title)


def speaks_for_itself(labels: tuple[str, ...]) -> bool:
    """Whether a header with these labels gives them back, with no periods table."""
    options = _interpretations(list(labels))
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
    is_bare = period.kind == "number" and text.strip()[0].isdigit()
    return tidy(text).replace(",", ".").partition(".")[0] if is_bare else tidy(text)


def _interpretations(texts: list[str]) -> list[list[Period | None]]:
    """The different readings that one convention, such as day first, gives to all the labels."""
    options = [meanings(text) for text in texts]
    conventions = sorted({name for option in options for name in option} - {""}) or [""]
    found = []
    for convention in conventions:
        periods = [option.get(convention, option.get("")) for option in options]
        fits = all(period or not option for period, option in zip(periods, options, strict=True))
        if fits and periods not in found:
            found.append(periods)
    if "month and year" in conventions and len(found) == 2:
        as_days, as_months = found
        years = [period.year for period in as_months if period]
        return [as_months if max(years) - min(years) <= len(set(as_months)) // 12 + 1 else as_days]
    return found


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
    options = [[period for period in option if period] for option in _interpretations(texts)]
    certain = {p for found in map(meanings, elsewhere) if len(found) == 1 for p in found.values()}
    support = [sum(p in certain or bool(certain & {*p.vaguer()}) for p in o) for o in options]
    options = [o for o, count in zip(options, support, strict=True) if count == max(support)]
    if len(options) != 1:
        text = next((t for t in texts if len(set(meanings(t).values())) > 1), texts[0])
        cause = "could have the day or the month first; write the dates like 2027-01-31"
        problems.add(places[text], f"{quoted(text)} {cause}")
        return None
    periods, first = options[0], options[0][0]
    for text, period in zip(texts, periods, strict=True):
        if (period.kind, not period.year) != (first.kind, not first.year):
            cause = f"{quoted(text)} and {quoted(texts[0])} are different kinds of period"
            problems.add(places[text], f"{cause}; write them alike, or {_LIST_THEM}")
            return None
    return periods


def in_order(periods: list[Period]) -> list[Period]:
    """Calendar order. Without a year, the plan starts after the longest break: Nov, Dec, Jan."""
    ordered = sorted(periods)
    first, last = ordered[0], ordered[-1]
    breaks = [after.number - before.number for before, after in pairwise(ordered)]
    cycle = _CYCLES.get(first.kind)
    start = ordered.index(periods[0])
    rotated = ordered[start:] + ordered[:start]
    if first.kind == "number" and first.number == 1 and sum(step > 1 for step in breaks) == 1:
        is_week = last.number in (52, 53)
        cycle = last.number if is_week or (last.number == 12 and rotated == periods) else None
    if first.year or cycle is None:
        return ordered
    breaks.insert(0, max(first.number + cycle - last.number, 1))
    if rotated != periods or breaks[start] < max(breaks):
        start = breaks.index(max(breaks))
    return ordered[start:] + ordered[:start]


def _gaps(ordered: list[Period]) -> Iterable[tuple[Period, Period]]:
    """Neighbours between which a period seems to be left out."""
    pairs = list(pairwise(ordered))
    kind = ordered[0].kind
    if kind == "day":
        days = [(b.as_date() - a.as_date()).days % 366 for a, b in pairs]
        step = min(days, default=0)
        return [pair for pair, gap in zip(pairs, days, strict=True) if 7 <= step < gap / 1.5]
    ends = (12, 52, 53) if kind == "number" else (_CYCLES[kind], 53)
    return [
        (a, b)
        for a, b in pairs
        if (b.year, b.number) != (a.year, a.number + 1)
        and not (a.number in ends and b.number == 1 and b.year <= a.year + 1)
    ]
