"""What a plot draws for one setting."""

from typing import NamedTuple

from lsopt.records.record import Record
from lsopt.summaries.groups import Group


class Series(NamedTuple):
    label: str
    group: Group
    runs: list[Record]  # those with a plan and a trace, by seed
