"""Rows with the same keys: lines to add up, or a mistake."""

from __future__ import annotations

import numpy as np

from lsopt.arrays import Bools, Ints
from lsopt.files.sheets.cells.grid import Row, text_of
from lsopt.files.sheets.problems import Problems, key_text, listing, quoted
from lsopt.files.sheets.tables.table import KEY_NAMES, Table, adds_up
from lsopt.files.sheets.wording.spelling import fold

Keys = dict[str, Ints]  # for each key of a table: the position that each row names, or below 0


def usable_rows(table: Table, keys: Keys, problems: Problems) -> Bools:
    """The rows whose keys are known, without those that repeat another by mistake."""
    codes = np.zeros(len(table.rows), dtype=np.int64)
    usable = np.ones(len(table.rows), dtype=bool)
    for positions in keys.values():
        codes = codes * (positions.max(initial=0) + 2) + np.maximum(positions, -1) + 1
        usable &= positions >= 0
    _, group, sizes = np.unique(codes, return_inverse=True, return_counts=True)
    groups: dict[int, list[int]] = {}
    for i in np.flatnonzero(usable & (sizes[group] > 1)).tolist():
        groups.setdefault(int(group[i]), []).append(i)
    judge = _Judge(table, problems)
    for members in groups.values():
        usable[members] = judge.accepts([table.rows[i] for i in members])
    if groups:
        lines = table.name_rows([table.rows[i] for members in groups.values() for i in members])
        same = listing(KEY_NAMES[index] for index in table.keys)
        problems.note(table.sheet.title, f"added up {lines} by {same}")
    judge.note_mixtures()
    return usable


class _Judge:
    def __init__(self, table: Table, problems: Problems) -> None:
        self.table, self.problems = table, problems
        self.sites = table.roles("site")
        self.can_add = any(adds_up(column.parameter) for column in table.columns)
        numbering = ("order", "line", "document") if table.holds_orders else ("line",)
        self.has_lines = self.can_add and (
            table.is_bucketed
            or any(column.at in table.summed for column in table.columns)
            or bool(table.holds_lines and table.roles(*numbering))
        )
        self.is_reported = False

    def accepts(self, rows: list[Row]) -> list[bool]:
        seen: dict[tuple[str, ...], Row] = {}
        verdicts = []
        for row in rows:
            earlier = seen.setdefault(tuple(_text(row, at) for at in self.table.summed), row)
            if sites := _differing(self.sites, rows[0], row):
                self._ask(sites[0], rows[0], row)
            elif earlier is not row and not self.has_lines:
                self._refuse(earlier, row)
            verdicts.append(not sites and (earlier is row or self.has_lines))
        return verdicts

    def _refuse(self, earlier: Row, row: Row) -> None:
        table = self.table
        if differing := _differing(table.spare_columns(), earlier, row):
            self._ask(differing[0], earlier, row)
            return
        cause = f"{self._clash(earlier, row)}; keep one"
        if self.can_add and table.holds_lines and not table.period_columns:
            at = next(column.at for column in table.columns if adds_up(column.parameter))
            cause += f", or add them up with {key_text('add_up', [table.heading(at)])}"
        self.problems.add(
            table.place(row, min(table.keys.values())), cause, f"{table.name} repeats"
        )

    def _ask(self, at: int, earlier: Row, row: Row) -> None:
        """One message stands for all the rows of the table."""
        if self.is_reported:
            return
        self.is_reported = True
        heading = self.table.heading(at)
        first, second = (text_of(each.cells.get(at)).strip() for each in (earlier, row))
        ways = [f"add them up with {key_text('add_up', [heading])}"] * self.can_add
        ways.append(f"pick one with {key_text('pick', [f'{heading}:{first or second}'])}")
        cause = (
            f"{self._clash(earlier, row)}; the rows differ in the column {quoted(heading)} "
            f"({quoted(first)} and {quoted(second)}): {', or '.join(ways)}"
        )
        self.problems.add(self.table.place(row, at), cause)

    def _clash(self, earlier: Row, row: Row) -> str:
        table = self.table
        what = ", ".join(
            f"{KEY_NAMES[index]} {quoted(text_of(row.cells[at]))}"
            for index, at in sorted(table.keys.items(), key=lambda item: item[1])
        )
        place = table.place(earlier, min(table.keys.values()))
        return f"{what} is also in {place.removeprefix(table.sheet.title + ', ')}"

    def note_mixtures(self) -> None:
        for at in (*self.sites, *sorted(self.table.summed)):
            values = self.table.texts(at)
            if len(values) > 1 and all(at != column.at for column in self.table.columns):
                what = (
                    f"{listing(map(quoted, values))} of the column {quoted(self.table.heading(at))}"
                )
                self.problems.note(self.table.sheet.title, f"{what} are planned as one")


def _text(row: Row, at: int) -> str:
    return fold(text_of(row.cells.get(at)))


def _differing(columns: list[int], first: Row, second: Row) -> list[int]:
    return [at for at in columns if _text(first, at) != _text(second, at)]
