"""Run a record again, and say whether the plan is the same.

If the record holds a model file, that code is run.
"""

import argparse
import sys

from lsopt.report.terminal import number, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="RUN_FOLDER", help="read, and never changed")


def run(args: argparse.Namespace) -> int:
    from lsopt.records.record import read_record
    from lsopt.runs.replay import replay

    record = read_record(args.folder)
    say(
        f"Replaying {record.iterations} iterations of {record.algo} on {record.instance}, "
        f"which took {number(record.seconds)} s",
        sys.stderr,
    )
    again = replay(record)
    for change in again.changes:
        say(change)
    if again.error:
        say(f"lsopt: error: {again.error}", sys.stderr)
    cost = number(again.result.objective)
    if not again.same_plan:
        say(f"The plan differs: it cost {number(record.objective)}, and now costs {cost}.")
    elif again.result.plan is None:
        say("The result is the same: no plan.")
    else:
        say(f"The plan is the same: it costs {cost}.")
    step = again.first_different_step
    say("The trace is the same." if step is None else f"The trace differs from iteration {step}.")
    return 0 if again.same_plan else 1
