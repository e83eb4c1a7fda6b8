"""Fitting the table of an earlier plan to today's instance, by period label and by name."""

from collections import Counter
from collections.abc import Collection
from copy import deepcopy
from dataclasses import replace
from functools import cache

from lsopt.files.plans.table import Table
from lsopt.files.plans.table_names import Names, Periods, Steps, count_in
from lsopt.files.sheets.cells.grid import Cell, Row, Sheet, text_of
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.wording.headings import total_likeness
from lsopt.files.sheets.wording.period_labels import meanings
from lsopt.plant.instance import Instance

_TITLES = ("product", "machine", "period", "period label", "quantity", "setup", "step")
_MOST_NAMES = 5
PAST, OUTSIDE = "periods that are past", "periods outside this horizon"


class Matcher:
    """Rewrites a table's periods and takes out the rows that no longer apply.

    Whatever else is wrong with a row is left for the strict reader to say.
    """

    def __init__(self, instance: Instance, source: str, numbers_are_labels: bool = False) -> None:
        self._instance, self._source = instance, source
        self._numbers_are_labels = numbers_are_labels
        self._names = {
            "product": cache(Names("product", instance.products).candidates),
            "machine": cache(Names("machine", instance.machines).candidates),
        }
        self._steps = Steps(instance)
        self._positions = cache(Periods(instance.periods).candidates)
        self.left_out: dict[str, Counter[str]] = {}  # by cause, the count of lots of each name
        self.by_position = False  # whether a plan's periods had only their numbers to go by

    def __call__(self, sheet: Sheet) -> Sheet:
        table = Table(sheet, _TITLES, Problems(self._source))
        rows = list(table.rows())
        periods = self._periods(table, rows)
        table.problems.raise_if_any()
        before = deepcopy(self.left_out)
        fitted = {row.number: self._fit(table, row, *periods[row.number]) for row in rows}
        if "machine" not in table.columns:  # lost sales, which the notes do not count as lots
            self.left_out = before
        kept = (fitted.get(row.number, row) for row in sheet.rows)
        return replace(sheet, rows=[row for row in kept if row is not None])

    def leave_out(self, cause: str, name: str) -> None:
        self.left_out.setdefault(cause, Counter())[name] += 1

    def notes(self) -> list[str]:
        return [
            f"The start plan no longer applies for {cause}: {listed(names)} "
            f"({names.total():,} lot{'s' * (names.total() != 1)} left out)."
            for cause, names in self.left_out.items()
        ]

    def _periods(self, table: Table, rows: list[Row]) -> dict[int, tuple[str, int | None]]:
        """By row, the period's name and its position from 0, which may lie outside the horizon."""
        stated = {row.number: self._stated(table, row) for row in rows}
        if not self._instance.has_period_labels and not any(
            self._positions(label) for _, label in stated.values()
        ):
            stated = {row: (count, "" if count else text) for row, (count, text) in stated.items()}
        labels = _labels_by_count(table, rows, stated)
        self.by_position |= not labels and any(count for count, _ in stated.values())
        places = {n: found[0] for n, label in labels.items() if (found := self._positions(label))}

        @cache
        def period(count: int, label: str) -> tuple[str, int | None]:
            label = label or labels.get(count, "")
            if found := self._positions(label):
                return label, found[0] if len(found) == 1 else None
            if not label:
                near = min(places, key=lambda known: abs(known - count), default=1)
                return str(count), places.get(near, 0) + count - near if count else None
            is_past = count < min(places) if count and places else self._is_earlier(label)
            return label, -1 if is_past else len(self._instance.periods)

        return {row: period(*pair) for row, pair in stated.items()}

    def _stated(self, table: Table, row: Row) -> tuple[int, str]:
        """A row's period as a count from 1 (or 0), and as a label (or nothing)."""
        period, label = (text_of(table.cell(row, title)) for title in ("period", "period label"))
        count = max(count_in(period), 0)
        if label and count and not meanings(label) and meanings(self._instance.periods[0]):
            return count, label if self._positions(label) else ""  # a spreadsheet has mangled it
        is_label = self._numbers_are_labels or not count
        if "period label" not in table.columns and count > len(self._instance.periods):
            is_label |= bool(self._positions(period))
        return count, label or (period if is_label else "")

    def _is_earlier(self, label: str) -> bool:
        firsts = meanings(self._instance.periods[0]).values()
        return any(a.kind == b.kind and a < b for a in meanings(label).values() for b in firsts)

    def _has_step(self, product: str, step: str) -> bool:
        try:
            for position in self._names["product"](product) if step else ():
                self._steps.position(position, 0, step)
        except ValueError:
            return False
        return True

    def _fit(self, table: Table, row: Row, period: str, position: int | None) -> Row | None:
        names = {kind: text_of(table.cell(row, kind)) for kind in self._names}
        if self.left_out and position is None and not any(names.values()):
            return None  # a sum of the rows above, which no longer adds up
        gone = [kind for kind, name in names.items() if name and not self._names[kind](name)]
        if any(total_likeness(names[kind]) == 2 for kind in gone):
            return row
        if position is not None and position not in range(len(self._instance.periods)):
            self.leave_out(PAST if position < 0 else OUTSIDE, period)
            return None
        if gone:
            self.leave_out(f"{gone[0]}s that are gone", names[gone[0]])
            return None
        if not self._has_step(names["product"], step := text_of(table.cell(row, "step"))):
            self.leave_out("steps that are gone", f"{names['product']}, step {step}")
            return None
        if position is None:
            return row
        label = self._instance.periods[position]
        values: dict[str, Cell] = {"period": float(position + 1), "period label": label}
        cells = {table.columns[key]: value for key, value in values.items() if key in table.columns}
        return row._replace(cells=row.cells | cells)


def _labels_by_count(
    table: Table, rows: list[Row], stated: dict[int, tuple[int, str]]
) -> dict[int, str]:
    """A planner who moves a lot may change its count or its label, and forget the other."""
    pairs = Counter(pair for pair in stated.values() if all(pair))
    labels = dict(pair for pair, _ in reversed(pairs.most_common()))
    counts = {label: count for (count, label), _ in reversed(pairs.most_common())}
    for row in rows:
        count, label = stated[row.number]
        if count and label and not (_same(labels[count], label) and counts[label] == count):
            cause = f"period {count} is not {quoted(label)}; change or clear one"
            table.problems.add(table.place(row), cause, "period")
    return labels


def _same(label: str, other: str) -> bool:
    return label == other or bool(Periods((label,)).candidates(other))


def listed(names: Collection[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(map(quoted, list(names)[:_MOST_NAMES])) + more
