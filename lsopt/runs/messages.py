"""What a supervisor and its worker tell each other, besides Ready and the search's updates."""

from dataclasses import dataclass
from pathlib import Path

from lsopt.plant.result import Work
from lsopt.records.job import Job


@dataclass(frozen=True)
class Order:
    job: Job
    source: str  # where to read the instance
    started: float = 0.0  # when the run began, by time.monotonic
    cpu_spent: float = 0.0  # by the supervisor, before this order
    copies_to: Path | None = None
    replay: Work | None = None


@dataclass(frozen=True)
class Done:
    error: str | None = None
    bad_input: bool = False
