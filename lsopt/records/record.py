"""Reading run folders. Every later release must go on opening format 1."""

import csv
import json
import os
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from lsopt.errors import InputError
from lsopt.plant.result import Step

FORMAT_VERSION = 1
RESULT_FILE = "result.json"
PLAN_FILE = "plan.csv"
TRACE_FILE = "trace.csv"
WORKBOOK_FILE = "plan.xlsx"
REPORT_FILE = "report.html"
CONFIG_FOLDER = ".hydra"
INPUTS_FOLDER = "lsopt-inputs"  # no folder of a user has this name, so a new run may empty it

# How a run ended. The folder of a killed run still says UNFINISHED.
FINISHED, INTERRUPTED, FAILED, UNFINISHED = "finished", "interrupted", "failed", "unfinished"


@dataclass(frozen=True)
class Record:
    """The fields of a run's result.json. What is unknown is None or empty."""

    folder: Path
    format_version: int = FORMAT_VERSION
    instance: str | None = None
    algo: str | None = None
    solver: str | None = None
    seed: int | None = None
    status: str = "no_plan"
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    costs: dict[str, float] | None = None
    iterations: int = 0
    seconds: float | None = None
    state: str = FINISHED
    error: str | None = None
    reasons: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    counters: dict[str, int] = field(default_factory=dict)
    first_plan_seconds: float | None = None
    peak_memory_mb: float | None = None
    work: dict[str, Any] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    instance_checksum: str | None = None
    inputs: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    hardware: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def trace(self) -> list[Step]:
        path = self.folder / TRACE_FILE
        if not path.is_file():
            return []
        try:
            lines = path.read_text(encoding="utf-8-sig").splitlines(keepends=True)
            if lines and self.state == UNFINISHED and not lines[-1].endswith("\n"):
                lines.pop()  # a kill cut this row short
            return [_step(row) for row in csv.DictReader(lines)]
        except (OSError, ValueError, KeyError, TypeError, csv.Error) as error:
            raise InputError(f"{path}: not a readable trace ({error})") from None


def find_runs(folder: str | os.PathLike[str]) -> list[Path]:
    """Every run folder at or below `folder`, failed and unfinished ones too."""
    if not os.path.isdir(folder):
        raise InputError(f"{folder}: no such folder")
    runs = []
    for parent, folders, files in os.walk(folder):
        if RESULT_FILE in files:
            runs.append(Path(parent))
        folders[:] = [name for name in folders if not name.startswith(".")]
    return sorted(runs)


def read_record(folder: str | os.PathLike[str]) -> Record:
    path = Path(folder) / RESULT_FILE
    try:
        stored = json.loads(path.read_text(encoding="utf-8-sig"))
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{folder}: not a run's folder (it has no {RESULT_FILE})") from None
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: cannot be read ({error})") from None
    if not isinstance(stored, dict) or not isinstance(stored.get("format_version"), int):
        raise InputError(f"{path}: not a result of lsopt (it has no format_version)")
    if stored["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path}: format {stored['format_version']} needs a newer lsopt")
    known = {
        entry.name: stored[entry.name]
        for entry in fields(Record)
        if entry.name != "folder" and stored.get(entry.name) is not None
    }
    for name, value in known.items():
        if not isinstance(value, _json_type(name)):
            raise InputError(f"{path}: {name} cannot be {value!r:.40}")
    return Record(Path(folder), **known)


def _json_type(name: str) -> type | tuple[type, ...]:
    if name in ("instance", "algo", "solver", "status", "state", "error", "instance_checksum"):
        return str
    if name in ("costs", "counters", "work", "settings", "inputs", "versions", "hardware"):
        return dict
    return list if name in ("reasons", "notes") else (int, float)


def _step(row: dict[str, str]) -> Step:
    current, best, bound = (
        float(row[name]) if row.get(name) else None for name in ("current", "best", "bound")
    )
    return Step(int(row["iteration"]), float(row["seconds"]), current, best, row["move"], bound)
