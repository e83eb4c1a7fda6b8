"""Running a record again, to the same amount of work, and comparing what comes out."""

import math
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from lsopt.errors import InputError
from lsopt.files.plans.reader import read_plan
from lsopt.plant.plan import Plan
from lsopt.plant.result import Result, Step, Turn, Update, Work, apply_update
from lsopt.records.inputs import is_within, with_files
from lsopt.records.job import Job, settings_from_json, split_model
from lsopt.records.record import PLAN_FILE, RESULT_FILE, UNFINISHED, Record
from lsopt.records.run import Ready
from lsopt.runs.messages import Done, Order
from lsopt.runs.process import CLOSED, Worker, describe_exit


@dataclass(frozen=True)
class Replay:
    result: Result
    same_plan: bool
    first_different_step: int | None
    changes: list[str]  # of the data and the software, since the record was made
    error: str | None


def replay(record: Record) -> Replay:
    """Writes nothing. If the record holds a model file, this runs it."""
    order = _order(record)
    worker, result = Worker(), Result()
    ready, done = None, None
    try:
        worker.send(order)
        while done is None:
            message = worker.receive(timeout=0.1)
            if isinstance(message, Update):
                apply_update(result, message)
            elif isinstance(message, Ready):
                ready = message
            elif isinstance(message, Done):
                done = message
            elif message == CLOSED:
                done = Done(describe_exit(worker.end()))
    finally:
        worker.end()
    if ready is None or (done.bad_input and record.error is None):
        raise InputError(f"{record.folder}: cannot replay: {done.error}")
    return Replay(
        result,
        _same_plan(record, ready, result.plan),
        _first_different_step(record, result.trace),
        _changes(record, ready),
        done.error,
    )


def _order(record: Record) -> Order:
    where = record.folder / RESULT_FILE
    if record.instance is None or record.instance_checksum is None:
        raise InputError(f"{record.folder}: there is no search to replay; the run ended before it")
    try:
        files = {role: _own_file(record, p) for role, p in record.inputs.get("files", {}).items()}
        settings = with_files(settings_from_json(record.settings), files)
        work = _work(record.work, settings.threads)
        has_stray_model = split_model(settings.model)[0] is not None and "model" not in files
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
        raise InputError(f"{where}: its work, inputs or settings are damaged") from None
    if has_stray_model:
        raise InputError(f"{where}: the model {settings.model} is not among the record's files")
    source = files.get("instance", record.instance)
    job = Job(source, settings, Path(), files.get("start"), home=record.folder.absolute())
    return Order(job, source, time.monotonic(), replay=work)


def _work(stored: dict[str, Any], threads: int) -> Work:
    turns = tuple(map(Turn.parse, stored.get("turns", "").split()))
    if not all(0 <= turn.lane < threads for turn in turns):
        raise ValueError
    return Work(int(stored["checkpoints"]), tuple(map(int, stored["timeouts"])), turns)


def _own_file(record: Record, path: str) -> str:
    if not is_within(record.folder / path, record.folder):
        raise InputError(f"{path} is outside the record")
    if not (record.folder / path).is_file():
        raise InputError(f"the record's copy of its data or model, {path}, is missing")
    return path


def _same_plan(record: Record, ready: Ready, plan: Plan | None) -> bool:
    path = record.folder / PLAN_FILE
    if record.objective is None and not path.exists():
        return plan is None
    try:
        recorded = read_plan(ready.instance, path)
    except InputError:
        if ready.checksum == record.instance_checksum:
            raise
        return False  # the plan names products that the changed data no longer has
    if plan is None or len(plan) != len(recorded):
        return False
    lost = [np.asarray(each.lost) for each in (plan, recorded) if each.lost is not None]
    if lost and not np.allclose(lost[0], lost[-1], rtol=1e-9, atol=1e-9):
        return False
    pairs = zip(sorted(plan), sorted(recorded), strict=True)
    return all(a[:4] == b[:4] and _close(a.quantity, b.quantity) for a, b in pairs)


def _first_different_step(record: Record, trace: list[Step]) -> int | None:
    recorded = record.trace
    if record.state == UNFINISHED:  # a kill may fall between saving the trace and the work
        recorded = recorded[: max(len(trace), record.iterations)]
    for position, (a, b) in enumerate(zip(recorded, trace, strict=False)):
        if a.move != b.move or not (_close(a.current, b.current) and _close(a.best, b.best)):
            return position
    return None if len(recorded) == len(trace) else min(len(recorded), len(trace))


def _close(a: float | None, b: float | None) -> bool:
    if a is None or b is None:
        return a is b
    return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9)


def _changes(record: Record, ready: Ready) -> list[str]:
    changes = []
    if ready.checksum != record.instance_checksum:
        changes.append("The data has changed: the instance's checksum is not the recorded one.")
    then, now = record.inputs.get("digests"), ready.inputs["digests"]
    for role in sorted(now.keys() - {"instance", "start"}):
        if isinstance(then, dict) and then.get(role) != now[role]:
            changes.append(f"The model has changed: see {record.inputs['files'].get(role)}.")
    differing = [n for n, v in ready.versions.items() if record.versions.get(n, v) != v]
    for name in differing:
        if name != "lsopt_source":
            subject = "The solver" if name == "solver" else name
            was = record.versions[name]
            changes.append(f"{subject} has changed: it was {was}, and is {ready.versions[name]}.")
        elif "lsopt" not in differing:
            changes.append("lsopt has changed: the version is the same, but the code is not.")
    return changes
