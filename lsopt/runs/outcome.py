"""Running a job of a sweep, where no trouble may reach the other jobs."""

from typing import NamedTuple

from lsopt.errors import InputError
from lsopt.records.job import Job
from lsopt.records.record import FAILED, INTERRUPTED
from lsopt.report.terminal import Progress, standing
from lsopt.runs.signals import Stop
from lsopt.runs.supervisor import run_job


class Outcome(NamedTuple):
    state: str
    exit_status: int
    line: str


def run_sweep_job(job: Job, stop: Stop, progress: Progress) -> Outcome:
    try:
        run = run_job(job, stop, progress, record_bad_input=True)
    except InputError as error:
        return Outcome(FAILED, 2, f"failed: {error}")
    except Exception as error:
        return Outcome(FAILED, 1, f"failed: {type(error).__name__}: {error}")
    if run.state == FAILED:
        return Outcome(FAILED, run.exit_status, f"failed: {run.error}")
    status = INTERRUPTED if run.state == INTERRUPTED else run.result.status
    line = f"{status}, {standing(run.result)}, {run.result.seconds:.1f} s"
    return Outcome(run.state, run.exit_status, "; ".join([line, *run.warnings]))
