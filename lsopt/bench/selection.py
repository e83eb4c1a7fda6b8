"""The jobs that a suite stands for, once the user's options have had their say."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from lsopt.bench.cases import Case, MissingFileError, find_case
from lsopt.bench.measurement import LSOPT, Job, Measurement
from lsopt.bench.suites import Suite
from lsopt.model.extensions import find_extension


@dataclass(frozen=True)
class Selection:
    """None leaves the choice to each suite."""

    tlims: Sequence[float] | None = None
    seeds: Sequence[int] | None = None
    peers: Sequence[str] | None = None
    only: Sequence[str] | None = None  # parts of the names of the instances to keep
    threads: int = 1
    solver: str = "glpk"

    def names(self, suite: Suite) -> list[str]:
        return [name for name in suite.names if any(part in name for part in self.only or [""])]

    def limits(self, suite: Suite, name: str) -> Sequence[float]:
        return self.tlims or ([suite.own_tlims[name]] if name in suite.own_tlims else suite.tlims)

    def jobs(self, suite: Suite, data: Path | None) -> tuple[dict[Job, Case], list[str]]:
        """The jobs, and the files for want of which others are left out.

        Every instance is read here, so that a bad one is refused before any time is spent.
        """
        contenders = [
            *((LSOPT, seed) for seed in self.seeds or suite.seeds),
            *((peer, None) for peer in (suite.peers if self.peers is None else self.peers)),
        ]
        jobs, missing = {}, []
        for name in self.names(suite):
            try:
                case = find_case(name, data)
            except MissingFileError as error:
                missing.append(str(error))
                continue
            instance = case.instance()
            find_extension(instance, case.model, None)
            checksum = case.checksum(instance)
            for tlim in self.limits(suite, name):
                for contender, seed in contenders:
                    job = Job(instance.name, checksum, contender, seed, float(tlim))
                    jobs[self._as_chosen(job)] = case
        return jobs, missing

    def among(self, suite: Suite, stored: list[Measurement]) -> list[Measurement]:
        """What has been measured of a suite: any limit, seed and peer, unless some were chosen."""

        def is_wanted(job: Job) -> bool:
            kinds = (
                (self.seeds, job.seed) if job.contender == LSOPT else (self.peers, job.contender)
            )
            return job == self._as_chosen(job) and all(
                chosen is None or value in chosen
                for chosen, value in (kinds, (self.tlims, job.tlim))
            )

        ordered = sorted(
            (run for run in stored if is_wanted(run.job)),
            key=lambda run: (run.job.tlim, run.job.contender != LSOPT, run.job.file_name),
        )
        return [
            run
            for name in self.names(suite)
            for run in ordered
            if run.job.instance in (name, Path(name).stem)
        ]

    def _as_chosen(self, job: Job) -> Job:
        solver = self.solver if job.contender == LSOPT else job.solver
        return replace(job, threads=self.threads, solver=solver)
