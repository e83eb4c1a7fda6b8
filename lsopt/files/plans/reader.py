"""Plans in files: plan.csv, and the plan.xlsx that a planner may have edited."""

from os import PathLike
from pathlib import Path

from lsopt.errors import InputError
from lsopt.files.plans.csv_file import Adapter, read_plan_csv, write_plan_csv
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan

__all__ = ["read_plan", "write_plan_csv"]


def read_plan(
    instance: Instance, path: str | PathLike[str], adapt: Adapter = lambda sheet: sheet
) -> Plan:
    """The plan in a file. It may break the instance's rules: that is for `verify` to say."""
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix in (".xls", ".xlsb", ".ods", ".numbers"):
        raise InputError(f"{path}: save the plan as .xlsx or as .csv")
    if suffix in (".xlsx", ".xlsm"):
        from lsopt.files.plans.workbook_reader import read_plan_workbook

        return read_plan_workbook(instance, path, adapt)
    return read_plan_csv(instance, path, adapt)
