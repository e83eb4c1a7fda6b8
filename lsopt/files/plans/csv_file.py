"""plan.csv, and the files beside it for lost sales and for an extended model's variables."""

import csv
import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np

from lsopt.arrays import Floats
from lsopt.atomic import replacing
from lsopt.files.sheets.cells.formula_guard import protect
from lsopt.files.sheets.cells.grid import Sheet
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.plant.steps import shown_products

Adapter = Callable[[Sheet], Sheet]  # changes a plan's table before it is read


def variables_path(plan_path: Path) -> Path:
    return plan_path.with_name(f"{plan_path.stem}.variables.csv")


def lost_sales_path(plan_path: Path) -> Path:
    return plan_path.with_name(f"{plan_path.stem}.lost_sales.csv")


def plan_files(plan_path: Path) -> list[Path]:
    """The plan's file, and every file that may lie beside it."""
    return [plan_path, variables_path(plan_path), lost_sales_path(plan_path)]


def write_plan_csv(
    instance: Instance, plan: Plan, path: str | os.PathLike[str], encoding: str = "utf-8"
) -> None:
    """Write a row for each lot, with the shortest digits that give the same floats again."""
    path = Path(path)
    values = [(protect(name), float(value)) for name, value in plan.variables.items()]
    tables: dict[Path, Sequence[Sequence[object]] | None] = {
        path: _lot_rows(instance, plan),
        variables_path(path): [("variable", "value"), *values] if values else None,
        lost_sales_path(path): None if plan.lost is None else _lost_rows(instance, plan.lost),
    }
    # All files are complete before any is renamed, so that they change together.
    with ExitStack() as renaming:
        for file, rows in tables.items():
            if rows:
                _write_rows(renaming.enter_context(replacing(file)), rows, encoding)
        for file, rows in tables.items():
            if not rows and os.path.isfile(file):
                file.unlink()  # it belongs to the plan that this one replaces


def _lost_rows(instance: Instance, lost: Floats) -> list[Sequence[object]]:
    rows: list[Sequence[object]] = [("product", "period", "quantity", "period_label")]
    for p, t in np.argwhere(lost).tolist():
        label = protect(instance.periods[t])
        rows.append((protect(instance.products[p]), t + 1, float(lost[p, t]), label))
    return rows if instance.has_period_labels else [row[:3] for row in rows]


def _lot_rows(instance: Instance, plan: Plan) -> list[Sequence[object]]:
    def names(labels: Sequence[str], positions: list[int]) -> list[str]:
        guarded = [protect(label) for label in labels]
        return [guarded[position] for position in positions]

    products, steps, _ = zip(*shown_products(plan.products), strict=True)
    columns: dict[str, Sequence[object]] = {
        "product": names(products, plan.product.tolist()),
        "machine": names(plan.machines, plan.machine.tolist()),
        "period": (plan.period + 1).tolist(),
        "setup": plan.setup.astype(int).tolist(),
        "quantity": (plan.quantity + 0.0).tolist(),  # adding zero turns -0.0 into 0.0
    }
    if instance.has_period_labels:
        columns["period_label"] = names(instance.periods, plan.period.tolist())
    if any(steps):
        columns["step"] = names(steps, plan.product.tolist())
    return [tuple(columns), *zip(*columns.values(), strict=True)]


def _write_rows(path: Path, rows: Sequence[Sequence[object]], encoding: str) -> None:
    # The csv module quotes a carriage return only if lines end with one.
    has_return = any(isinstance(cell, str) and "\r" in cell for row in rows for cell in row)
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, lineterminator="\r\n" if has_return else "\n").writerows(rows)


def read_plan_csv(instance: Instance, path: Path, adapt: Adapter) -> Plan:
    from lsopt.files.plans.table_lots import read_lost_sales, read_lots, read_variables
    from lsopt.files.sheets.cells.csv_sheet import read_csv_sheet

    plan = Plan.from_lots(instance, read_lots(instance, adapt(read_csv_sheet(path)), str(path)))
    if os.path.isfile(beside := lost_sales_path(path)):
        lost = read_lost_sales(instance, adapt(read_csv_sheet(beside)), str(beside))
        plan = replace(plan, lost=lost)
    beside = variables_path(path)
    if not os.path.isfile(beside):
        return plan
    return replace(plan, variables=read_variables(read_csv_sheet(beside), str(beside)))
