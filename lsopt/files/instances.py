"""Reading an instance from any source, and writing it in the format that a file name asks for."""

import os
import re
from dataclasses import replace
from pathlib import Path

from lsopt.errors import InputError
from lsopt.files.bundled import bundled_names, bundled_path
from lsopt.files.dat.reader import parse_dat
from lsopt.files.generator import generate, parse_plant_name
from lsopt.files.mps.reader import is_mps, parse_mps
from lsopt.files.reading import Columns, Picks, Reading, reading
from lsopt.files.text import did_you_mean, read_text, unpacked_name
from lsopt.files.trigeiro import is_trigeiro, parse_trigeiro
from lsopt.plant.instance import Instance

_WORKBOOKS = (".xlsx", ".xlsm")
_READS = (
    "lsopt reads an .xlsx workbook, a folder of CSV tables, an AMPL .dat file, Trigeiro's format "
    "and lot-sizing models in .mps, each also as .gz"
)
_REFUSED = {
    **dict.fromkeys(
        (".xls", ".xlsb", ".ods", ".numbers"),
        "lsopt cannot read this kind of workbook; save it as .xlsx",
    ),
    **dict.fromkeys(
        (".csv", ".tsv"), "an instance is several CSV files; give the folder they are in"
    ),
    **dict.fromkeys(
        (".zip", ".tar", ".tgz", ".bz2", ".xz", ".7z"), f"unpack this archive first. {_READS}"
    ),
    **dict.fromkeys(
        (".lp", ".nl", ".mod", ".gms"), f"this is a solver's model, not a plant's data. {_READS}"
    ),
}
_DAT_STATEMENT = re.compile(r"(?:^|[;/])[^\S\n]*(?:set|param|include|load)[\s:]", re.M | re.I)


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
    is_name = isinstance(source, str)
    path = (is_name and bundled_path(str(source))) or Path(os.path.expanduser(source))
    spec = parse_plant_name(str(source)) if is_name else None
    if not spec and (not os.fspath(source) or not os.path.lexists(path)):
        raise InputError(_not_found(os.fspath(source), path))
    if not spec and (os.path.isdir(path) or _suffix(path) in _WORKBOOKS):
        from lsopt.files.sheets.reader import read_tables

        return read_tables(path, choices)
    instance = generate(spec) if spec else _read_text_file(path)
    if choices != Reading():
        cause = "period_length, pick and add_up are for workbooks and folders of CSV files"
        raise InputError(f"{source}: {cause}")
    return instance


def write(instance: Instance, dest: str | os.PathLike[str]) -> None:
    """Write a .dat file, an .xlsx workbook or, for a name with no suffix, a folder of CSV files."""
    path = Path(os.path.expanduser(dest))
    suffix = path.suffix.lower()
    if suffix == ".dat":
        from lsopt.files.dat.writer import write_dat

        write_dat(instance, path)
    elif suffix == ".xlsx":
        from lsopt.files.sheets.writing.writers import write_workbook

        write_workbook(instance, path)
    elif not suffix or os.path.isdir(path) or os.fspath(dest).endswith(("/", os.sep)):
        from lsopt.files.sheets.writing.writers import write_csv_folder

        write_csv_folder(instance, path)
    else:
        raise InputError(
            f"cannot write {path}: end the name with .dat or .xlsx, "
            "or with / for a folder of CSV files"
        )


def _suffix(path: Path) -> str:
    return unpacked_name(path).suffix.lower()


def _read_text_file(path: Path) -> Instance:
    if cause := _REFUSED.get(_suffix(path)):
        raise InputError(f"{path}: {cause}")
    # By content, because Trigeiro's files end in .DAT or in nothing.
    text = read_text(path)
    if _suffix(path) == ".mps" or is_mps(text):
        instance = parse_mps(text, str(path))
    elif is_trigeiro(text):
        try:
            instance = parse_trigeiro(text, str(path))
        except InputError as error:
            raise InputError(f"{error}\nIt starts like one of Trigeiro's files. {_READS}") from None
    elif _DAT_STATEMENT.search(text) or not text.strip():
        instance = parse_dat(text, str(path))
    else:
        raise InputError(f"{path}: the layout of this file is unknown. {_READS}")
    return replace(instance, name=unpacked_name(path).stem)


def _not_found(source: str, path: Path) -> str:
    problem = f"instance {source!r}: no such file or bundled instance"
    if source.startswith(("plant-", "factory-")) and not path.suffix[1:].isalpha():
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
