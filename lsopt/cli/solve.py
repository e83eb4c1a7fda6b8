"""The default command: one run, or a sweep."""

import argparse
import sys
from contextlib import ExitStack
from typing import TYPE_CHECKING

from lsopt.errors import InputError
from lsopt.interpreter import importing
from lsopt.records.record import FAILED, INTERRUPTED
from lsopt.report.markup import counted
from lsopt.report.terminal import progress_for, say, summary
from lsopt.runs.process import Worker
from lsopt.runs.signals import Stop

if TYPE_CHECKING:
    from lsopt.records.run import Run


def solve(arguments: list[str], started: float) -> int:
    stop = Stop().listen()
    args = _parse(arguments)
    with ExitStack() as cleanup:
        worker = None if args.multirun or args.cfg else Worker()
        if worker:
            cleanup.callback(worker.end)
        # Imported only now, while the worker imports its own libraries.
        with importing():
            from lsopt.cli.config import Composer
            from lsopt.cli.jobs import single_job
            from lsopt.cli.overrides import parse_overrides
            from lsopt.runs.clock import RunClock
            from lsopt.runs.supervisor import run_job

        composer, choices = Composer(args.config_dir), parse_overrides(args.overrides)
        fixed = [values[0] for values in choices.values() if len(values) == 1]
        config = composer.compose(fixed)
        if args.cfg:
            say(composer.as_yaml(config, args.cfg, args.resolve))
            return 0
        if args.multirun or composer.is_sweep(config):
            from lsopt.cli.sweep import sweep

            cleanup.close()
            return sweep(composer, config, choices, stop)
        for key, values in choices.items():
            if len(values) > 1:
                either = "no such file; " if values[0].is_path else ""
                typed = ",".join(value.text for value in values)
                raise InputError(f"{key}={typed}: {either}to sweep over several values, add -m")
        job = cleanup.enter_context(single_job(composer, config, fixed))
        clock = RunClock(job.settings.clock, started)
        return _conclude(run_job(job, stop, progress_for(job.settings.tlim), clock, worker))


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser("lsopt", "lsopt [-m] [KEY=VALUE ...] (see lsopt --help)")
    parser.add_argument("overrides", nargs="*")
    parser.add_argument("--multirun", "-m", action="store_true")
    parser.add_argument("--config-dir", "-cd")
    parser.add_argument("--cfg", "-c", choices=["job", "hydra", "all"])
    parser.add_argument("--resolve", action="store_true")
    return parser.parse_intermixed_args(arguments)


def _conclude(run: "Run") -> int:
    if run.bad_input:
        raise InputError(run.error)
    remarks = list(run.warnings)
    if run.state == FAILED:
        remarks.append(f"lsopt: error: {run.error}")
    elif run.state == INTERRUPTED:
        remarks.append("Interrupted.")
    elif run.result.status == "no_plan" and not run.result.reasons:
        remarks.append("No plan was found within the limits. A longer tlim may find one.")
    for remark in remarks:
        say(remark, sys.stderr)
    say(summary(run.result, run.ready.instance if run.ready else None))
    if frozen := run.job.settings.freeze:
        say(f"Frozen  {counted(frozen, 'period')}; status and bound refer to the frozen problem")
    say(f"Folder  {run.job.folder}" + ("" if run.saved else " (left as it was)"))
    return run.exit_status
