"""Write any readable instance as .dat, .xlsx or a folder of CSV files."""

import argparse
import os

from lsopt.cli.instance_argument import INSTANCE_HELP, add_reading_keys, read_instance
from lsopt.errors import InputError
from lsopt.report.terminal import say

DEST_HELP = "ends in .dat or .xlsx, or in / for a folder of CSV files"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", help=INSTANCE_HELP)
    parser.add_argument("dest", metavar="DEST", help=DEST_HELP)
    add_reading_keys(parser)


def run(args: argparse.Namespace) -> int:
    from lsopt.files.instances import write

    paths = [os.path.expanduser(path) for path in (args.source, args.dest)]
    if all(map(os.path.exists, paths)) and os.path.samefile(*paths):
        raise InputError(f"{args.dest} is the source itself; choose another name")
    write(read_instance(args.source, args.keys), args.dest)
    say(f"Wrote {args.dest}")
    return 0
