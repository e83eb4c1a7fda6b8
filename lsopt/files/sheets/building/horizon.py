"""The periods of the plan, and finding them under the spellings and dates of other tables."""

from __future__ import annotations

from datetime import date
from itertools import pairwise

from lsopt.files.sheets.building.calendar import Calendar, calendar_of
from lsopt.files.sheets.cells.grid import Cell, text_of
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.tables.table import Table, adds_up
from lsopt.files.sheets.wording.headings import words
from lsopt.files.sheets.wording.period_labels import Period, interpretations
from lsopt.files.sheets.wording.spelling import fold


def dates_in(table: Table) -> list[list[date]]:
    """The table's period cells under each convention that makes whole dates of them all."""
    return [
        [period.as_date() for period in option if period]
        for option in interpretations([text_of(cell) for cell in table.period_cells()])
        if option and all(period and period.kind == "day" and period.year for period in option)
    ]


class Horizon:
    def __init__(self, labels: list[str], periods: list[Period | None], origin: str) -> None:
        self.labels, self.periods, self.origin = tuple(labels), periods, origin
        self.are_ends = False  # dates name the last day of their periods
        self.length = ""  # as period_length sets it
        self.calendar: Calendar | None = None  # likewise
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
        """The position of each period that a table names; or -1, BEFORE or AFTER."""
        places = table.period_cells()
        positions = self.match([text_of(cell) for cell in places])
        counted = set(words(table.heading(table.keys.get("t", -1)))) & {"week", "month", "quarter"}
        if -1 in positions and len(counted) == 1:  # 19 under the heading Week
            named = self.match([f"{min(counted)} {text_of(cell)}" for cell in places])
            positions = list(map(max, positions, named))
        has_amounts = "t" in table.keys and (adds_up(table.name) or bool(self.length))
        options = dates_in(table) if has_amounts else []
        are_labels = -1 not in positions and all(p and p.kind == "day" for p in self.periods)
        if options and not (are_labels and (len(options) == 1 or not self.length)):
            positions = self._by_date(table, options, problems) or positions
        for (cell, place), position in zip(places.items(), positions, strict=True):
            if position == -1:
                cause = f"period {quoted(text_of(cell))} is not in {self.origin}"
                problems.add(place, cause, f"{table.name} periods")
        return dict(zip(places, positions, strict=True))

    def match(self, texts: list[str]) -> list[int]:
        """The position of the period that each text names, or -1."""
        attempts = [
            [self._find(text, period) for text, period in zip(texts, periods, strict=True)]
            for periods in interpretations(texts) or [[None] * len(texts)]
        ]
        return min(attempts, key=lambda positions: positions.count(-1))

    def _by_date(self, table: Table, options: list[list[date]], problems: Problems) -> list[int]:
        periods = [period for period in self.periods if period]
        calendar = self.calendar
        if calendar is None and len(periods) == len(self.periods):
            calendar = calendar_of(
                periods, [day for days in options for day in days], self.are_ends
            )
        if calendar is None:
            return []
        days, *rivals = sorted(options, key=calendar.count_outside)
        if rivals and (calendar.count_outside(days) or not calendar.count_outside(rivals[0])):
            cell, place = next(iter(table.period_cells().items()))
            problems.add(place, ambiguous_date(text_of(cell)))
        elif rivals:
            order = "day" if days is options[0] else "month"
            problems.note(table.sheet.title, f"read the dates with the {order} first")
        positions = [calendar.position(day) for day in days]
        inside = [(t, day) for t, day in zip(positions, days, strict=True) if t >= 0]
        if any(calendar.starts[t] != day for t, day in inside):
            table.is_bucketed = True
            last = date.fromordinal(calendar.end.toordinal() - 1)
            whole = f"the periods run from {calendar.starts[0]} to {last}"
            problems.note(
                table.sheet.title, f"put each date into the period that holds it; {whole}"
            )
        return positions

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
        if self.length:
            return self.length
        first = self.periods[0]
        if first is None or first.kind == "number":
            return None
        if first.kind != "day":
            return first.kind
        days = [p.as_date() for p in self.periods if p and p.kind == "day"]
        step = min((abs((b - a).days) for a, b in pairwise(days)), default=0)
        return "month" if 28 <= step <= 31 else {1: "day", 7: "week"}.get(step)


def ambiguous_date(text: str) -> str:
    return f"{quoted(text)} could have the day or the month first; write the dates like 2027-01-31"
