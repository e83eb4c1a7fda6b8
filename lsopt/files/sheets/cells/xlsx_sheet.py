"""The cells of one worksheet, in one pass over its XML."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache, partial

from lsopt.files.sheets.cells.grid import (
    Cell,
    Merged,
    Padded,
    Percent,
    Row,
    Sheet,
    Unreadable,
    check_cell_count,
)
from lsopt.files.sheets.cells.xlsx_package import (
    Attributes,
    Package,
    TextCollector,
    local,
    unescape,
)
from lsopt.files.sheets.problems import quoted
from lsopt.files.sheets.wording.period_labels import month_label

UNCALCULATED = Unreadable(
    "the formula has no saved result; open the workbook in a spreadsheet, recalculate and save it"
)
_TIME = Unreadable("the cell is formatted as a time; give a plain number, such as 1.5 for 1:30")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general')
_DIGITS = "0123456789"


class _Enough(Exception):
    """The rows that were asked for have been read."""


def read_xlsx_sheet(package: Package, name: str, most_rows: int | None = None) -> Sheet:
    reader = _SheetReader(package, f"sheet {quoted(name)}", most_rows)
    with suppress(_Enough):
        package.parse(package.sheet_parts[name], reader.start, reader.end, reader.text.add)
    return reader.finish()


class _SheetReader:
    def __init__(self, package: Package, title: str, most_rows: int | None) -> None:
        self.package, self.title, self.most_rows = package, title, most_rows
        self.text = TextCollector()
        self.converters = {
            str(style): _converter(code, package.counts_from_1904)
            for style, code in enumerate(package.formats)
        }
        self.rows: dict[int, dict[int, Cell]] = {}
        self.merged: list[str] = []
        self.zero_results: list[tuple[int, int]] = []
        self.has_results = self.has_formula = False
        self.row = self.column = self.count = 0
        self.attributes: Attributes = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = local(tag)
        if tag == "c":
            address = attributes.get("r")
            self.column = _column(address.rstrip(_DIGITS)) if address else self.column + 1
            self.attributes, self.has_formula = attributes, False
        elif tag == "row":
            if len(self.rows) == self.most_rows:
                raise _Enough
            self.row, self.column = int(attributes.get("r", self.row + 1)), -1
        elif tag == "f":
            self.has_formula = True
        elif tag == "mergeCell":
            self.merged.append(attributes["ref"])
        else:
            self.text.start(tag)

    def end(self, tag: str) -> None:
        tag = local(tag)
        if tag != "c":
            self.text.end(tag)
            return
        raw = self.text.take()
        cell = self._value(raw) if raw else None
        if self.has_formula:
            if raw == "0":
                self.zero_results.append((self.row, self.column))
            elif raw:
                self.has_results = True
            elif self.attributes.get("t") != "str":
                cell = UNCALCULATED
        if cell is not None and cell != "":
            self.rows.setdefault(self.row, {})[self.column] = cell
            self._count(1)

    def _value(self, raw: str) -> Cell:
        kind = self.attributes.get("t", "n")
        if kind == "n":
            return self.converters.get(self.attributes.get("s", "0"), float)(float(raw))
        if kind == "s":
            return self.package.strings[int(raw)]
        if kind == "e":
            return Unreadable(f"the cell shows the error {quoted(raw)}")
        if kind == "b":
            return "TRUE" if raw in ("1", "true") else "FALSE"
        if kind == "d":
            return date.fromisoformat(raw[:10]) if raw[4:5] == "-" else _TIME
        return unescape(raw)

    def _count(self, cells: int) -> None:
        self.count += cells
        check_cell_count(self.title, self.count)

    def finish(self) -> Sheet:
        # Programs that cannot calculate store 0 for every formula and ask for a recalculation.
        if self.package.awaits_calculation and not self.has_results:
            for row, column in self.zero_results:
                self.rows[row][column] = UNCALCULATED
        numbers = sorted(self.rows)
        for reference in self.merged:
            self._spread(reference, numbers)
        return Sheet(self.title, [Row(number, self.rows[number]) for number in numbers])

    def _spread(self, reference: str, numbers: list[int]) -> None:
        """A merged name holds for each of its rows, and a merged number for each of its cells."""
        first, _, last = reference.partition(":")
        (top, left), (bottom, right) = _position(first), _position(last or first)
        value = self.rows.get(top, {}).get(left)
        if value is None:
            return
        copy = Merged(value) if type(value) is float else value
        columns = range(left, right + 1 if isinstance(value, float) else left + 1)
        covered = numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        self._count(len(covered) * len(columns))
        for row in covered:
            self.rows[row].update(dict.fromkeys(columns, copy))
        self.rows[top][left] = value


@lru_cache(maxsize=1 << 14)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"no column is called {letters}")
    return sum((ord(letter) - 64) * 26**i for i, letter in enumerate(reversed(letters))) - 1


def _position(address: str) -> tuple[int, int]:
    letters = address.rstrip(_DIGITS)
    return int(address[len(letters) :]), _column(letters)


def _converter(number_format: str, counts_from_1904: bool) -> Callable[[float], Cell]:
    """What a stored number means under a format."""
    code = _LITERALS.sub("", number_format.lower()).partition(";")[0]
    if re.fullmatch("00+", code):
        return partial(_padded, len(code))
    if "d" in code or "y" in code or "mmm" in code:
        origin = date(1904, 1, 1) if counts_from_1904 else date(1899, 12, 30)
        return partial(_day_or_month, origin, "d" not in code and "m" in code)
    if "h" in code or "s" in code or "[m" in code:
        return lambda _: _TIME
    return Percent if "%" in code else float


def _padded(digits: int, value: float) -> Padded:
    padded = Padded(value)
    padded.digits = digits
    return padded


def _day_or_month(origin: date, is_month: bool, serial: float) -> Cell:
    try:
        day = origin + timedelta(days=int(serial))
    except (OverflowError, ValueError):
        return Unreadable("the cell is formatted as a date, but holds none")
    return month_label(day) if is_month else day
