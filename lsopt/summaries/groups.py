"""Runs grouped by their settings, with the seeds of one setting pooled."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from lsopt.errors import InputError
from lsopt.files.bundled import best_known
from lsopt.records.record import FINISHED, RESULT_FILE, Record, find_runs, read_record
from lsopt.summaries.settings import UNREADABLE, settings_of

_ORDER = ("instance", "algo", "solver", "formulation", "model")


@dataclass
class Group:
    """The runs of one setting."""

    settings: dict[str, str]
    runs: list[Record] = field(default_factory=list)
    best_known: float | None = None
    best_known_is_bundled: bool = False

    @property
    def solved(self) -> list[Record]:
        return [run for run in self.runs if failure(run) is None]

    @property
    def problem(self) -> tuple[tuple[str, str], ...]:
        """The settings that decide what a plan costs: costs compare only within one problem."""
        items = sorted(self.settings.items())
        keys = ["instance", "model"]
        if self.settings.get("freeze", "0") != "0":
            keys += ["freeze", "start"]
        if self.settings.get("deliver_all") == "true":
            keys.append("deliver_all")
        return tuple(item for item in items if item[0].split(".")[0] in keys)

    def gap(self, cost: float) -> float | None:
        """How far a cost is above the best known, as a share of that."""
        if self.best_known is None:
            return None
        if math.isclose(cost, self.best_known, rel_tol=1e-9, abs_tol=1e-9):
            return 0.0
        return (cost - self.best_known) / abs(self.best_known) if self.best_known else None


def failure(run: Record) -> str | None:
    """Why a run's cost does not count, if it does not."""
    if run.error:
        return run.error.strip().partition("\n")[0]
    if run.state != FINISHED:
        return run.state
    return run.status.replace("_", " ") if run.objective is None else None


def group_runs(folder: str | PathLike[str]) -> list[Group]:
    runs = [_read_or_fail(path) for path in find_runs(folder)]
    if not runs:
        raise InputError(f"{folder}: no runs here (no {RESULT_FILE} at or below this folder)")
    groups: dict[frozenset[tuple[str, str]], Group] = {}
    for run, settings in zip(runs, settings_of(runs), strict=True):
        groups.setdefault(frozenset(settings.items()), Group(settings)).runs.append(run)
    keys = _keys(groups.values())
    ordered = sorted(
        groups.values(),
        key=lambda group: (
            group.settings["instance"] == UNREADABLE,
            [_natural(group.settings.get(key, "")) for key in keys],
        ),
    )
    _find_best_known(ordered)
    return ordered


def differing_keys(groups: list[Group]) -> list[str]:
    """The settings that tell these groups apart. A group lacks those that do not apply to it."""

    def differs(key: str) -> bool:
        if len({group.settings[key] for group in groups if key in group.settings}) > 1:
            return True
        peers = [group for group in groups if _could_have(group, key, groups)]
        return any(key not in group.settings for group in peers)

    return [key for key in _keys(groups) if differs(key)]


def _could_have(group: Group, key: str, groups: list[Group]) -> bool:
    """Options belong to an algorithm or a model, and a run that failed at once has none."""
    if not group.runs[0].settings:
        return False
    owner = key.split(".")[0]
    if owner not in ("algo", "model"):
        return True
    owners = {other.settings.get(owner) for other in groups if key in other.settings}
    return group.settings.get(owner) in owners


def _read_or_fail(path: Path) -> Record:
    try:
        run = read_record(path)
    except InputError as error:
        return Record(path, error=str(error).removeprefix(f"{path / RESULT_FILE}: "))
    if run.objective is None or math.isfinite(run.objective):
        return run
    return replace(run, objective=None, error=f"its objective is {run.objective}")


def _keys(groups: Iterable[Group]) -> list[str]:
    keys = list(dict.fromkeys(key for group in groups for key in group.settings))
    return sorted(keys, key=lambda key: _ORDER.index(key) if key in _ORDER else len(_ORDER))


def _natural(text: str) -> list[Any]:
    """Sorts tr6-15 before tr12-15, and 0.25 before 0.5."""
    pieces = re.split(r"([0-9]+(?:\.[0-9]+)?)", text)
    return [float(piece) if position % 2 else piece for position, piece in enumerate(pieces)]


def _find_best_known(groups: list[Group]) -> None:
    problems: dict[object, list[Group]] = defaultdict(list)
    for group in groups:
        model = frozenset(item for item in group.problem if item[0] != "instance")
        problems[_checksum(group) or group.settings["instance"], model].append(group)
    for peers in problems.values():
        bundled = _bundled_best(peers[0])
        costs = [run.objective for group in peers for run in group.runs]
        lowest = min((cost for cost in costs if cost is not None), default=None)
        for group in peers:
            group.best_known = lowest if bundled is None else bundled
            group.best_known_is_bundled = bundled is not None


def _checksum(group: Group) -> str | None:
    return next((run.instance_checksum for run in group.runs if run.instance_checksum), None)


def _bundled_best(group: Group) -> float | None:
    """A bundled cost holds for the instance's own model alone, with no restriction."""
    checksum, model = _checksum(group), group.settings.get("model", "standard")
    has_options = any(key not in ("instance", "model") for key, _ in group.problem)
    if checksum is None or has_options or model not in ("standard", group.runs[0].instance):
        return None
    return best_known(checksum)
