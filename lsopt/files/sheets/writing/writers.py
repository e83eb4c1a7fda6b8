"""Writing an instance as a workbook or as a folder of CSV files."""

from __future__ import annotations

import os
import re
import tempfile
from datetime import datetime
from pathlib import Path
from typing import Any

from lsopt.atomic import replacing
from lsopt.errors import InputError
from lsopt.files.sheets.cells.formula_guard import protect
from lsopt.files.sheets.cells.grid import MAX_CELLS
from lsopt.files.sheets.cells.sources import table_files
from lsopt.files.sheets.problems import quoted
from lsopt.files.sheets.tables.table import LISTS
from lsopt.files.sheets.wording.headings import table_meaning
from lsopt.files.sheets.wording.vocabulary import SETTINGS
from lsopt.files.sheets.writing.template import Line, Page, pages
from lsopt.files.text import unpacked_name
from lsopt.plant.instance import Instance
from lsopt.rules.catalogue import PARAMETERS

_MOST_ROWS = 1_048_576
_LONGEST_TEXT = 32_767
_NOTES = {name: parameter.note for name, parameter in PARAMETERS.items() if parameter.note}


class _AllDigits(float):
    """XlsxWriter formats numbers with 16 digits, and some floats need 17."""

    def __format__(self, _: str) -> str:
        return _digits(self)


def _digits(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def write_workbook(instance: Instance, path: str | os.PathLike[str]) -> None:
    import xlsxwriter
    from xlsxwriter.exceptions import XlsxFileError

    tables = _checked_pages(instance, path, _MOST_ROWS, r"[\ud800-\udfff]")
    with replacing(path) as temporary:
        book = xlsxwriter.Workbook(temporary, {"in_memory": True})
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same data, the same bytes
        for page in tables:
            _write_sheet(book, page)
        try:
            book.close()
        except XlsxFileError as error:
            raise InputError(f"cannot write {path}: {error}") from None


def _write_sheet(book: Any, page: Page) -> None:
    sheet = book.add_worksheet(page.name)
    text = book.add_format({"num_format": "@"})  # keeps the zeros of a code that is typed later
    heading = {"bold": True, "bg_color": "#DDE6F0", "bottom": 1, "num_format": "@"}
    left, right = book.add_format(heading), book.add_format({**heading, "align": "right"})
    for column, title in enumerate(map(str, page.lines[0])):
        is_key = column < page.keys
        longest = max(len(str(line[column])) for line in page.lines) if is_key else len(title)
        sheet.set_column(column, column, min(max(longest + 3, 10), 45), text if is_key else None)
        _write_text(sheet, (0, column), title, left if is_key else right)
        if title in _NOTES:
            tip = {"validate": "any", "input_message": _NOTES[title]}
            sheet.data_validation(0, column, 0, column, tip)
    sheet.freeze_panes(1, page.keys)
    sheet.ignore_errors({"number_stored_as_text": "A1:C1048576 D1:XFD1"})
    for row, line in enumerate(page.lines[1:], 1):
        for column, value in enumerate(line):
            if isinstance(value, str):
                _write_text(sheet, (row, column), value, text)
            elif value is not None:
                sheet.write_number(row, column, _AllDigits(value))


def _write_text(sheet: Any, cell: tuple[int, int], text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for markup of its own.
        sheet.write_rich_string(*cell, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(*cell, text, style)


def write_csv_folder(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write a file a table. Those of an earlier conversion are replaced; other files stay."""
    folder = Path(path)
    tables = _checked_pages(instance, path, MAX_CELLS, r"[\r\0\ud800-\udfff]")
    earlier = _earlier_tables(folder)
    try:
        home = folder if folder.is_dir() else folder.absolute().parent
        home.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".part-", dir=home) as scratch:
            staged = Path(scratch, "tables")
            staged.mkdir()
            for page in tables:
                content = "".join(map(_csv_line, page.lines))
                # Excel takes a file for UTF-8 only if it has a byte-order mark.
                (staged / f"{page.name}.csv").write_bytes(content.encode("utf-8-sig"))
            _move_in(staged, folder, earlier)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _earlier_tables(folder: Path) -> list[Path]:
    if not folder.is_dir():
        if folder.exists():
            raise InputError(f"cannot write {folder}: it is a file, not a folder")
        return []
    ours = {f"{name}.csv" for name in (*LISTS, *PARAMETERS, SETTINGS)}
    stems = {file: unpacked_name(file).stem for file in table_files(folder)}
    files = [
        f for f, stem in stems.items() if table_meaning(stem) or table_meaning(stem, loosely=True)
    ]
    for file in files:
        if file.name not in ours:
            cause = f"{file.name} would be read with the new tables; choose an empty folder"
            raise InputError(f"cannot write {folder}: {cause}")
    return files


def _move_in(staged: Path, folder: Path, earlier: list[Path]) -> None:
    if not folder.is_dir():
        staged.rename(folder)
        return
    written = {file.replace(folder / file.name) for file in sorted(staged.iterdir())}
    for file in set(earlier) - written:
        file.unlink()


def _csv_line(line: Line) -> str:
    return ",".join(map(_csv_field, line)) + "\r\n"


def _csv_field(value: str | float | None) -> str:
    if not isinstance(value, str):
        return "" if value is None else _digits(value)
    # Every separator is quoted, as a spreadsheet may split at another than the comma.
    cell = protect(value)
    return '"' + cell.replace('"', '""') + '"' if re.search(r'[",;|\t\n]', cell) else cell


def _checked_pages(
    instance: Instance, path: str | os.PathLike[str], most_rows: int, forbidden: str
) -> list[Page]:
    for name in (name for index in "pmtfr" for name in instance.members(index)):
        if not 0 < len(name) <= _LONGEST_TEXT or re.search(forbidden, name):
            raise InputError(f"cannot write {path}: a cell cannot hold the name {quoted(name)}")
    tables = pages(instance)
    for page in tables:
        if len(page.lines) > most_rows or len(page.lines) * len(page.lines[0]) > MAX_CELLS:
            raise InputError(f"cannot write {path}: {page.name} is too large for a table; use .dat")
    return tables
