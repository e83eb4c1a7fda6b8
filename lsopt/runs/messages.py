"""What a supervisor and its worker tell each other, besides the search's updates."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lsopt.plant.instance import Instance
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
class Ready:
    """The inputs are good, and the search begins."""

    instance: Instance
    checksum: str
    search_seconds: float  # tlim, less the time kept for writing
    inputs: dict[str, Any]
    versions: dict[str, str]


@dataclass(frozen=True)
class Done:
    error: str | None = None
    bad_input: bool = False
