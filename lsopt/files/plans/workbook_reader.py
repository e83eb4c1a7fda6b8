"""Reading back a plan.xlsx that a planner may have edited."""

from dataclasses import replace
from pathlib import Path

from lsopt.errors import InputError
from lsopt.files.plans.csv_file import Adapter
from lsopt.files.plans.sheet_names import (
    LOST_SALES_SHEET,
    NO_PLAN_SHEET,
    PRODUCTION_SHEET,
    VARIABLES_SHEET,
)
from lsopt.files.plans.table import MOST_TITLE_ROWS, titles_in
from lsopt.files.plans.table_lots import LOT_TITLES, read_lost_sales, read_lots, read_variables
from lsopt.files.sheets.cells.xlsx_package import Package, open_package
from lsopt.files.sheets.cells.xlsx_sheet import read_xlsx_sheet
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan


def read_plan_workbook(instance: Instance, path: Path, adapt: Adapter) -> Plan:
    with open_package(path) as package:
        name = _named(package, PRODUCTION_SHEET) or _only_sheet_of_lots(package, path)
        production = adapt(read_xlsx_sheet(package, name))
        extra = _named(package, VARIABLES_SHEET)
        variables = read_xlsx_sheet(package, extra) if extra else None
        extra = _named(package, LOST_SALES_SHEET)
        lost = adapt(read_xlsx_sheet(package, extra)) if extra else None
    plan = Plan.from_lots(instance, read_lots(instance, production, str(path)))
    if lost:
        plan = replace(plan, lost=read_lost_sales(instance, lost, str(path)))
    return replace(plan, variables=read_variables(variables, str(path))) if variables else plan


def _named(package: Package, wanted: str) -> str | None:
    return next((n for n in package.sheet_parts if n.strip().lower() == wanted.lower()), None)


def _only_sheet_of_lots(package: Package, path: Path) -> str:
    def has_lots(name: str) -> bool:
        top = read_xlsx_sheet(package, name, MOST_TITLE_ROWS)
        return any(titles_in(row, LOT_TITLES) >= 4 for row in top.rows)

    names = list(filter(has_lots, package.sheet_parts))
    if len(names) == 1:
        return names[0]
    if _named(package, NO_PLAN_SHEET):
        raise InputError(f"{path}: the run that wrote this workbook found no plan")
    raise InputError(
        f"{path}: no sheet is called {PRODUCTION_SHEET}; give that name to the one with the plan, "
        "whose columns are product, machine, period and quantity"
    )
