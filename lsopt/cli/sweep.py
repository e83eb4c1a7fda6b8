"""A sweep: skip the jobs that are finished, run the others, and say how each went."""

import sys
from collections import Counter

from omegaconf import DictConfig

from lsopt.cli.config import Composer
from lsopt.cli.overrides import Choices
from lsopt.cli.sweep_jobs import finished_record, sweep_folder, sweep_jobs
from lsopt.errors import InputError
from lsopt.records.environment import source_digest
from lsopt.records.folder import check_writable
from lsopt.records.job import Job
from lsopt.records.record import FAILED, FINISHED
from lsopt.report.markup import counted
from lsopt.report.terminal import progress_for, say
from lsopt.runs.outcome import Outcome, run_sweep_job
from lsopt.runs.signals import Stop


def sweep(composer: Composer, config: DictConfig, choices: Choices, stop: Stop) -> int:
    """The exit status is the worst of the jobs', and at least 1 unless all are finished."""
    if not config.hydra.sweeper._target_.endswith(".BasicSweeper"):
        raise InputError("lsopt sweeps with Hydra's basic sweeper only")
    folder = sweep_folder(config, choices)
    jobs = sweep_jobs(composer, config, choices, folder, stop)
    check_writable(jobs[0].locate(folder), folder)
    tally = _Tally(len(jobs))
    say(f"{counted(len(jobs), 'job')} in {folder}")
    pending = _skip_finished(jobs, tally)
    if pending and config.hydra.runtime.choices["hydra/launcher"] != "basic":
        from lsopt.cli.launch import launch

        launch(composer, config, pending, jobs[0].locate(folder), stop, tally.add)
    else:
        for job in pending:
            if not stop:
                tally.add(job, run_sweep_job(job, stop, progress_for(job.settings.tlim)))
    finished, failed = tally.states[FINISHED], tally.states[FAILED]
    say(f"{finished} finished, {failed} failed, {len(jobs) - finished - failed} left, in {folder}")
    if finished < len(jobs):
        say("The same command runs the jobs that are not finished.")
    return max(tally.worst, int(finished < len(jobs)))


class _Tally:
    def __init__(self, total: int) -> None:
        self.total, self.worst = total, 0
        self.states: Counter[str] = Counter()

    def add(self, job: Job, outcome: Outcome) -> None:
        self.states[outcome.state] += 1
        self.worst = max(self.worst, outcome.exit_status)
        say(f"[{self.states.total()}/{self.total}] {job.folder.name}: {outcome.line}")


def _skip_finished(jobs: list[Job], tally: _Tally) -> list[Job]:
    pending, older = [], 0
    for job in jobs:
        if record := finished_record(job):
            tally.add(job, Outcome(FINISHED, int(record.objective is None), "skipped, done before"))
            older += record.versions.get("lsopt_source") != source_digest()
        else:
            pending.append(job)
    if older:
        advice = "delete their folders to run them again"
        say(f"Another version of lsopt made {older} of the skipped jobs; {advice}.", sys.stderr)
    return pending
