"""Handing a sweep's jobs to one of Hydra's launchers.

The jobs and the sweep talk through a scratch folder, which works the same on every launcher: a
job leaves a file as it starts and as it ends, and stops when the permit file is gone.
"""

import json
import math
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from hydra._internal.callbacks import Callbacks
from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import DictConfig, OmegaConf, open_dict

from lsopt.atomic import replacing
from lsopt.cli.config import Composer, config_errors, literal
from lsopt.errors import InputError
from lsopt.records.job import Job
from lsopt.report.terminal import Progress, say
from lsopt.runs.outcome import Outcome, run_sweep_job
from lsopt.runs.signals import Abandoned, Stop, signal_main_thread
from lsopt.settings import usable_cores

_PERMIT = "permit"
_SECONDS_TO_STOP = 1.8
_SUBMITIT_MINUTES = 60  # its default limit on a job

Report = Callable[[Job, Outcome], None]


def launch(
    composer: Composer,
    config: DictConfig,
    jobs: list[Job],
    folder: Path,
    stop: Stop,
    report: Report,
) -> None:
    with ExitStack() as cleanup:
        # Also the place of the launcher's logs and pickles, which are full of absolute paths.
        scratch = Path(tempfile.mkdtemp(prefix=".running-", dir=folder))
        cleanup.callback(shutil.rmtree, scratch, ignore_errors=True)
        (scratch / _PERMIT).touch()
        for number, job in enumerate(jobs):
            (scratch / f"{number}.job").write_bytes(pickle.dumps(job))
        with config_errors():
            batch = _configure(config, jobs, scratch)
            launcher = Plugins.instance().instantiate_launcher(
                HydraContext(composer.loader, Callbacks()), partial(_task, scratch), config
            )
        if config.hydra.runtime.choices["hydra/launcher"] == "ray":
            from lsopt.cli.ray_instance import ray_running

            # Before the monitor, whose signal handler has to replace the one that Ray sets.
            cleanup.enter_context(ray_running(config.hydra.launcher.ray.init))
        monitor = _Monitor(jobs, scratch, stop, report)
        with suppress(Abandoned), monitor:
            while (waiting := monitor.waiting()[:batch]) and not stop:
                try:
                    launcher.launch([[f"+job={number}"] for number in waiting], 0)
                except Exception as error:  # a lost worker can take the whole batch down
                    problem = f"{type(error).__name__}: {' '.join(str(error).split())[:300]}"
                    if not stop:
                        say(f"The launcher failed: {problem}", sys.stderr)
                if not stop and set(waiting) <= set(monitor.waiting()):
                    raise InputError("the launcher started no job")


def _configure(config: DictConfig, jobs: list[Job], scratch: Path) -> int:
    """Fit the launcher to the jobs, and give the number of them to launch at once."""
    hydra, batch = config.hydra, config.hydra.sweeper.max_batch_size
    # A job is complete in itself, so the launcher composes no config of ours and writes none.
    hydra.job.config_name, hydra.sweep.dir = None, literal(str(scratch))
    hydra.hydra_logging = {"version": 1, "root": None}
    hydra.overrides.hydra = [
        "hydra.sweep.dir=.",
        "hydra.sweep.subdir=.",
        "hydra.output_subdir=null",
        "hydra/job_logging=none",
    ]
    launcher, threads = hydra.launcher, max(job.settings.threads for job in jobs)
    at_once = max(usable_cores() // threads, 1)
    if "n_jobs" in launcher:
        from joblib import effective_n_jobs

        workers = effective_n_jobs(launcher.n_jobs)
        if (launcher.n_jobs or 0) < 0:  # it counts cores then, and not jobs
            workers = max(workers // threads, 1)
        launcher.n_jobs, launcher.batch_size = min(workers, len(jobs)), "1"
    if threads > 1 and "cpus_per_task" in launcher and launcher.cpus_per_task is None:
        launcher.cpus_per_task = threads
    if threads > 1 and "ray" in launcher and "num_cpus" not in launcher.ray.remote:
        # Ray would wait for ever for more cores than its own instance has.
        cores = launcher.ray.init.get("num_cpus") or usable_cores()
        with open_dict(launcher.ray.remote):
            launcher.ray.remote.num_cpus = (
                threads if launcher.ray.init.get("address") else min(threads, cores)
            )
    if OmegaConf.select(launcher, "timeout_min") == _SUBMITIT_MINUTES:
        longest = min(max(job.settings.tlim for job in jobs), 1e7)
        launcher.timeout_min = max(_SUBMITIT_MINUTES, math.ceil(1.5 * longest / 60) + 5)
    if hydra.runtime.choices["hydra/launcher"] == "submitit_local":
        batch = batch or at_once  # it would start them all at once
    return max(batch or len(jobs), 1)


def _task(scratch: Path, config: DictConfig) -> None:
    stop = Stop(scratch / _PERMIT).listen()
    if stop:
        return
    job = pickle.loads((scratch / f"{config.job}.job").read_bytes())
    (scratch / f"{config.job}.started").touch()
    outcome = run_sweep_job(job, stop, Progress())
    if scratch.is_dir():
        with replacing(scratch / f"{config.job}.ended") as file:
            file.write_text(json.dumps(outcome))


class _Monitor:
    """Reports jobs as they end. After a signal, it waits for them and then ends the launcher."""

    def __init__(self, jobs: list[Job], scratch: Path, stop: Stop, report: Report) -> None:
        self._jobs, self._scratch, self._stop, self._report = jobs, scratch, stop, report
        self._reported: set[int] = set()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._abandon = False

    def __enter__(self) -> None:
        self._stop.listen()
        signal.signal(signal.SIGTERM, self._on_signal)
        self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._stop.listen()
        self._closed.set()
        self._thread.join()
        self._wind_down()

    def waiting(self) -> list[int]:
        return sorted(set(range(len(self._jobs))) - self._marked("started"))

    def _on_signal(self, *_: object) -> None:
        self._stop.request()
        if self._abandon:
            self._abandon = False
            raise Abandoned

    def _watch(self) -> None:
        while not self._closed.wait(0.05) and not self._stop:
            self._report_ended()
        if self._stop:
            self._wind_down()
            if not self._closed.wait(0.1):
                self._abandon = True
                signal_main_thread(signal.SIGTERM)

    def _wind_down(self) -> None:
        (self._scratch / _PERMIT).unlink(missing_ok=True)
        end = (self._stop.since or time.monotonic()) + _SECONDS_TO_STOP
        while self._marked("started") - self._marked("ended") and time.monotonic() < end:
            time.sleep(0.02)
        self._report_ended()

    def _marked(self, mark: str) -> set[int]:
        return {int(file.stem) for file in self._scratch.glob(f"*.{mark}") if file.stem.isdigit()}

    def _report_ended(self) -> None:
        for number in sorted(self._marked("ended") - self._reported):
            self._reported.add(number)
            outcome = json.loads((self._scratch / f"{number}.ended").read_text())
            self._report(self._jobs[number], Outcome(*outcome))
