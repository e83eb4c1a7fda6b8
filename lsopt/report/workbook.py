"""plan.xlsx: a plan as a planner reads it, with the decisions on sheets to edit."""

from collections.abc import Mapping
from datetime import datetime
from os import PathLike
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from lsopt.arrays import Floats, Ints
from lsopt.atomic import replacing
from lsopt.files.plans.sheet_names import (
    LOST_SALES_SHEET,
    NO_PLAN_SHEET,
    PRODUCTION_SHEET,
    VARIABLES_SHEET,
)
from lsopt.files.plans.table_names import count_in
from lsopt.plant.instance import Instance
from lsopt.plant.result import Result
from lsopt.report.figures import cost_name, quality
from lsopt.report.view import View
from lsopt.report.workbook_grids import write_load, write_mrp, write_resources, write_stock
from lsopt.report.workbook_sheet import NOTE, READ_ONLY, Sheet, number_format, width_for

_EDIT_HERE = (
    "Edit this sheet: change quantities, add or delete rows. "
    "Then check it with: lsopt verify YOUR_DATA plan.xlsx"
)
_CARRIED = ". A lot with Setup 0 runs on the setup that is carried over from the period before."
_EDIT_LOST_SALES = "Demand that is given up for good. It is part of the plan, and you may edit it."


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
        _write_sentences(Sheet(book, NO_PLAN_SHEET), quality(result), result.reasons)
    else:
        _fill_with_plan(book, View(instance, result.plan), result)
    if instance.notes:
        _write_sentences(Sheet(book, "Notes"), "Notes", instance.notes)


def _fill_with_plan(book: Any, view: View, result: Result) -> None:
    _write_production(Sheet(book, PRODUCTION_SHEET), view)
    if view.scope.losable.any():
        _write_lost_sales(Sheet(book, LOST_SALES_SHEET), view)
    if view.suppliers.any():
        _write_purchases(Sheet(book, "To buy"), view)
    if view.needs_mrp:
        write_mrp(Sheet(book, "MRP"), view)
    write_stock(Sheet(book, "Stock and backlog"), view)
    write_load(Sheet(book, "Machine load"), view, result.capacity_prices)
    if view.instance.resources:
        write_resources(Sheet(book, "Resources"), view)
    _write_costs(Sheet(book, "Costs"), result)
    if view.plan.variables:
        _write_variables(Sheet(book, VARIABLES_SHEET), view.plan.variables)


def _write_production(sheet: Sheet, view: View) -> None:
    instance, plan = view.instance, view.plan
    if not sheet.has_room(len(plan), 9):
        return
    idle = plan.setup & (plan.quantity == 0)
    flags: dict[str, list[int | None]] = {}
    if view.scope.carries.any():
        flags["Setup"] = plan.setup.astype(int).tolist()
    elif idle.any():
        flags["Idle setup"] = [1 if is_idle else None for is_idle in idle.tolist()]
    products, steps, _ = zip(*view.shown, strict=True)
    names = {"Product": products, "Step": steps, "Machine": instance.machines}
    if not any(steps):
        del names["Step"]
    _begin_list(sheet, instance, names, plan.quantity, list(flags))
    last = len(names) + 1 + len(flags)
    sheet.text(last + 2, _EDIT_HERE + (_CARRIED if "Setup" in flags else ""), sheet.style(NOTE))
    sheet.header([*names, _period_title(instance)], ["Quantity", *flags])
    columns = [c.tolist() for c in (plan.product, plan.machine, plan.period, plan.quantity)]
    lots = list(zip(*columns, *flags.values(), strict=True))
    for row in _by_product(view).tolist():
        p, m, t, *numbers = lots[row]
        step = [steps[p]] if "Step" in names else []
        _add_dated(sheet, instance, [products[p], *step, plan.machines[m]], t, numbers)
    sheet.cells.autofilter(0, 0, len(plan), last)


