"""A CSV file as a sheet, whatever its encoding and separator."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path

from lsopt.errors import InputError
from lsopt.files.sheets.cells.formula_guard import unprotect
from lsopt.files.sheets.cells.grid import Cell, Row, Sheet, check_cell_count
from lsopt.files.text import read_text

_SEPARATORS = "\t;,|"  # the first wins a tie, as commas also occur inside numbers
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_QUOTED_FIELD = re.compile(r'(?<![^\t;,|\n ])(?:"[^"]*")+')
_TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how exports keep leading zeros from Excel


def read_csv_sheet(path: Path, most_rows: int | None = None) -> Sheet:
    """The filled cells, trimmed and with the guard of `protect` removed."""
    text = read_text(path) + "\n"
    declared = _SEPARATOR_LINE.match(text)
    separator = declared[1] if declared else _guess_separator(text[:65536])
    sheet = Sheet(path.name, separator=separator)
    lines = io.StringIO(text[declared.end() :] if declared else text)
    records = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = count = 0
    try:
        for number, fields in enumerate(islice(records, most_rows), 2 if declared else 1):
            cells: dict[int, Cell] = {
                at: _unguarded(value) if value[0] in "='" else value
                for at, raw in enumerate(fields)
                if (value := raw.strip())
            }
            if cells:
                sheet.rows.append(Row(number, cells, len(fields)))
                count += len(cells)
                check_cell_count(path.name, count)
            if _swallows_rows(fields, separator):
                raise InputError(f"{path}, row {number}: a quotation mark is not closed")
    except csv.Error as error:
        raise InputError(f"{path}, row {number + 1}: not readable as CSV ({error})") from None
    return sheet


def _unguarded(value: str) -> Cell:
    if value[0] == "=" and (match := _TEXT_FORMULA.fullmatch(value)):
        return match[1]
    return unprotect(value) if value[0] == "'" else value


def _swallows_rows(fields: list[str], separator: str) -> bool:
    """An open quotation mark takes the rest of the file, with its last line end, as one field."""
    return bool(fields) and fields[-1].endswith("\n") and separator in fields[-1].partition("\n")[2]


def _guess_separator(sample: str) -> str:
    lines = _QUOTED_FIELD.sub("", sample).split("\n")[:200]

    def regularity(separator: str) -> tuple[int, int]:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return max(counts.values(), default=0), counts.total()

    best = max(_SEPARATORS, key=regularity)
    return best if regularity(best)[0] else ","
