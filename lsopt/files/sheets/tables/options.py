"""The small table `lsopt`, which holds what a converted instance cannot say in its other tables."""

from __future__ import annotations

from typing import NamedTuple

from lsopt.files.sheets.cells.grid import Sheet, text_of
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.wording.spelling import fold

_HEADER = ["setting", "value"]
# A workbook can ask only for a bundled model, never for code of its own.
_CHOICES = {
    "model": ("standard", "rgna"),
    "names": ("tidy", "exact"),
    "components": ("bought", "listed"),
}


class Options(NamedTuple):
    model: str = "standard"
    names: str = "tidy"  # exact: spaces and case count, and no name means a total
    components: str = "bought"  # listed: one without a routing gets no supplier

    @property
    def exact(self) -> bool:
        return self.names == "exact"

    def rows(self) -> list[list[str]]:
        return [_HEADER, *map(list, zip(self._fields, self, strict=True))]


def read_options(sheet: Sheet, problems: Problems) -> Options:
    chosen = {}
    for row in sheet.rows:
        texts = [fold(text_of(cell)) for _, cell in sorted(row.cells.items())]
        if texts[:2] == _HEADER:
            continue
        setting, value = [*texts, ""][:2]
        place = sheet.place(row.number, min(row.cells))
        if setting not in _CHOICES:
            problems.add(place, f"unknown setting {quoted(setting)}; use {' or '.join(_CHOICES)}")
        elif value not in _CHOICES[setting]:
            problems.add(place, f"{setting} must be {' or '.join(_CHOICES[setting])}")
        else:
            chosen[setting] = value
    return Options(**chosen)
