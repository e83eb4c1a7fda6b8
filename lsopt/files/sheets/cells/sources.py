"""The sheets of a workbook or the files of a folder."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from lsopt.errors import InputError
from lsopt.files.sheets.cells.csv_sheet import read_csv_sheet
from lsopt.files.sheets.cells.grid import Sheet
from lsopt.files.sheets.cells.xlsx_package import open_package
from lsopt.files.sheets.cells.xlsx_sheet import read_xlsx_sheet
from lsopt.files.sheets.problems import quoted
from lsopt.files.text import unpacked_name
from lsopt.plant import limits

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


class Source(NamedTuple):
    name: str
    title: str
    load: Callable[..., Sheet]  # takes the most rows to read, if not all


@contextmanager
def open_sources(path: Path) -> Iterator[list[Source]]:
    if path.is_dir():
        files = table_files(path)
        if sum(file.stat().st_size for file in files) > limits.MAX_FILE_BYTES:
            raise InputError(
                f"{path}: the files are too large: the limit is {limits.MAX_FILE_BYTES:,} bytes"
            )
        yield [
            Source(unpacked_name(file).stem, file.name, partial(read_csv_sheet, file))
            for file in files
        ]
        return
    with open_package(path) as package:
        yield [
            Source(name, f"sheet {quoted(name)}", partial(read_xlsx_sheet, package, name))
            for name in package.sheet_parts
        ]


def table_files(folder: Path) -> list[Path]:
    """The files that could be tables, without the hidden and lock files that programs leave."""
    try:
        return sorted(
            file
            for file in folder.iterdir()
            if unpacked_name(file).suffix.lower() in _TEXT_SUFFIXES
            and file.name[0] not in ".~"
            and file.is_file()
        )
    except OSError as error:
        raise InputError(f"cannot read {folder}: {error.strerror}") from None
