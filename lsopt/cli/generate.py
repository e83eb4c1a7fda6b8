"""Write a synthetic plant or factory, such as plant-30-6-18-1."""

import argparse
from dataclasses import replace

from lsopt.cli.convert import DEST_HELP
from lsopt.errors import InputError
from lsopt.report.terminal import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", metavar="plant-P-M-T-SEED", help="such as plant-30-6-18-1 or factory-40-6-16-1"
    )
    parser.add_argument("dest", metavar="DEST", help=DEST_HELP)
    parser.add_argument("--load", type=float, help="the mean use of capacity (default: 0.85)")
    parser.add_argument("--no-backlog", action="store_true", help="forbid late demand")
    parser.add_argument("--overtime", action="store_true", help="allow overtime, at a cost")


def run(args: argparse.Namespace) -> int:
    from lsopt.files.generator import generate, parse_plant_name
    from lsopt.files.instances import write

    spec = parse_plant_name(args.name)
    if spec is None:
        form = "plant-PRODUCTS-MACHINES-PERIODS-SEED, or the same with factory"
        raise InputError(f"{args.name!r} is not of the form {form}")
    spec = replace(
        spec,
        load=spec.load if args.load is None else args.load,
        backlog=spec.backlog and not args.no_backlog,
        overtime=spec.overtime or args.overtime,
    )
    write(generate(spec), args.dest)
    say(f"Wrote {args.dest}")
    return 0
