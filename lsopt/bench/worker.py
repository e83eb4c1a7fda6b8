"""One job's process. It appends its news to a file, so that a hard stop loses nothing."""

import faulthandler
import json
import re
import sys
import time
from dataclasses import replace
from math import inf, isfinite
from pathlib import Path
from typing import Any, TextIO

from lsopt.arrays import Floats
from lsopt.bench.cases import Case
from lsopt.bench.measurement import FAILED, FINISHED, LSOPT, SKIPPED, Job
from lsopt.bench.peers import PEERS, Task
from lsopt.errors import InputError, SolverUnavailableError
from lsopt.model.extensions import find_extension
from lsopt.plant.result import Update
from lsopt.rules.verifier import Verdict, verify_standard
from lsopt.runs.preload import preload_pyomo
from lsopt.search.budget import Budget
from lsopt.settings import Settings

OVERRUN_SECONDS = 2.0
LEAST_SECONDS_TO_BUILD = 60.0


class Journal:
    def __init__(self, file: TextIO, tlim: float) -> None:
        self._file, self._tlim = file, tlim
        self._began = time.monotonic()
        # This watchdog is a C thread, so it also ends a solver that holds the interpreter's lock.
        faulthandler.dump_traceback_later(max(tlim, LEAST_SECONDS_TO_BUILD), exit=True)

    def start_clock(self) -> None:
        self._began = time.monotonic()
        faulthandler.dump_traceback_later(self._tlim + OVERRUN_SECONDS, exit=True)
        self.write()

    def write(self, **news: Any) -> None:
        seconds = round(time.monotonic() - self._began, 3)
        news = {"seconds": seconds, "peak_memory_mb": peak_memory_mb()} | news
        print(json.dumps(news), file=self._file, flush=True)


def peak_memory_mb() -> float | None:
    """Known on Linux. `getrusage` would count the parent's peak as well."""
    status = Path("/proc/self/status")
    peak = re.search(rb"VmHWM:\s*(\d+)", status.read_bytes()) if status.exists() else None
    return round(int(peak[1]) / 1024, 1) if peak else None


def run_lsopt(job: Job, case: Case, journal: Journal) -> None:
    """The clock covers what a run's own worker does, from importing Pyomo."""

    def on_update(update: Update) -> None:
        if update.costs is not None:
            journal.write(cost=sum(update.costs.values()))
        if update.bound is not None:
            journal.write(bound=update.bound)
        if update.infeasible:
            journal.write(infeasible=True, bound=None)

    journal.start_clock()
    settings = Settings(model=case.model, tlim=job.tlim, gap=job.gap, seed=job.seed or 0)
    settings = replace(settings, solver=job.solver, threads=job.threads)
    budget = Budget(job.tlim)
    preload_pyomo()
    from lsopt.search.run import run_search

    run_search(case.instance(), settings, budget, None, on_update)


def run_peer(job: Job, case: Case, journal: Journal) -> None:
    """The clock starts once the peer has the model, so our way of building it costs it nothing."""
    from lsopt.model.compile import compile_problem
    from lsopt.model.judge import verify_extended
    from lsopt.solvers.glpk import GlpkSolver
    from lsopt.solvers.protocol import Limits

    instance = case.instance()
    extension = find_extension(instance, case.model, None)
    problem = compile_problem(instance, "tight", extension)
    integers = problem.program.integer.nonzero()[0]

    def polished(values: Floats) -> Floats:
        solver, setups = GlpkSolver(problem.program), values[integers].round()
        solver.set_bounds(integers, setups, setups)
        values = solver.values() if solver.solve_lp(Limits()).found else values
        solver.close()
        return values

    def verify(values: Floats) -> Verdict:
        plan = problem.plan(values)
        return verify_extended(problem, plan) if extension else verify_standard(instance, plan)

    def prove(bound: float) -> None:
        if abs(bound) < 1e20:
            journal.write(bound=bound)

    def found(values: Floats, bound: float) -> None:
        verdict = verify(values)
        if not verdict.feasible:  # a peer's tolerances are looser than ours: only its setups count
            verdict = verify(polished(values))
        if verdict.feasible and isfinite(verdict.objective):
            journal.write(cost=verdict.objective)
        prove(bound)

    task = Task(problem.program, job.tlim, job.gap, journal.start_clock, found, job.threads)
    bound = PEERS[job.contender].solve(task)
    prove(bound)
    if bound == inf:
        journal.write(infeasible=True, bound=None)


def main() -> None:
    job_as_json, case_as_json, journal_path = sys.argv[1:]
    job, case = Job(**json.loads(job_as_json)), Case(**json.loads(case_as_json))
    with open(journal_path, "w", encoding="utf-8") as file:
        journal = Journal(file, job.tlim)
        try:
            (run_lsopt if job.contender == LSOPT else run_peer)(job, case, journal)
            journal.write(state=FINISHED)
        except SolverUnavailableError as error:
            reason = "too large for its licence" if "too large" in str(error) else str(error)
            journal.write(state=SKIPPED, note=reason, seconds=None, peak_memory_mb=None)
        except InputError as error:
            journal.write(state=FAILED, note=str(error))
    faulthandler.cancel_dump_traceback_later()
