"""Run one job: follow its worker, save as it goes, and end it on time."""

import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from lsopt.plant.result import Update
from lsopt.records import record
from lsopt.records.environment import peak_memory_mb
from lsopt.records.folder import RunFolder
from lsopt.records.inputs import is_plant
from lsopt.records.job import Job
from lsopt.records.run import Ready, Run
from lsopt.report.terminal import Progress
from lsopt.runs.clock import RunClock
from lsopt.runs.messages import Done, Order
from lsopt.runs.planner_files import write_planner_files
from lsopt.runs.process import CLOSED, Worker, describe_exit, start_python
from lsopt.runs.signals import Stop
from lsopt.search.compiler import start_compiler

_POLL_SECONDS = 0.05
# Past these margins the worker is killed. They leave time to write and exit within tlim + 2 s.
_GRACE_WITH_A_PLAN = 0.8
_GRACE_WITHOUT_A_PLAN = 1.5
_SECONDS_BETWEEN_PLANS = 0.5
_SECONDS_BETWEEN_RECORDS = 3.0
_SAVING_SHARE = 0.05


def run_job(
    job: Job,
    stop: Stop,
    progress: Progress,
    clock: RunClock | None = None,
    worker: Worker | None = None,
    record_bad_input: bool = False,
) -> Run:
    """Raises InputError if the folder cannot be written. All other trouble is in the Run."""
    clock = clock or RunClock(job.settings.clock)
    run, folder = Run(job), RunFolder(job)
    with folder.claimed(), ExitStack() as cleanup:
        worker = worker or Worker()
        cleanup.callback(worker.end)
        supervisor = _Supervisor(run, folder, worker, clock, stop, progress)
        with progress:
            supervisor.search()
        refused = run.bad_input and not record_bad_input
        if folder.is_open or not (refused or supervisor.would_only_destroy()):
            supervisor.finish()
    if job.settings.algo == "auto" and run.state == record.FINISHED and not run.result.iterations:
        # On a busy machine, a short run can end before its search asks for the kernels.
        start_compiler()
    return run


class _Supervisor:
    def __init__(
        self,
        run: Run,
        folder: RunFolder,
        worker: Worker,
        clock: RunClock,
        stop: Stop,
        progress: Progress,
    ) -> None:
        self._run, self._folder, self._worker = run, folder, worker
        self._clock, self._stop, self._progress = clock, stop, progress
        self._next_plan_save = 0.0
        self._next_record_save = time.monotonic() + _SECONDS_BETWEEN_RECORDS
        self._unsaved_plan = False

    def search(self) -> None:
        run, clock = self._run, self._clock
        with tempfile.TemporaryDirectory(prefix="lsopt-", ignore_cleanup_errors=True) as scratch:
            source = run.job.instance
            if is_plant(source):
                with clock.paused():
                    source = _generated(source, Path(scratch), self._stop)
            order = Order(run.job, source, clock.started, clock.own_cpu, self._folder.staging)
            self._worker.send(order)
            while run.ready is None and self._follow():
                pass
        while self._follow():
            pass
        self._measure()
        self._worker.end()
        while (message := self._worker.receive(0)) not in (None, CLOSED):
            self._take(message)
        if run.ready is None:
            shutil.rmtree(self._folder.staging, ignore_errors=True)

    def would_only_destroy(self) -> bool:
        """Whether the run has nothing yet to put in the place of the plan that it started from."""
        run = self._run
        has_an_answer = run.result.plan is not None or (run.ready and run.state == record.FINISHED)
        return not has_an_answer and self._folder.holds_an_input()

    def finish(self) -> None:
        run, state = self._run, self._run.state
        run.state = record.UNFINISHED  # a sweep must not skip a job that was killed while writing
        self._save(last=True)
        write_planner_files(run, self._folder, self._clock, self._stop)
        run.state = state
        run.result.seconds = self._clock.elapsed
        self._folder.save_result(run.to_json())
        run.warnings += self._folder.warnings
        run.saved = True

    def _follow(self) -> bool:
        """Handle the next message, and say whether the search goes on."""
        run = self._run
        if run.state != record.UNFINISHED:
            return False
        message = self._worker.receive(_POLL_SECONDS)
        self._take(message)
        trace = run.result.trace
        self._clock.read_worker(self._worker.pid, trace[-1].seconds if trace else 0.0)
        if run.state != record.UNFINISHED:
            return False
        if self._stop:
            run.state = record.INTERRUPTED
        elif message == CLOSED:
            self._explain_death()
        elif self._clock.elapsed > self._deadline():
            run.state = record.FINISHED
        else:
            self._save_if_due()
            self._progress.show(self._clock.elapsed, run.result)
        return run.state == record.UNFINISHED

    def _take(self, message: object) -> None:
        run = self._run
        if isinstance(message, Update):
            run.apply(message, self._clock.elapsed)
            self._unsaved_plan |= message.plan is not None
            if message.note:
                self._progress.note(message.note)
        elif isinstance(message, Ready):
            run.ready = message
            self._progress.begin(message.instance, run.job.settings)
        elif isinstance(message, Done):
            run.error, run.bad_input = message.error, message.bad_input
            run.state = record.FAILED if message.error else record.FINISHED

    def _explain_death(self) -> None:
        time.sleep(_POLL_SECONDS)  # the pipe closes a moment before the exit status is known
        status = self._worker.end()
        if status == -signal.SIGTERM:
            self._run.state = record.INTERRUPTED
        else:
            self._run.state, self._run.error = record.FAILED, describe_exit(status)

    def _deadline(self) -> float:
        run = self._run
        latest = run.job.settings.tlim + _GRACE_WITHOUT_A_PLAN
        if run.ready is None or run.result.plan is None:
            return latest
        return run.ready.search_seconds + _GRACE_WITH_A_PLAN

    def _save_if_due(self) -> None:
        now = time.monotonic()
        due = self._next_plan_save if self._unsaved_plan else self._next_record_save
        if self._run.ready is None or now < due or self.would_only_destroy():
            return
        self._measure()
        self._save()
        pause = (time.monotonic() - now) / _SAVING_SHARE
        if self._run.result.plan is not None:
            self._next_plan_save = now + min(max(pause, _SECONDS_BETWEEN_PLANS), 10)
        self._next_record_save = now + _SECONDS_BETWEEN_RECORDS

    def _save(self, last: bool = False) -> None:
        run, folder = self._run, self._folder
        if not folder.is_open:
            folder.open(keep_plan=run.result.plan is not None)
        if last:
            folder.end()
        if run.ready is not None and run.result.plan is not None:
            folder.save_plan(run.ready.instance, run.result.plan)
        folder.save_trace(run.result.trace)
        run.result.seconds = self._clock.elapsed
        folder.save_result(run.to_json())
        self._unsaved_plan = False

    def _measure(self) -> None:
        run = self._run
        run.peak_memory_mb = peak_memory_mb(self._worker.pid) or run.peak_memory_mb


def _generated(source: str, scratch: Path, stop: Stop) -> str:
    """Write a synthetic plant to a file, so that its run includes reading as any other does."""
    file, silent = scratch / f"{source}.dat", subprocess.DEVNULL
    process = start_python(
        "lsopt.cli.main", "generate", source, str(file), stdout=silent, stderr=silent
    )
    while process.poll() is None and not stop:
        time.sleep(0.01)
    process.kill()
    # If the plant cannot be made, the worker meets the same error and reports it.
    return str(file) if process.wait() == 0 else source