def _by_product(view: View) -> Ints:
    """The plan's rows by product and period, with a routing's steps in their order."""
    plan, levels = view.plan, view.instance.levels
    position = {name: p for p, name in enumerate(plan.products)}
    owner = np.array([position[shown.product] for shown in view.shown])
    return np.lexsort((plan.machine, -levels[plan.product], plan.period, owner[plan.product]))


def _write_lost_sales(sheet: Sheet, view: View) -> None:
    instance, lost = view.instance, view.exact_flows.lost
    if not sheet.has_room(int(np.count_nonzero(lost)), 5):
        return
    _begin_list(sheet, instance, {"Product": instance.products}, lost, [])
    sheet.text(4, _EDIT_LOST_SALES, sheet.style(NOTE))
    sheet.header(["Product", _period_title(instance)], ["Quantity"])
    for p, t in np.argwhere(lost).tolist():
        _add_dated(sheet, instance, [instance.products[p]], t, [lost[p, t]])


def _begin_list(
    sheet: Sheet,
    instance: Instance,
    names: dict[str, tuple[str, ...]],
    quantities: Floats,
    flags: list[str],
) -> None:
    """The columns of a sheet that is edited and read back: names, a period, a quantity, flags."""
    # Text columns keep a typed 007 or 2027-01 as it was typed.
    text = sheet.style({"num_format": "@"})
    period = text if instance.has_period_labels else sheet.style({"align": "left"})
    quantity = sheet.style({"num_format": number_format(quantities), "font_color": "#0B4FCC"})
    columns = [(width_for(members), text) for members in names.values()]
    columns += [(width_for(instance.periods, 15), period), (16, quantity)]
    columns += [(14, None)] * len(flags) + [(3, None)]
    sheet.cells.set_tab_color("#2E9E5B")
    for column, (width, style) in enumerate(columns):
        sheet.cells.set_column(column, column, width, style)


def _add_dated(
    sheet: Sheet, instance: Instance, names: list[str], period: int, numbers: list[Any]
) -> None:
    if instance.has_period_labels:
        sheet.add([*names, instance.periods[period]], numbers)
    else:
        sheet.add(names, [period + 1, *numbers])


def _period_title(instance: Instance) -> str:
    """Under "Period" a whole number counts from 1, so week numbers need the other title."""
    numbered = any(count_in(label) for label in instance.periods)
    return "Period label" if instance.has_period_labels and numbered else "Period"


def _write_purchases(sheet: Sheet, view: View) -> None:
    instance, orders = view.instance, view.purchases
    if not sheet.has_room(len(orders), 6):
        return
    for column, texts in enumerate([instance.periods, instance.products, instance.machines]):
        sheet.cells.set_column(column, column, width_for(texts))
    sheet.cells.set_column(3, 3, width_for(instance.periods, 15))
    amounts = np.array([(order.quantity, order.cost) for order in orders])
    sheet.cells.set_column(4, 5, 16, sheet.style({"num_format": number_format(amounts)}))
    sheet.note(READ_ONLY)
    sheet.header(["Order in", "Item", "Supplier", "Arrives in"], ["Quantity", "Cost"])
    for order in orders:
        placed, arrives = view.period_label(order.period), view.period_label(order.arrival)
        sheet.add([placed, order.product, order.supplier, arrives], [order.quantity, order.cost])
    sheet.cells.autofilter(1, 0, sheet.row - 1, 3)


def _write_costs(sheet: Sheet, result: Result) -> None:
    costs, total = result.costs or {}, result.objective or 0.0
    shown = {"num_format": number_format(np.array(list(costs.values())))}
    money, percent = sheet.style(shown), sheet.style({"num_format": "0.00%"})
    sheet.cells.set_column(0, 0, 36)
    sheet.cells.set_column(1, 1, 20, money)
    sheet.cells.set_column(2, 2, 12, percent)
    sheet.note(READ_ONLY)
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


def _write_sentences(sheet: Sheet, title: str, sentences: tuple[str, ...]) -> None:
    sheet.cells.set_column(0, 0, 120, sheet.style({"text_wrap": True, "valign": "top"}))
    sheet.header([title], [])
    for sentence in sentences:
        sheet.add([sentence], [])
