"""plan.xlsx: a plan as a planner reads it, with one sheet to edit."""

from collections.abc import Mapping
from datetime import datetime
from os import PathLike
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from lsopt.arrays import Floats
from lsopt.atomic import replacing
from lsopt.files.plans.table_names import count_in
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.plant.result import Result
from lsopt.report.figures import cost_name, quality, settled_flows
from lsopt.report.workbook_sheet import NOTE, Sheet, number_format, width_for

PRODUCTION_SHEET, VARIABLES_SHEET, NO_PLAN_SHEET = "Production", "Model variables", "No plan"
_EDIT_HERE = (
    "Edit this sheet: change quantities, add or delete rows. "
    "Then check it with: lsopt verify YOUR_DATA plan.xlsx"
)
_READ_ONLY = "For reading only: edit the Production sheet. These figures do not follow your edits."
_RED, _AMBER = {"font_color": "#B3261E"}, {"font_color": "#9A5B00"}


def write_plan_workbook(instance: Instance, result: Result, path: str | PathLike[str]) -> None:
    """Write the plan and what follows from it; with no plan, write the reasons."""
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    # Rows are streamed to scratch files, which must go even if the writing is cut off.
    with replacing(path) as temporary, TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "nan_inf_to_errors": True}
        book = xlsxwriter.Workbook(temporary, options)
        # A fixed date, so that the same plan gives the same file.
        book.set_properties({"title": "Production plan", "created": datetime(2000, 1, 1)})
        _fill(book, instance, result)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, which `replacing` explains


def _fill(book: Any, instance: Instance, result: Result) -> None:
    if result.plan is None:
        _write_reasons(Sheet(book, NO_PLAN_SHEET), result)
        return
    flows = settled_flows(instance, result.plan)
    _write_production(Sheet(book, PRODUCTION_SHEET), instance, result.plan)
    _write_stock(Sheet(book, "Stock and backlog"), instance, flows)
    _write_load(Sheet(book, "Machine load"), instance, flows)
    _write_costs(Sheet(book, "Costs"), result)
    if result.plan.variables:
        _write_variables(Sheet(book, VARIABLES_SHEET), result.plan.variables)


def _write_production(sheet: Sheet, instance: Instance, plan: Plan) -> None:
    if not sheet.has_room(len(plan), 7):
        return
    idle = plan.setup & (plan.quantity == 0)
    titles = ["Quantity", "Idle setup"] if idle.any() else ["Quantity"]
    # Text columns keep a typed 007 or 2027-01 as it was typed.
    text = sheet.style({"num_format": "@"})
    period = text if instance.has_period_labels else sheet.style({"align": "left"})
    quantity = sheet.style({"num_format": number_format(plan.quantity), "font_color": "#0B4FCC"})
    sheet.cells.set_tab_color("#2E9E5B")
    sheet.cells.set_column(0, 0, width_for(instance.products), text)
    sheet.cells.set_column(1, 1, width_for(instance.machines), text)
    sheet.cells.set_column(2, 2, width_for(instance.periods, 15), period)
    sheet.cells.set_column(3, 3, 16, quantity)
    sheet.cells.set_column(4, 4, 14 if idle.any() else 3)
    sheet.text(len(titles) + 4, _EDIT_HERE, sheet.style(NOTE))
    sheet.header(["Product", "Machine", _period_title(instance)], titles)
    order = np.lexsort((plan.machine, plan.period, plan.product))
    columns = (plan.product, plan.machine, plan.period, plan.quantity, idle)
    for p, m, t, made, is_idle in zip(*(c[order].tolist() for c in columns), strict=True):
        names, numbers = [plan.products[p], plan.machines[m]], [made, 1 if is_idle else None]
        if instance.has_period_labels:
            sheet.add([*names, instance.periods[t]], numbers)
        else:
            sheet.add(names, [t + 1, *numbers])
    sheet.cells.autofilter(0, 0, len(plan), len(titles) + 2)


def _period_title(instance: Instance) -> str:
    """Under "Period" a whole number counts from 1, so week numbers need the other title."""
    numbered = any(count_in(label) for label in instance.periods)
    return "Period label" if instance.has_period_labels and numbered else "Period"


