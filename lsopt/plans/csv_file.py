"""plan.csv, and the file beside it that holds an extended model's own variables."""

import csv
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

from lsopt.atomic import replacing
from lsopt.data.instance import Instance
from lsopt.data.sheets.text_cells import protect, unprotect
from lsopt.data.text import read_text
from lsopt.plans.plan import Lot, Plan


def variables_path(plan_path: Path) -> Path:
    return plan_path.with_name(f"{plan_path.stem}.variables.csv")


def write_plan_csv(instance: Instance, plan: Plan, path: str | PathLike[str]) -> None:
    """Write a row for each lot, with the shortest digits that give the same floats again."""
    path = Path(path)
    with replacing(path) as plan_file:
        _write_rows(plan_file, _lot_rows(instance, plan))
        # Both files are complete before either is renamed, so that they change together.
        if plan.variables:
            with replacing(variables_path(path)) as variables_file:
                values = [(protect(name), float(value)) for name, value in plan.variables.items()]
                _write_rows(variables_file, [("variable", "value"), *values])
        else:
            variables_path(path).unlink(missing_ok=True)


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


def _write_rows(path: Path, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def read_plan_csv(instance: Instance, path: Path) -> Plan:
    from dataclasses import replace

    def rows(path: Path) -> csv.DictReader:
        return csv.DictReader(read_text(path).splitlines(keepends=True))

    lots = [
        Lot(
            unprotect(row["product"]),
            unprotect(row["machine"]),
            int(row["period"]),
            int(row["setup"]),
            float(row["quantity"]),
        )
        for row in rows(path)
    ]
    plan = Plan.from_lots(instance, lots)
    if variables_path(path).exists():
        values = {unprotect(r["variable"]): float(r["value"]) for r in rows(variables_path(path))}
        plan = replace(plan, variables=values)
    return plan
