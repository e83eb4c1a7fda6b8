"""A summary as terminal text, CSV, Markdown or LaTeX, each with its own escapes."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable

from lsopt.files.sheets.cells.formula_guard import protect
from lsopt.summaries.table import Column, Table

_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After the line break that ends a row, these two would be read as its arguments.
        "[": "{[}",
        "*": "{*}",
    }
)


def as_text(table: Table) -> str:
    header, *rows = _aligned(table, printable)
    rule = ["-" * _width(title) for title in header]
    lines = ["  ".join(row).rstrip() for row in (header, rule, *rows)]
    return "\n".join([*lines, *(["", *map(printable, table.notes)] if table.notes else []), ""])


def as_csv(table: Table) -> str:
    text = io.StringIO()
    columns = [
        [protect(cell) if isinstance(cell, str) else cell for cell in (column.key, *column.values)]
        for column in table.columns
    ]
    csv.writer(text).writerows(zip(*columns, strict=True))
    return text.getvalue().replace("\r\n", "\n")


def as_markdown(table: Table) -> str:
    header, *rows = _aligned(table, _markdown)
    rule = [
        "-" * max(_width(title) - 1, 2) + ("-" if column.decimals is None else ":")
        for title, column in zip(header, table.columns, strict=True)
    ]
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))


def as_latex(table: Table) -> str:
    cells = _aligned(table, lambda text: printable(text).translate(_LATEX))
    header, *rows = (" & ".join(row) + r" \\" for row in cells)
    alignment = "".join("l" if column.decimals is None else "r" for column in table.columns)
    lines = [r"\hline", header, r"\hline", *rows, r"\hline"]
    return "\n".join([rf"\begin{{tabular}}{{{alignment}}}", *lines, r"\end{tabular}", ""])


FORMATS = {"text": as_text, "csv": as_csv, "markdown": as_markdown, "latex": as_latex}


def printable(text: str) -> str:
    """Line breaks and terminal codes in a name become visible escapes."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", printable(text))


def _aligned(table: Table, escape: Callable[[str], str]) -> list[tuple[str, ...]]:
    """The header and the rows, padded so that text is flush left and numbers flush right."""
    columns = []
    for column in table.columns:
        cells = [escape(text) for text in (column.title, *_shown(column))]
        gaps = [" " * (max(map(_width, cells)) - _width(cell)) for cell in cells]
        pairs = (cells, gaps) if column.decimals is None else (gaps, cells)
        columns.append([left + right for left, right in zip(*pairs, strict=True)])
    return list(zip(*columns, strict=True))


def _shown(column: Column) -> list[str]:
    def show(value: str | float | None) -> str:
        if value is None or isinstance(value, str):
            return value or "-"
        return f"{round(value, column.decimals) + 0.0:.{column.decimals}f}"

    return [show(value) for value in column.values]


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(unicodedata.combining(c) > 0 for c in text)
