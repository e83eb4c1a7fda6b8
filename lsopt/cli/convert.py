"""Write any readable instance as .dat, .xlsx or a folder of CSV files."""

import argparse
import os

from lsopt.errors import InputError
from lsopt.report.terminal import say

INSTANCE_HELP = "a bundled name, a synthetic plant, a file or a folder of CSV files"
DEST_HELP = "ends in .dat or .xlsx, or in / for a folder of CSV files"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", help=INSTANCE_HELP)
    parser.add_argument("dest", metavar="DEST", help=DEST_HELP)


def run(args: argparse.Namespace) -> int:
    from lsopt.files.instances import read, write

    paths = [os.path.expanduser(path) for path in (args.source, args.dest)]
    if all(map(os.path.exists, paths)) and os.path.samefile(*paths):
        raise InputError(f"{args.dest} is the source itself; choose another name")
    write(read(args.source), args.dest)
    say(f"Wrote {args.dest}")
    return 0
