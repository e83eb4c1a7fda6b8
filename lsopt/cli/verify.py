"""Cost a plan and list the rules that it breaks, with no solver."""

import argparse
import sys
from contextlib import suppress
from pathlib import Path

from lsopt.cli.instance_argument import INSTANCE_HELP, add_reading_keys, read_instance
from lsopt.errors import InputError
from lsopt.report.terminal import cost_parts, number, say
from lsopt.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("instance", metavar="INSTANCE", help=INSTANCE_HELP)
    parser.add_argument("plan", metavar="PLAN", help="a plan.csv, or a plan.xlsx")
    add_reading_keys(parser)
    parser.add_argument("--model", help="as model= in a run: rgna, FILE.py or a config's name")
    parser.add_argument(
        "--option",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="an option of the model; may be repeated",
    )
    parser.add_argument("--config-dir", metavar="DIR", help="where to look besides ./conf")


def run(args: argparse.Namespace) -> int:
    from lsopt.api import verify

    settings = _model_settings(args) if args.model or args.option else Settings()
    instance = read_instance(args.instance, args.keys)
    verdict = verify(instance, args.plan, settings.model, settings.model_options)
    count = len(verdict.violations)
    say(
        "The plan is " + ("feasible." if verdict.feasible else f"not feasible. Violations: {count}")
    )
    for violation in verdict.violations:
        say(f"  {violation}")
    say(f"Cost {number(verdict.objective)} ({cost_parts(verdict.costs)})")
    if not args.model:
        _mention_recorded_model(Path(args.plan).parent)
    return 0 if verdict.feasible else 1


def _model_settings(args: argparse.Namespace) -> Settings:
    from lsopt.cli.config import Composer
    from lsopt.cli.jobs import make_job
    from lsopt.cli.overrides import single_values

    typed = [f"model={args.model or 'standard'}", *(f"model.options.{o}" for o in args.option)]
    composer, overrides = Composer(args.config_dir), single_values(typed)
    return make_job(composer, composer.compose(overrides), overrides).settings


def _mention_recorded_model(folder: Path) -> None:
    # A record's model is code, which verify runs only when told to.
    from lsopt.records.record import read_record

    with suppress(InputError):
        model = read_record(folder).settings.get("model", "standard")
        if model != "standard":
            say(f"This plan's run used the model {model}; give --model to judge by it.", sys.stderr)
