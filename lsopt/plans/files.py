"""Plans in files: plan.csv, and the plan.xlsx that a planner may have edited."""

from os import PathLike
from pathlib import Path

from lsopt.data.instance import Instance
from lsopt.plans.csv_file import read_plan_csv, write_plan_csv
from lsopt.plans.plan import Plan

__all__ = ["read_plan", "write_plan_csv"]


def read_plan(instance: Instance, path: str | PathLike[str]) -> Plan:
    """The plan in a file. It may break the instance's rules: that is for `verify` to say."""
    return read_plan_csv(instance, Path(path))
