"""The plan that a run starts from. It may be last week's, so it is matched and not just read."""

import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from lsopt.errors import InputError
from lsopt.files.plans.matching import OUTSIDE, PAST, Matcher
from lsopt.files.plans.reader import read_plan
from lsopt.files.plans.table_lots import read_lots
from lsopt.files.plans.table_names import count_in
from lsopt.files.sheets.cells.grid import Cell, Row, Sheet
from lsopt.plant.instance import Instance, numbered_periods
from lsopt.plant.plan import Lot, Plan
from lsopt.plant.steps import shown_products

StartSource = Iterable[Lot] | str | os.PathLike[str]
_SECONDS_TO_END_A_RUN = 5


def read_start(instance: Instance, source: StartSource) -> tuple[Plan, list[str]]:
    """The part of a plan that applies to this instance, and sentences on the rest."""
    notes: list[str] = []
    if isinstance(source, str | os.PathLike):
        given = Path(os.path.expanduser(source))
        path, name = given, str(given)
        if os.path.isdir(given):
            path, notes = given / "plan.csv", _check_folder(given)
        # A run's own plan has no labels only if its periods were called 1, 2, 3.
        is_of_a_run = os.path.isfile(path.with_name("result.json"))
        matcher = Matcher(instance, str(path), is_of_a_run and _has_numbers_as_labels(instance))
        plan = read_plan(instance, path, matcher)
    else:
        name = "start"
        matcher = Matcher(instance, name)
        plan = _from_lots(instance, source, matcher)
    if not len(plan) and matcher.left_out and not matcher.left_out.keys() & {PAST, OUTSIDE}:
        raise InputError(f"{name}: no lot is of this plant. {' '.join(matcher.notes())}")
    for row in np.flatnonzero(instance.routes_of(plan.product, plan.machine) < 0):
        route = f"{plan.products[plan.product[row]]} on {plan.machines[plan.machine[row]]}"
        matcher.leave_out("routes that are gone", route)
    if matcher.by_position and instance.has_period_labels:
        first = instance.periods[0]
        notes.append(f"The start plan has no period labels, so its period 1 is taken as {first}.")
    return plan, notes + matcher.notes()


def _check_folder(folder: Path) -> list[str]:
    if not (folder / "plan.csv").is_file():
        raise InputError(f"{folder}: this folder has no plan.csv to start from")
    workbook, record = folder / "plan.xlsx", folder / "result.json"
    if not (workbook.is_file() and record.is_file()):
        return []
    if workbook.stat().st_mtime < record.stat().st_mtime + _SECONDS_TO_END_A_RUN:
        return []
    return ["The start is the run's plan.csv. To use the edits in its plan.xlsx, name that file."]


def _has_numbers_as_labels(instance: Instance) -> bool:
    return all(map(count_in, instance.periods))


def _from_lots(instance: Instance, lots: Iterable[Lot], matcher: Matcher) -> Plan:
    labels = lots.periods if isinstance(lots, Plan) else ()
    if isinstance(lots, Plan):
        same_names = (lots.products, lots.machines) == (instance.products, instance.machines)
        fits = lots.period.max(initial=0) < len(instance.periods)
        if same_names and fits and labels in ((), instance.periods):
            return lots
    if labels == numbered_periods(len(labels)):
        labels = labels if _has_numbers_as_labels(instance) else ()
    table: list[list[Cell]] = [[*Lot._fields, "period label", "step"]]
    steps = {
        shown.product: shown.step
        for shown in shown_products(instance.products)
        if shown.is_finished
    }
    for product, machine, period, setup, quantity in lots:
        is_label = isinstance(period, str)
        label = str(period) if is_label else labels[period - 1] if labels else ""
        count: Cell = "" if is_label else float(period)
        names = str(product), str(machine)
        table.append([*names, count, float(setup), float(quantity), label, steps.get(product, "")])
    sheet = Sheet("its lots", [Row(n, dict(enumerate(row))) for n, row in enumerate(table)], ",")
    sheet.rows[0] = sheet.rows[0]._replace(fields=len(table[0]))
    return Plan.from_lots(instance, read_lots(instance, matcher(sheet), "start"))
