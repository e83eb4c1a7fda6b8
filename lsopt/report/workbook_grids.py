"""The sheets of plan.xlsx that have the periods across."""

from typing import Any

import numpy as np

from lsopt.arrays import Floats, Ints
from lsopt.report.figures import PRICES_CAVEAT, cells
from lsopt.report.view import Figure, View
from lsopt.report.workbook_sheet import READ_ONLY, Sheet, number_format, width_for

_RED, _BOLD = {"font_color": "#B3261E"}, {"bold": True}
_SHARE = "Capacity used"


def write_mrp(sheet: Sheet, view: View) -> None:
    figures = list(view.product_figures.values())
    _write_products(sheet, view, "In units", figures, {"Stock": _BOLD})


def write_stock(sheet: Sheet, view: View) -> None:
    rows = view.product_figures
    figures = [rows["stock"], *(figure for figure in rows.values() if figure.is_bad)]
    _write_products(sheet, view, "At the period's end", figures, {})


def write_load(sheet: Sheet, view: View, prices: Floats | None) -> None:
    instance, flows = view.instance, view.flows
    figures = [
        Figure("Load", flows.load, always=True),
        Figure("of which setups", flows.setup_load),
        Figure("Capacity", instance.capacity),
        Figure(_SHARE, view.share_used),
        *view.rule_figures("m"),
    ]
    styles: dict[str, dict[str, Any]] = {"Load": _BOLD, _SHARE: {"num_format": "0%"}}
    if prices is not None:
        figures.append(Figure("An hour more saves up to", prices))
    titles = ("Machine", "In time units")
    _write_grid(sheet, view, titles, instance.machines, view.own_machines, figures, styles)
    if prices is not None and prices.any():
        sheet.row += 1
        sheet.note(PRICES_CAVEAT)


def write_resources(sheet: Sheet, view: View) -> None:
    names, flows, limit = view.instance.resources, view.flows, view.resource_limits
    figures = [
        Figure("Use", flows.resource_use, always=True),
        Figure("Limit", limit, always=True),
        Figure("Past the limit", flows.excess, is_bad=True),
    ]
    titles = ("Resource", "In its own unit")
    _write_grid(sheet, view, titles, names, np.arange(len(names)), figures, {"Use": _BOLD})


def _write_products(
    sheet: Sheet, view: View, title: str, figures: list[Figure], styles: dict[str, dict[str, Any]]
) -> None:
    names = view.instance.products
    _write_grid(sheet, view, ("Product", title), names, view.finished, figures, styles)


def _write_grid(
    sheet: Sheet,
    view: View,
    titles: tuple[str, str],
    names: tuple[str, ...],
    members: Ints,
    figures: list[Figure],
    styles: dict[str, dict[str, Any]],
) -> None:
    """Each member has a row for the figures that are always shown or that say something."""
    periods = view.instance.periods
    wanted = np.array([figure.says_something()[members] | figure.always for figure in figures])
    if not sheet.has_room(int(wanted.sum()) + 2, len(periods) + 2):
        return
    shown = [figure.values[members] for figure in figures]
    sheet.cells.set_column(0, 0, width_for(names))
    sheet.cells.set_column(1, 1, 25)
    widest = max(float(values[np.isfinite(values)].max(initial=0)) for values in shown)
    sheet.cells.set_column(2, len(periods) + 1, width_for([*periods, f"{widest:,.2f}"], 10))
    sheet.note(READ_ONLY)
    sheet.header(titles, periods, frozen_columns=2)
    formats = [
        sheet.style(
            {"num_format": _dash_for_zero(values)}
            | (_RED if figure.is_bad else {})
            | styles.get(figure.title, {})
        )
        for figure, values in zip(figures, shown, strict=True)
    ]
    for row, kind in np.argwhere(wanted.T).tolist():
        numbers = cells(shown[kind][row : row + 1])[0]
        sheet.add([names[members[row]], figures[kind].title], numbers, formats[kind])
    sheet.cells.autofilter(1, 0, sheet.row - 1, 1)


def _dash_for_zero(values: Floats) -> str:
    digits = number_format(values)
    return f'{digits};-{digits};"–"'
