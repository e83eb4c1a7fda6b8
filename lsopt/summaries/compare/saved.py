"""A run as its folder keeps it. Only data is read: a record's model file is never run."""

from dataclasses import dataclass
from pathlib import Path

from lsopt.errors import InputError
from lsopt.files.bundled import bundled_path
from lsopt.files.instances import read
from lsopt.files.plans.reader import read_plan
from lsopt.plant.instance import Instance
from lsopt.records.inputs import is_plant, is_within
from lsopt.records.record import FINISHED, PLAN_FILE, RESULT_FILE, Record, read_record
from lsopt.report.figures import amount
from lsopt.report.view import View
from lsopt.rules.verifier import verify_standard


@dataclass(frozen=True)
class SavedRun:
    record: Record
    planned: View | None  # None if the folder lacks the plan or the data
    notes: list[str]


def open_run(folder: Path, letter: str) -> SavedRun:
    record = read_record(folder)
    if not all(isinstance(cost, int | float) for cost in (record.costs or {}).values()):
        raise InputError(f"{folder / RESULT_FILE}: its costs are not numbers")
    notes = [] if record.state == FINISHED else [f"Run {letter} is {record.state}."]
    if record.objective is None:
        why = record.error or " ".join(map(str, record.reasons[:3]))
        return SavedRun(record, None, [*notes, f"{letter} has no plan. {why}".strip()])
    instance = _instance(record)
    if instance is None or not (folder / PLAN_FILE).is_file():
        lack = "a copy of its data" if instance is None else PLAN_FILE
        return SavedRun(
            record, None, [*notes, f"{letter} lacks {lack}, so only costs are compared."]
        )
    if record.instance_checksum not in (None, instance.checksum()):
        notes.append(f"The data of {letter} has changed since the run.")
    plan = read_plan(instance, folder / PLAN_FILE)
    then = sum(cost for part, cost in (record.costs or {}).items() if part != "extension")
    now = verify_standard(instance, plan).objective
    if abs(now - then) > 1e-6 * (1 + abs(then)):
        notes.append(
            f"The {PLAN_FILE} of {letter} now costs {amount(now)}, not {amount(then)}. "
            "The costs below are the recorded ones; the rest follows the file."
        )
    return SavedRun(record, View(instance, plan), notes)


def _instance(record: Record) -> Instance | None:
    files = record.inputs.get("files")
    copy = files.get("instance") if isinstance(files, dict) else None
    if copy is None:
        name = record.instance or ""
        return read(name) if bundled_path(name) or is_plant(name) else None
    path = record.folder / str(copy)
    if not is_within(path, record.folder):
        raise InputError(f"{record.folder / RESULT_FILE}: {copy} is outside the record")
    return read(path) if path.exists() else None
