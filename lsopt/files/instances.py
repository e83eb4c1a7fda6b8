"""Reading an instance from any source, and writing it in the format that a file name asks for."""

import os
from dataclasses import replace
from pathlib import Path

from lsopt.errors import InputError
from lsopt.files.bundled import bundled_names, bundled_path
from lsopt.files.dat.reader import parse_dat
from lsopt.files.dat.writer import write_dat
from lsopt.files.generator import generate, parse_plant_name
from lsopt.files.mps.reader import is_mps, parse_mps
from lsopt.files.reading import Columns, Picks, reading
from lsopt.files.text import did_you_mean, read_text
from lsopt.files.trigeiro import is_trigeiro, parse_trigeiro
from lsopt.plant.instance import Instance

_WORKBOOKS = (".xlsx", ".xlsm")
_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")


def read(
    source: str | os.PathLike[str],
    *,
    period_length: str | None = None,
    pick: Picks = None,
    add_up: Columns = None,
) -> Instance:
    """Read a bundled instance, a synthetic plant, a file or a folder of CSV files.

    A string that names a bundled instance or a plant means that one in any working folder;
    write `./pp08a` for a file of the same name.

    The keywords are for tables. `period_length` is day, week or month; `pick="Site:North"` reads
    only those rows, and `add_up="Site"` adds up the rows that differ in that column.
    """
    choices = reading(period_length, pick, add_up)
    if isinstance(source, str):
        if bundled := bundled_path(source):
            return _read_text_file(bundled)
        if spec := parse_plant_name(source):
            return generate(spec)
    path = Path(os.path.expanduser(source))
    if not os.fspath(source) or not os.path.lexists(path):
        raise InputError(_not_found(os.fspath(source), path))
    if os.path.isdir(path) or path.suffix.lower() in _WORKBOOKS:
        from lsopt.files.sheets import read_tables

        return read_tables(path, choices)
    if path.suffix.lower() in _OTHER_SPREADSHEETS:
        raise InputError(f"{path}: lsopt cannot read this kind of workbook; save it as .xlsx")
    if path.suffix.lower() in (".csv", ".tsv"):
        raise InputError(f"{path}: an instance is several CSV files; give the folder they are in")
    return _read_text_file(path)


def write(instance: Instance, dest: str | os.PathLike[str]) -> None:
    """Write a .dat file, an .xlsx workbook or, for a name with no suffix, a folder of CSV files."""
    path = Path(os.path.expanduser(dest))
    suffix = path.suffix.lower()
    if suffix == ".dat":
        write_dat(instance, path)
    elif suffix == ".xlsx":
        from lsopt.files.sheets import write_workbook

        write_workbook(instance, path)
    elif not suffix or os.path.isdir(path) or os.fspath(dest).endswith(("/", os.sep)):
        from lsopt.files.sheets import write_csv_folder

        write_csv_folder(instance, path)
    else:
        raise InputError(
            f"cannot write {path}: end the name with .dat or .xlsx, "
            "or with / for a folder of CSV files"
        )


def _read_text_file(path: Path) -> Instance:
    # By content, because Trigeiro's files end in .DAT or in nothing.
    text = read_text(path)
    if path.suffix.lower() == ".mps" or is_mps(text):
        parse = parse_mps
    else:
        parse = parse_trigeiro if is_trigeiro(text) else parse_dat
    return replace(parse(text, str(path)), name=path.stem)


def _not_found(source: str, path: Path) -> str:
    problem = f"instance {source!r}: no such file or bundled instance"
    if source.startswith("plant-") and not path.suffix[1:].isalpha():
        return (
            f"{problem}; a synthetic plant is plant-PRODUCTS-MACHINES-PERIODS-SEED, "
            "then any of -load0.97, -no-backlog and -overtime in this order"
        )
    try:
        beside = [str(path.parent / name) for name in sorted(os.listdir(path.parent))]
    except (OSError, ValueError):
        beside = []
    hint = did_you_mean(source, [*bundled_names(), *beside])
    return problem + (hint or f"; the bundled ones are {', '.join(bundled_names())}")
