"""A benchmark job, what it measured, and the JSON file that keeps it."""

import json
import re
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from lsopt.atomic import replacing
from lsopt.errors import InputError

FORMAT_VERSION = 1
LSOPT = "lsopt"
FINISHED, STOPPED, SKIPPED, FAILED = "finished", "stopped", "skipped", "failed"


@dataclass(frozen=True)
class Job:
    instance: str  # its name, never a path
    checksum: str
    contender: str  # lsopt or a peer
    seed: int | None  # a peer keeps its default
    tlim: float
    gap: float = 0.0
    threads: int = 1
    solver: str = "glpk"  # lsopt's

    @property
    def file_name(self) -> str:
        name = re.sub(r"[^\w.-]+", "-", self.instance, flags=re.ASCII).strip("-.")[:60]
        seed = "" if self.seed is None else f"-seed{self.seed}"
        gap = f"-gap{self.gap:g}" if self.gap else ""
        how = f"-{self.solver}" * (self.solver != "glpk")
        how += f"-threads{self.threads}" * (self.threads > 1)
        return f"{name}_{self.contender}{how}{seed}_{self.tlim:g}s{gap}_{self.checksum[:8]}.json"


@dataclass
class Measurement:
    job: Job
    state: str = FAILED  # STOPPED: it overran, and what it had by the hard stop counts
    note: str = ""
    improvements: list[list[float]] = field(default_factory=list)  # [seconds, verified cost]
    bound: float | None = None
    infeasible: bool = False
    seconds: float | None = None
    peak_memory_mb: float | None = None
    versions: dict[str, Any] = field(default_factory=dict)
    hardware: dict[str, Any] = field(default_factory=dict)

    @property
    def cost(self) -> float | None:
        return self.improvements[-1][1] if self.improvements else None

    @property
    def gap(self) -> float | None:
        if self.cost is None or self.bound is None:
            return None
        return max(self.cost - self.bound, 0) / max(abs(self.cost), 1e-9)

    @property
    def first_plan_seconds(self) -> float | None:
        return self.improvements[0][0] if self.improvements else None

    def seconds_to(self, cost: float) -> float | None:
        return next((seconds for seconds, found in self.improvements if found <= cost), None)


def save(measurement: Measurement, folder: Path) -> None:
    write_record(asdict(measurement), folder / measurement.job.file_name)


def load(job: Job, folder: Path) -> Measurement | None:
    """The stored measurement of this job, or None if it has yet to be made."""
    found = _read_measurement(folder / job.file_name)
    return found if found and found.job == job else None


def load_all(folder: Path) -> list[Measurement]:
    return [
        found for path in sorted(folder.glob("*s_*.json")) if (found := _read_measurement(path))
    ]


def _read_measurement(path: Path) -> Measurement | None:
    stored = read_record(path) or {}
    names = [entry.name for entry in fields(Measurement) if entry.name != "job"]
    try:
        return Measurement(Job(**stored["job"]), **{name: stored[name] for name in names})
    except (KeyError, TypeError):
        return None


def write_record(record: dict[str, Any], path: Path) -> None:
    """A line a key, which keeps the file short and its changes readable."""
    items = ({"format_version": FORMAT_VERSION} | record).items()
    lines = (f" {json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in items)
    with replacing(path) as temporary:
        temporary.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def read_record(path: Path) -> dict[str, Any] | None:
    if not path.is_file():
        return None
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({error}); delete it to measure again") from None
    if not isinstance(record, dict) or record.get("format_version") != FORMAT_VERSION:
        raise InputError(f"{path}: not a benchmark result of format {FORMAT_VERSION}")
    return record
