"""Time and memory to a 2% gap as plants grow, with a peer beside lsopt as far as it goes."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lsopt.bench.cases import Case
from lsopt.bench.measurement import LSOPT, Job, Measurement, load
from lsopt.bench.runner import Runner
from lsopt.bench.tables import make_table, mean, peak_memory, percent, remarks, title_of
from lsopt.files.instances import read, write
from lsopt.plant.instance import Instance
from lsopt.summaries.table import Table

TARGET_GAP = 0.02


@dataclass(frozen=True)
class Point:
    """One contender on one plant, over all its seeds."""

    products: int
    runs: list[Measurement]

    @property
    def contender(self) -> str:
        return self.runs[0].job.contender

    @property
    def seconds(self) -> float | None:
        """None unless every run reached the gap."""
        reached = all(run.gap is not None and run.gap <= TARGET_GAP + 1e-9 for run in self.runs)
        return mean(run.seconds for run in self.runs) if reached else None

    @property
    def memory(self) -> float | None:
        return peak_memory(self.runs)


def measure_scaling(
    runner: Runner,
    sources: Sequence[str],
    peers: Sequence[str],
    seeds: Sequence[int],
    tlim: float,
    at_once: int,
) -> list[Point]:
    points: list[Point] = []
    for instance in sorted(map(read, sources), key=lambda plant: len(plant.products)):
        contenders = [*((LSOPT, seed) for seed in seeds), *((peer, None) for peer in peers)]
        checksum = instance.checksum()
        jobs = [Job(instance.name, checksum, *pair, tlim, TARGET_GAP) for pair in contenders]
        runs = _run_from_file(runner, instance, jobs, at_once)
        latest = [
            Point(len(instance.products), [run for run in runs if run.job.contender == contender])
            for contender in (LSOPT, *peers)
        ]
        points += latest
        peers = [point.contender for point in latest[1:] if point.seconds is not None]
    return points


def scaling_table(points: list[Point]) -> Table:
    def note(point: Point) -> str:
        missed = f"not reached in {point.runs[0].job.tlim:g} s" if point.seconds is None else ""
        return remarks(point.runs) or missed

    titles = {"instance": None, "products": 0, "solver": None, f"s to {TARGET_GAP:.0%}": 1}
    rows = [
        [
            *(point.runs[0].job.instance, point.products, title_of(point.contender)),
            *(point.seconds, point.memory, percent(mean(run.gap for run in point.runs))),
            note(point),
        ]
        for point in points
    ]
    return make_table(titles | {"MB": 0, "proven gap %": 2, "note": None}, rows)


def _run_from_file(
    runner: Runner, instance: Instance, jobs: list[Job], at_once: int
) -> list[Measurement]:
    with tempfile.TemporaryDirectory(prefix="lsopt-benchmark-") as scratch:
        path = Path(scratch, "plant.dat")
        if any(load(job, runner.folder) is None for job in jobs):
            write(instance, path)
        return runner.run_all([(job, Case(str(path))) for job in jobs], at_once)
