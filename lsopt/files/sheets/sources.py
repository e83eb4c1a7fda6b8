"""The sheets of a workbook or the files of a folder, and which table each of them is."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from lsopt.errors import InputError
from lsopt.files.sheets.csv_grid import read_csv_sheet
from lsopt.files.sheets.grid import Sheet
from lsopt.files.sheets.headings import is_remark, misspelt_table, table_meaning, words
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.xlsx_grid import read_xlsx_sheet
from lsopt.files.sheets.xlsx_package import open_package
from lsopt.plant import limits

TO_IGNORE = "start its name with # to have it ignored"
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
        yield [Source(file.stem, file.name, partial(read_csv_sheet, file)) for file in files]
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
            if file.suffix.lower() in _TEXT_SUFFIXES and file.name[0] not in ".~" and file.is_file()
        )
    except OSError as error:
        raise InputError(f"cannot read {folder}: {error.strerror}") from None


def assign(sources: list[Source], problems: Problems) -> tuple[dict[str, Source], list[Source]]:
    """The source of each table, and the other sources that may yet hold data."""
    claims: dict[str, list[Source]] = {}
    for source in sources:
        claims.setdefault(table_meaning(source.name), []).append(source)
    unknown = claims.pop("", [])
    tables, others = {}, []
    for table, rivals in claims.items():
        best = [source for source in rivals if words(source.name) == words(table)] or rivals
        if len(best) > 1:
            cause = f"this and {best[0].title} both are the {table} table; keep one"
            problems.add(best[1].title, cause)
        tables[table] = best[0]
        others += [source for source in rivals if source not in best]
    for source in unknown:
        if is_remark(source.name):
            continue
        meant = misspelt_table(source.name)
        if meant and meant not in tables:
            problems.add(source.title, f"unknown table; rename it {meant}, or {TO_IGNORE}")
        else:
            others.append(source)
    return tables, others
