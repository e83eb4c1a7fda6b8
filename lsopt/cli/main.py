"""The entry point: choose the command, and turn what a user can mend into a short message."""

import argparse
import io
import os
import sys
import time
from importlib import import_module

from lsopt.cli.commands import COMMANDS
from lsopt.errors import InputError
from lsopt.report.terminal import say
from lsopt.runs.process import ONE_THREAD
from lsopt.version import __version__

_USAGE = """\
usage: lsopt [KEY=VALUE ...]            solve one instance
       lsopt -m KEY=A,B,... [...]       sweep over all combinations
       lsopt experiment=NAME [...]      run a named sweep
       lsopt COMMAND [--help]

Big-bucket lot sizing: what to make, on which machine and in which period, at least cost.

keys (the default is first):
  instance=tr6-15     a bundled name, plant-P-M-T-SEED or factory-..., a file, or a CSV folder
  algo=auto           hybrid, tabu, rf, rf-one-product, mip
  solver=glpk         highs, gurobi, cplex
  formulation=tight   paper
  model=standard      rgna, your own FILE.py, or a config of yours in conf/model/
  tlim=60             seconds for the whole run
  clock=wall          cpu
  iterations=null     stop after this many
  gap=0               stop once the proven gap is this small, such as 0.01
  seed=1
  threads=1           or all; for algo=auto
  start=null          a run's folder, plan.csv or plan.xlsx to continue from; last week's too
  freeze=0            in this many first periods, make exactly what the start plan makes
  deliver_all=false   true forbids demand that is never delivered
  period_length=null  day, week or month: add a table's dated rows up into such periods
  pick=null           COLUMN:VALUE, such as Site:North: read only these rows
  add_up=null         a column, such as Site: add up the rows that differ only there
  algo.destruction.min=0 algo.destruction.max=1 algo.tenure.min=1 algo.tenure.max=null
  algo.without=[]     parts of auto to switch off
  output.xlsx=true output.html=true output.excel_csv=false
  hydra.run.dir=      the run's folder (hydra.sweep.dir for a sweep); under outputs/ if not given
  hydra/launcher=     joblib, ray, submitit_local or submitit_slurm, to sweep in parallel
  experiment=         {experiments}

options:
  -m, --multirun      sweep over values separated by commas
  --config-dir DIR    look for your own configs here as well as in ./conf
  --cfg job           show the config instead of running
  --version, --help

commands:
{commands}

exit status: 0 with a feasible plan, 1 with none, 2 for bad input or configuration"""


def main(*command: str) -> int:
    """`command` goes before the arguments of the process."""
    started = time.monotonic()
    os.environ.update(ONE_THREAD)  # before NumPy is imported
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        return _dispatch([*command, *sys.argv[1:]], started)
    except InputError as error:
        say(f"lsopt: error: {error}", sys.stderr)
        return 2
    except KeyboardInterrupt:
        say("lsopt: interrupted", sys.stderr)
        return 130
    except BrokenPipeError:
        say("")
        return 1


def _dispatch(arguments: list[str], started: float) -> int:
    if arguments and arguments[0] in COMMANDS:
        command = import_module(f"lsopt.cli.{arguments[0]}")
        parser = argparse.ArgumentParser(f"lsopt {arguments[0]}", description=command.__doc__)
        command.add_arguments(parser)
        return int(command.run(parser.parse_intermixed_args(arguments[1:])))
    if {"-h", "--help"} & set(arguments) or arguments == ["help"]:
        say(_help())
    elif "--version" in arguments:
        say(f"lsopt {__version__}")
    else:
        from lsopt.cli.solve import solve

        return solve(arguments, started)
    return 0


def _help() -> str:
    from lsopt.resources import CONF_FOLDER

    jobs = {name: import_module(f"lsopt.cli.{name}").__doc__ or "" for name in COMMANDS}
    return _USAGE.format(
        experiments=", ".join(sorted(p.stem for p in CONF_FOLDER.glob("experiment/*.yaml"))),
        commands="\n".join(f"  {name:<11}{job.splitlines()[0]}" for name, job in jobs.items()),
    )
