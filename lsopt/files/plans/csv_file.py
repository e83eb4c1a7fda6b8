"""plan.csv, and the file beside it that holds an extended model's own variables."""

import csv
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from lsopt.atomic import replacing
from lsopt.files.sheets.cells.formula_guard import protect
from lsopt.files.sheets.cells.grid import Sheet
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan

Adapter = Callable[[Sheet], Sheet]  # changes a plan's table before it is read


def variables_path(plan_path: Path) -> Path:
    return plan_path.with_name(f"{plan_path.stem}.variables.csv")


def plan_files(plan_path: Path) -> list[Path]:
    """The plan's file, and every file that may lie beside it."""
    lost_sales = plan_path.with_name(f"{plan_path.stem}.lost_sales.csv")
    return [plan_path, variables_path(plan_path), lost_sales]


def write_plan_csv(
    instance: Instance, plan: Plan, path: str | os.PathLike[str], encoding: str = "utf-8"
) -> None:
    """Write a row for each lot, with the shortest digits that give the same floats again."""
    path = Path(path)
    with replacing(path) as plan_file:
        _write_rows(plan_file, _lot_rows(instance, plan), encoding)
        # Both files are complete before either is renamed, so that they change together.
        if plan.variables:
            with replacing(variables_path(path)) as variables_file:
                values = [(protect(name), float(value)) for name, value in plan.variables.items()]
                _write_rows(variables_file, [("variable", "value"), *values], encoding)
        elif os.path.isfile(variables_path(path)):
            variables_path(path).unlink()  # it belongs to the plan that this one replaces


def _lot_rows(instance: Instance, plan: Plan) -> list[Sequence[object]]:
    def names(labels: Sequence[str], positions: list[int]) -> list[str]:
        guarded = [protect(label) for label in labels]
        return [guarded[position] for position in positions]

    columns: dict[str, Sequence[object]] = {
        "product": names(plan.products, plan.product.tolist()),
        "machine": names(plan.machines, plan.machine.tolist()),
        "period": (plan.period + 1).tolist(),
        "setup": plan.setup.astype(int).tolist(),
        "quantity": (plan.quantity + 0.0).tolist(),  # adding zero turns -0.0 into 0.0
    }
    if instance.has_period_labels:
        columns["period_label"] = names(instance.periods, plan.period.tolist())
    return [tuple(columns), *zip(*columns.values(), strict=True)]


def _write_rows(path: Path, rows: Sequence[Sequence[object]], encoding: str) -> None:
    # The csv module quotes a carriage return only if lines end with one.
    has_return = any(isinstance(cell, str) and "\r" in cell for row in rows for cell in row)
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, lineterminator="\r\n" if has_return else "\n").writerows(rows)


def read_plan_csv(instance: Instance, path: Path, adapt: Adapter) -> Plan:
    from lsopt.files.plans.table_lots import read_lots, read_variables
    from lsopt.files.sheets.cells.csv_sheet import read_csv_sheet

    plan = Plan.from_lots(instance, read_lots(instance, adapt(read_csv_sheet(path)), str(path)))
    beside = variables_path(path)
    if not os.path.isfile(beside):
        return plan
    return replace(plan, variables=read_variables(read_csv_sheet(beside), str(beside)))
