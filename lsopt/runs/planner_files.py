"""Writing report.html and plan.xlsx in the time that a run has left."""

import time
from collections.abc import Callable
from pathlib import Path

from lsopt.records.folder import RunFolder
from lsopt.records.inputs import portable_settings
from lsopt.records.record import REPORT_FILE, WORKBOOK_FILE
from lsopt.records.run import Run
from lsopt.report.effort import seconds_to_write
from lsopt.runs.clock import RunClock
from lsopt.runs.signals import Abandoned, Stop, abandoned_when

_ALWAYS_AFFORDABLE_SECONDS = 0.5
_SECONDS_AFTER_A_SIGNAL = 1.5
_SECONDS_AFTER_TLIM = 1.6
_SHARE_AFTER_TLIM = 0.04


def write_planner_files(run: Run, folder: RunFolder, clock: RunClock, stop: Stop) -> None:
    """A file that would break the time limit, or that fails, costs only itself."""
    if run.ready is None or run.bad_input:
        return
    job, instance, result = run.job, run.ready.instance, run.result
    needed = 0 if result.plan is None else seconds_to_write(instance, job.xlsx, job.html)
    tlim = job.settings.tlim
    end = tlim + max(_SECONDS_AFTER_TLIM, _SHARE_AFTER_TLIM * tlim)

    def late() -> bool:
        since_signal = time.monotonic() - stop.since if stop and stop.since else 0.0
        overdue = clock.elapsed > end or since_signal > _SECONDS_AFTER_A_SIGNAL
        return overdue and needed > _ALWAYS_AFFORDABLE_SECONDS

    def report(path: Path) -> None:
        from lsopt.report.page import write_report

        write_report(instance, portable_settings(job), result, path)

    def workbook(path: Path) -> None:
        from lsopt.report.workbook import write_plan_workbook

        write_plan_workbook(instance, result, path)

    writers: list[tuple[bool, str, Callable[[Path], None]]] = [
        (job.html, REPORT_FILE, report),
        (job.xlsx and result.plan is not None, WORKBOOK_FILE, workbook),
    ]
    for wanted, name, write in writers:
        try:
            if wanted:
                with abandoned_when(late):
                    folder.save(name, write)
        except Abandoned:
            run.warnings.append(
                f"No time was left to write {name}. A run with start= this plan.csv, "
                "iterations=0 and enough tlim writes it."
            )
        except Exception as error:
            run.warnings.append(f"{name} was not written: {error}")
