"""One sheet of plan.xlsx, written row by row. Text is always stored as text."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from lsopt.arrays import Floats
from lsopt.report.figures import decimals_for

MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384
HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F", "valign": "vcenter"}
NOTE = {"italic": True, "font_color": "#5B6675", "valign": "vcenter"}
READ_ONLY = "For reading only: edit the Production sheet. These figures do not follow your edits."


class Sheet:
    def __init__(self, book: Any, name: str) -> None:
        self.cells = book.add_worksheet(name)
        self.style = book.add_format
        self.row = 0
        self.cells.set_landscape()
        self.cells.fit_to_pages(1, 0)

    def has_room(self, rows: int, columns: int) -> bool:
        """Says so on the sheet if there is none, because xlsxwriter would drop cells silently."""
        fits = rows + 2 <= MAX_ROWS and columns <= MAX_COLUMNS
        if not fits:
            self.note("This table is too large for a worksheet. The whole plan is in plan.csv.")
        return fits

    def note(self, text: str) -> None:
        self.text(0, text, self.style(NOTE))
        self.row += 1

    def header(self, names: Sequence[str], numbers: Sequence[str], frozen_columns: int = 0) -> None:
        """Titles of the columns of names, and then of the columns of numbers."""
        left, right = self.style(HEADER), self.style({**HEADER, "align": "right"})
        self.cells.set_row(self.row, 22)
        for column, title in enumerate([*names, *numbers]):
            self.text(column, title, left if column < len(names) else right)
        self.cells.repeat_rows(self.row)
        self.row += 1
        self.cells.freeze_panes(self.row, frozen_columns)

    def add(self, names: Sequence[str], numbers: Iterable[float | None], style: Any = None) -> None:
        for column, name in enumerate(names):
            self.text(column, name)
        write, row = self.cells.write_number, self.row
        for column, number in enumerate(numbers, len(names)):
            if number is not None:
                write(row, column, number, style)
        self.row += 1

    def text(self, column: int, text: str, style: Any = None) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # xlsxwriter would copy such a string into the file as XML; its halves are escaped.
            pieces = [text[:1], self.style(), text[1:], *([style] if style else [])]
            self.cells.write_rich_string(self.row, column, *pieces)
        else:
            self.cells.write_string(self.row, column, text, style)


def width_for(texts: Iterable[str], least: int = 12) -> int:
    return min(max(least, max(map(len, texts), default=0) + 3), 50)


def number_format(values: Floats) -> str:
    """Thousands separators, and decimals only if the values have them."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if (np.abs(sizes - sizes.round()) < 1e-6).all():
        return "#,##0"
    return f"#,##0.{'0' * decimals_for(float(np.median(sizes)))}".rstrip(".")
