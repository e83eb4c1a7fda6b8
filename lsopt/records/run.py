"""All that is known of a run at one moment, and its form in result.json."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from lsopt.plant.instance import Instance
from lsopt.plant.result import Result, Update, Work, apply_update, whole_work
from lsopt.records.environment import hardware
from lsopt.records.inputs import instance_name, portable_settings, without_folders
from lsopt.records.job import Job, settings_to_json
from lsopt.records.record import FORMAT_VERSION, UNFINISHED


@dataclass(frozen=True)
class Ready:
    """The inputs are good, and the search begins."""

    instance: Instance
    checksum: str
    search_seconds: float  # tlim, less the time kept for writing
    inputs: dict[str, Any]
    versions: dict[str, str]


@dataclass
class Run:
    job: Job
    result: Result = field(default_factory=Result)
    ready: Ready | None = None
    state: str = UNFINISHED
    error: str | None = None
    bad_input: bool = False
    first_plan_seconds: float | None = None
    peak_memory_mb: float | None = None
    saved: bool = False  # whether the folder holds this run
    warnings: list[str] = field(default_factory=list)

    @property
    def exit_status(self) -> int:
        return 2 if self.bad_input else int(self.result.plan is None)

    def apply(self, update: Update, seconds: float) -> None:
        apply_update(self.result, update)
        if update.plan is not None and self.first_plan_seconds is None:
            self.first_plan_seconds = round(seconds, 3)

    def to_json(self) -> dict[str, Any]:
        job, result, ready = self.job, self.result, self.ready
        return {
            "format_version": FORMAT_VERSION,
            "instance": ready.instance.name if ready else instance_name(job),
            "algo": job.settings.algo,
            "solver": job.settings.solver,
            "seed": job.settings.seed,
            "status": result.status.value,
            "objective": result.objective,
            "bound": result.bound,
            "gap": result.gap,
            "costs": result.costs,
            "iterations": result.iterations,
            "seconds": round(result.seconds, 3),
            "state": self.state,
            **({"error": without_folders(self.error, job)} if self.error else {}),
            "reasons": result.reasons,
            "notes": without_folders(ready.instance.notes, job) if ready else [],
            "counters": result.counters,
            "first_plan_seconds": self.first_plan_seconds,
            "peak_memory_mb": self.peak_memory_mb,
            "work": _work_to_json(whole_work(result)),
            "settings": self._settings,
            "instance_checksum": ready and ready.checksum,
            "inputs": ready and ready.inputs,
            "versions": ready and ready.versions,
            "hardware": self._hardware,
        }

    @cached_property
    def _settings(self) -> dict[str, Any]:
        return settings_to_json(portable_settings(self.job))

    @cached_property
    def _hardware(self) -> dict[str, Any]:
        return hardware()


def _work_to_json(work: Work) -> dict[str, Any]:
    stored = {"checkpoints": work.checkpoints, "timeouts": work.timeouts}
    return stored | {"turns": " ".join(map(str, work.turns))} if work.turns else stored
