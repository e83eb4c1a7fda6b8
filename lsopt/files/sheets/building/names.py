"""The products or the machines, and finding them under the spellings of other tables."""

from __future__ import annotations

import re

import numpy as np

from lsopt.arrays import Ints
from lsopt.files.sheets.cells.grid import text_of
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.tables.table import KEY_NAMES, Table
from lsopt.files.sheets.wording.spelling import fold, tidy
from lsopt.files.text import did_you_mean

_MOST_SUGGESTIONS = 8


def _number(name: str) -> str | None:
    """A code as a spreadsheet leaves it that takes it for a number: 007 becomes 7."""
    match = re.fullmatch(r"([0-9]+)(?:[.,]0)?", name)
    return match[1].lstrip("0") if match else None


class Names:
    """The names in one key column of a table, in the order of their first appearance."""

    def __init__(self, index: str, table: Table, exact: bool) -> None:
        self.index, self.table = index, table
        self._spelling = str if exact else fold
        self._position: dict[str, int] = {}
        self._by_number: dict[str | None, list[int]] = {}
        self._suggestions = 0
        names: list[str] = []
        for text in dict.fromkeys(text_of(row.cells[table.keys[index]]) for row in table.rows):
            if self._position.setdefault(self._spelling(text), len(names)) == len(names):
                self._by_number.setdefault(_number(fold(text)), []).append(len(names))
                names.append(text if exact else tidy(text))
        self._by_number.pop(None, None)
        self.names = tuple(names)

    def locate(self, table: Table, problems: Problems) -> Ints:
        """The position of each row's name, or -1."""
        at = table.keys[self.index]
        found: dict[str, int] = {}
        positions = []
        valued = {column.at for column in table.columns}
        for row in table.rows:
            text = text_of(row.cells[at])
            if text not in found:
                matches = self._matches(text)
                if len(matches) != 1:
                    # A lone text, such as "Source: ERP", is a footer.
                    if len(row.cells) == 1 and valued and not valued & row.cells.keys():
                        positions.append(-1)
                        continue
                    kind = f"{table.name} {self.index}"
                    problems.add(table.place(row, at), self._cause(text, matches), kind)
                found[text] = matches[0] if len(matches) == 1 else -1
            positions.append(found[text])
        return np.array(positions, dtype=np.int64)

    def _matches(self, text: str) -> list[int]:
        position = self._position.get(self._spelling(text))
        return self._by_number.get(_number(fold(text)), []) if position is None else [position]

    def _cause(self, text: str, matches: list[int]) -> str:
        subject = f"{KEY_NAMES[self.index]} {quoted(text)}"
        if matches:
            rivals = " or ".join(quoted(self.names[match]) for match in matches[:3])
            return f"{subject} could be {rivals}; enter it as text"
        self._suggestions += 1
        hint = did_you_mean(text, self.names) if self._suggestions <= _MOST_SUGGESTIONS else ""
        return f"{subject} is not in {self.table.sheet.title}{hint}"
