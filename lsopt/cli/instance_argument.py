"""An instance as the argument of a command, with the keys that say how to read its tables."""

import argparse
import sys
from typing import TYPE_CHECKING, Any

from lsopt.errors import InputError
from lsopt.report.terminal import say

if TYPE_CHECKING:
    from lsopt.plant.instance import Instance

INSTANCE_HELP = "a bundled name, a synthetic plant, a file or a folder of CSV files"


def add_reading_keys(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "keys", metavar="KEY=VALUE", nargs="*", help="period_length, pick and add_up, as in a run"
    )


def read_instance(source: str, keys: list[str]) -> "Instance":
    """Also prints what the reader left out or interpreted."""
    from lsopt.files.instances import read

    instance = read(source, **_reading(keys)) if keys else read(source)
    for note in instance.notes:
        say(f"Note: {note}", sys.stderr)
    return instance


def _reading(keys: list[str]) -> dict[str, Any]:
    from lsopt.cli.overrides import READING_KEYS, parse_value, single_values

    for typed in keys:
        if typed.partition("=")[0] not in READING_KEYS:
            raise InputError(f"{typed!r}: the keys here are {'=, '.join(READING_KEYS)}=")
    return {override.key: parse_value(override.text) for override in single_values(keys)}
