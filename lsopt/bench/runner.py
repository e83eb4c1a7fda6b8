"""Run jobs, each in a fresh process, and keep their results."""

import json
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path
from threading import Lock

from lsopt.atomic import try_writing_in
from lsopt.bench.cases import Case
from lsopt.bench.measurement import (
    FAILED,
    FINISHED,
    LSOPT,
    SKIPPED,
    STOPPED,
    Job,
    Measurement,
    load,
    save,
)
from lsopt.bench.peers import PEERS
from lsopt.errors import InputError
from lsopt.records.environment import hardware, versions
from lsopt.runs.process import python_command, start_python
from lsopt.search.annealing import startup
from lsopt.search.kernel_cache import is_cached
from lsopt.solvers import PACKAGES

WORKER = "lsopt.bench.worker"
LEAST_STEP = 2e-5  # of the improvements that are stored, so that the files stay small


class Runner:
    def __init__(self, folder: Path, tell: Callable[[str], None], again: bool = False) -> None:
        """With `again`, lsopt's stored results are measured anew; the peers' are not."""
        check_writable(folder)
        self.folder, self._tell, self._again = folder, tell, again
        self._processes: set[subprocess.Popen[bytes]] = set()
        self._lock, self._cancelled = Lock(), False

    def run_all(self, jobs: Iterable[tuple[Job, Case]], at_once: int = 1) -> list[Measurement]:
        jobs = list(jobs)
        if any(job.contender == LSOPT and not self._stored(job) for job, _ in jobs):
            self._compile_kernels()
        with ThreadPoolExecutor(at_once) as pool:
            try:
                return list(pool.map(lambda pair: self._measure(*pair), jobs))
            except BaseException:
                with self._lock:
                    self._cancelled = True
                    for process in self._processes:
                        process.kill()
                raise

    def _compile_kernels(self) -> None:
        """Or the first jobs after an install would measure the compiler."""
        if not all(map(is_cached, startup.GROUPS)):
            self._tell("Compiling the search's kernels first.")
            subprocess.run(python_command(startup.__name__))

    def _stored(self, job: Job) -> Measurement | None:
        return None if self._again and job.contender == LSOPT else load(job, self.folder)

    def _measure(self, job: Job, case: Case) -> Measurement:
        if stored := self._stored(job):
            return stored
        package = PACKAGES[job.solver] if job.contender == LSOPT else PEERS[job.contender].package
        if find_spec(package) is None:
            return Measurement(job, SKIPPED, f"not installed (pip install {package})")
        measurement = self._run_process(job, case)
        if measurement.state in (FINISHED, STOPPED):
            measurement.versions, measurement.hardware = versions(package), hardware()
            save(measurement, self.folder)
        if not self._cancelled:
            seed = "" if job.seed is None else f" seed {job.seed}"
            cost = "no plan" if measurement.cost is None else f"{measurement.cost:.2f}"
            if measurement.gap is not None:
                cost += f", proven gap {measurement.gap:.2%}"
            self._tell(
                f"{job.instance} {job.contender}{seed}, {job.tlim:g} s: {measurement.note or cost}"
            )
        return measurement

    def _run_process(self, job: Job, case: Case) -> Measurement:
        with tempfile.TemporaryDirectory(prefix="lsopt-benchmark-") as scratch:
            journal = Path(scratch, "journal")
            journal.touch()
            arguments = [json.dumps(asdict(job)), json.dumps(asdict(case)), str(journal)]
            with self._lock:
                if self._cancelled:
                    return Measurement(job)
                process = start_python(
                    WORKER,
                    *arguments,
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.PIPE,
                )
                self._processes.add(process)
            errors = process.communicate()[1].decode(errors="replace")
            with self._lock:
                self._processes.remove(process)
            measurement = read_journal(job, journal.read_text(encoding="utf-8"))
        if process.returncode and measurement.state != FINISHED:
            _explain_exit(measurement, process.returncode, errors)
        return measurement


def read_journal(job: Job, text: str) -> Measurement:
    measurement = Measurement(job)
    steps = measurement.improvements
    for line in text.split("\n")[:-1]:  # the last one is empty, or was cut off
        news = json.loads(line)
        cost = news.pop("cost", None)
        if cost is not None and (not steps or cost < steps[-1][1] - 1e-9 * abs(cost)):
            if len(steps) > 1 and steps[-2][1] - steps[-1][1] < LEAST_STEP * abs(cost):
                steps.pop()
            steps.append([news["seconds"], cost])
        for key, value in news.items():
            setattr(measurement, key, value)
    return measurement


def check_writable(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try_writing_in(folder)
    except OSError as error:
        raise InputError(f"{folder}: cannot write results here ({error.strerror})") from None


def _explain_exit(measurement: Measurement, status: int, errors: str) -> None:
    if "Timeout (" in errors:  # the worker's watchdog
        measurement.state = STOPPED
        started = measurement.seconds is not None
        measurement.note = "stopped after overrunning" if started else "model not built in time"
        measurement.seconds = None
    else:
        last_words = errors.strip().rpartition("\n")[2]
        measurement.state, measurement.note = FAILED, f"crashed: {last_words or f'status {status}'}"