def _write_stock(sheet: Sheet, instance: Instance, flows: Flows) -> None:
    shown = {"num_format": _dash_for_zero(flows.stock + flows.backlog)}
    figures = {
        "Stock": (flows.stock, sheet.style(shown)),
        "Backlog": (flows.backlog, sheet.style(shown | _RED)),
        "Below safety stock": (flows.shortfall, sheet.style(shown | _AMBER)),
    }
    _write_by_period(
        sheet, instance, ("Product", "At the period's end"), instance.products, figures
    )


def _write_load(sheet: Sheet, instance: Instance, flows: Flows) -> None:
    shown = {"num_format": _dash_for_zero(np.stack([flows.load, instance.capacity]))}
    time = sheet.style(shown)
    capacity = np.where(instance.capacity > 0, instance.capacity, np.inf)
    figures = {
        "Load": (flows.load, sheet.style(shown | {"bold": True})),
        "of which setups": (flows.setup_load, time),
        "Capacity": (instance.capacity, time),
        "Capacity used": (flows.load / capacity, sheet.style({"num_format": "0%"})),
        "Overtime": (flows.overtime, sheet.style(shown | _RED)),
    }
    _write_by_period(sheet, instance, ("Machine", "In time units"), instance.machines, figures)


def _dash_for_zero(values: Floats) -> str:
    digits = number_format(values)
    return f'{digits};-{digits};"–"'


def _write_by_period(
    sheet: Sheet,
    instance: Instance,
    titles: tuple[str, str],
    names: tuple[str, ...],
    figures: dict[str, tuple[Floats, Any]],
) -> None:
    """Periods across. Every name has a row of the first figure, and of others that are not zero."""
    wanted = np.array([values.any(axis=1) for values, _ in figures.values()])
    wanted[0] = True
    if not sheet.has_room(int(wanted.sum()), len(instance.periods) + 2):
        return
    sheet.cells.set_column(0, 0, width_for(names))
    sheet.cells.set_column(1, 1, 22)
    widest = max(float(values.max(initial=0)) for values, _ in figures.values())
    width = width_for([*instance.periods, f"{widest:,.2f}"], 10)
    sheet.cells.set_column(2, len(instance.periods) + 1, width)
    sheet.note(_READ_ONLY)
    sheet.header(titles, instance.periods, frozen_columns=2)
    rows = list(figures.items())
    for position, kind in np.argwhere(wanted.T).tolist():
        figure, (values, style) = rows[kind]
        sheet.add([names[position], figure], values[position].tolist(), style)
    sheet.cells.autofilter(1, 0, sheet.row - 1, 1)


def _write_costs(sheet: Sheet, result: Result) -> None:
    costs, total = result.costs or {}, result.objective or 0.0
    shown = {"num_format": number_format(np.array(list(costs.values())))}
    money, percent = sheet.style(shown), sheet.style({"num_format": "0.00%"})
    sheet.cells.set_column(0, 0, 36)
    sheet.cells.set_column(1, 1, 20, money)
    sheet.cells.set_column(2, 2, 12, percent)
    sheet.note(_READ_ONLY)
    sheet.header(["Part"], ["Cost", "Share"])
    for part, cost in costs.items():
        sheet.add([cost_name(part)], [cost, cost / total if total else None])
    sheet.cells.set_row(sheet.row, None, sheet.style({"bold": True}))
    sheet.add(["Total"], [total], sheet.style(shown | {"bold": True, "top": 1}))
    sheet.row += 1
    if result.bound is not None:
        sheet.add(["No plan costs less than"], [result.bound])
        sheet.add(["Gap"], [result.gap], percent)
    sheet.note(quality(result))


def _write_variables(sheet: Sheet, variables: Mapping[str, float]) -> None:
    if sheet.has_room(len(variables), 2):
        sheet.cells.set_column(0, 1, width_for(variables))
        sheet.header(["Variable"], ["Value"])
        for name, value in variables.items():
            sheet.add([name], [value])


def _write_reasons(sheet: Sheet, result: Result) -> None:
    sheet.cells.set_column(0, 0, 120, sheet.style({"text_wrap": True, "valign": "top"}))
    sheet.header([quality(result)], [])
    for reason in result.reasons:
        sheet.add([reason], [])
