"""Writing the folder of a run that took place in this process, as the command would have."""

import re
import tempfile
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path

from lsopt.files.dat.writer import write_dat
from lsopt.files.plans.csv_file import write_plan_csv
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.plant.result import Result
from lsopt.records import record
from lsopt.records.environment import versions
from lsopt.records.folder import RunFolder
from lsopt.records.inputs import copy_inputs, portable_settings, source_digests
from lsopt.records.job import Job, model_name
from lsopt.records.run import Ready, Run
from lsopt.report.page import write_report
from lsopt.report.workbook import write_plan_workbook
from lsopt.search.capacity_prices import capacity_prices
from lsopt.settings import Settings
from lsopt.solvers import PACKAGES

_SECONDS_FOR_PRICES = 20


def save_run(
    result: Result,
    path: Path,
    instance: Instance,
    posed: Instance,
    settings: Settings,
    start: Plan | None,
) -> None:
    if result.plan is not None and result.capacity_prices is None:
        result.capacity_prices = capacity_prices(posed, settings, result.plan, _SECONDS_FOR_PRICES)
    with tempfile.TemporaryDirectory(prefix="lsopt-") as scratch:
        job = _job(instance, settings, start, path, Path(scratch))
        folder = RunFolder(job)
        with folder.claimed():
            digests = source_digests(job)
            inputs = {
                "files": copy_inputs(job, instance, start, folder.staging),
                "digests": digests,
            }
            software = versions(PACKAGES[settings.solver])
            ready = Ready(posed, instance.checksum(), settings.tlim, inputs, software)
            run = Run(job, result, ready, record.FINISHED)
            run.first_plan_seconds = next(
                (round(s.seconds, 3) for s in result.trace if s.best is not None), None
            )
            folder.open(keep_plan=result.plan is not None)
            folder.end()
            if result.plan is not None:
                folder.save_plan(posed, result.plan)
            folder.save_trace(result.trace)
            folder.save_result(run.to_json())
            shown = portable_settings(job)
            folder.save(record.REPORT_FILE, partial(write_report, posed, shown, result))
            if result.plan is not None:
                folder.save(record.WORKBOOK_FILE, partial(write_plan_workbook, posed, result))
    for warning in folder.warnings:
        warnings.warn(warning, stacklevel=3)


def _job(
    instance: Instance, settings: Settings, start: Plan | None, folder: Path, scratch: Path
) -> Job:
    """A job names files, so the data and the start plan become files."""
    stem = re.sub(r"[^\w-]+", "_", instance.name)[:60] or "instance"
    data, plan = scratch / f"{stem}.dat", scratch / "start.csv"
    write_dat(instance, data)
    if start is not None:
        write_plan_csv(instance, start, plan)
    settings = replace(
        settings, model=model_name(settings), model_options=settings.model_options or {}
    )
    return Job(str(data), settings, folder, None if start is None else str(plan))
