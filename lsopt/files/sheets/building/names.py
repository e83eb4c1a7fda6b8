"""The products, machines or other names, and finding them under the spellings of other tables."""

from __future__ import annotations

import re

import numpy as np

from lsopt.arrays import Ints
from lsopt.files.sheets.cells.grid import Unreadable, text_of
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.tables.rows import note_skipped
from lsopt.files.sheets.tables.table import KEY_NAMES, Table
from lsopt.files.sheets.wording.spelling import fold, tidy
from lsopt.files.text import did_you_mean

_MOST_SUGGESTIONS = 8


def _number(name: str) -> str | None:
    """A code as a spreadsheet leaves it that takes it for a number: 007 becomes 7."""
    match = re.fullmatch(r"([0-9]+)(?:[.,]0)?", name)
    return match[1].lstrip("0") if match else None


class Names:
    """The names of an index, in the order of their first appearance."""

    def __init__(self, index: str, exact: bool) -> None:
        self.index, self.exact = index, exact
        self.names: tuple[str, ...] = ()
        self._origin = "any other table"
        self._spelling = str if exact else fold
        self._position: dict[str, int] = {}
        self._by_number: dict[str | None, list[int]] = {}
        self._suggestions = 0

    def add(self, table: Table, at: int) -> None:
        names = list(self.names)
        is_first = not names
        for text in table.texts(at, self.exact):
            if self._spelling(text) not in self._position and (is_first or not self._matches(text)):
                self._position[self._spelling(text)] = len(names)
                self._by_number.setdefault(_number(fold(text)), []).append(len(names))
                self._by_number.pop(None, None)
                names.append(text if self.exact else tidy(text))
        self._origin = table.sheet.title if is_first else self._origin
        self.names = tuple(names)

    def locate(self, table: Table, at: int, problems: Problems) -> Ints:
        """The position of each row's name, or -1."""
        found: dict[str, int] = {"": -1}
        positions = []
        footers = []
        valued = {column.at for column in table.columns}
        for row in table.rows:
            cell = row.cells.get(at)
            text = text_of(cell)
            if isinstance(cell, Unreadable):
                problems.add(table.place(row, at), cell.cause, f"{table.name} {self.index}")
            if text not in found:
                matches = self._matches(text)
                if len(matches) != 1 and text.strip():
                    # A lone text, such as "Source: ERP", is a footer.
                    if len(row.cells) == 1 and valued and not valued & row.cells.keys():
                        positions.append(-1)
                        footers.append(row)
                        continue
                    noun = "component" if table.keys.get("c") == at else KEY_NAMES[self.index]
                    cause = self._cause(f"{noun} {quoted(text)}", text, matches)
                    problems.add(table.place(row, at), cause, f"{table.name} {self.index}")
                found[text] = matches[0] if len(matches) == 1 else -1
            positions.append(found[text])
        note_skipped(table, footers, problems)
        return np.array(positions, dtype=np.int64)

    def _matches(self, text: str) -> list[int]:
        position = self._position.get(self._spelling(text))
        if position is None and (coded := re.fullmatch(r"\s*\[(.+?)\] (.+)", text)):  # Odoo's form
            found = (self._position.get(self._spelling(part)) for part in coded.groups())
            position = next((match for match in found if match is not None), None)
        return self._by_number.get(_number(fold(text)), []) if position is None else [position]

    def _cause(self, subject: str, text: str, matches: list[int]) -> str:
        if matches:
            rivals = " or ".join(quoted(self.names[match]) for match in matches[:3])
            return f"{subject} could be {rivals}; enter it as text"
        self._suggestions += 1
        hint = did_you_mean(text, self.names) if self._suggestions <= _MOST_SUGGESTIONS else ""
        return f"{subject} is not in {self._origin}{hint}"
