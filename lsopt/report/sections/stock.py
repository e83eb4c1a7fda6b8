"""The page's products one by one: the search box and the data. stock.js draws what matches."""

from typing import Any

import numpy as np

from lsopt.report.figures import cells
from lsopt.report.markup import Markup, counted, legend, search_box, section, tag
from lsopt.report.view import Figure, View


def stock_section(view: View) -> Markup:
    flows = view.flows
    figures = "its demand, use by parents, receipts and lots" if view.needs_mrp else "its figures"
    lead = f"Stock at the end of each period. Open a product for {figures}."
    keys = {"stock": "Stock", "made": "Period with production"}
    controls = [search_box("search", "Search products")]
    if flows.backlog.any():
        keys["owed"] = "Backlog"
    if flows.backlog.any() or flows.lost.any():
        controls.append(_checkbox("only-late", "Only late"))
    if view.scope.wanted_stock.any():
        keys["safety"] = "Safety stock"
    if short := int(flows.shortfall.any(axis=1).sum()):
        lead += f" It falls below the safety stock for {counted(short, 'product')}."
        controls.append(_checkbox("only-short", "Only below safety stock"))
    return section(
        "stock",
        "Stock by product",
        lead,
        tag("div", *controls, tag("output", id="matches"), class_="controls"),
        legend(**keys),
        tag("div", id="products"),
        tag("button", "Show more", id="more", type="button"),
        tag("noscript", "These charts need JavaScript. plan.xlsx has the same figures."),
    )


def stock_data(view: View) -> dict[str, Any]:
    return {
        key: {"title": figure.title, "always": figure.always, "rows": _rows(figure)}
        for key, figure in view.product_figures.items()
    }


def _checkbox(name: str, text: str) -> Markup:
    return tag("label", tag("input", type="checkbox", id=name), text)


def _rows(figure: Figure) -> dict[int, list[float | None]]:
    """The rows that say something, each to six digits of its largest value."""
    used = np.flatnonzero(figure.says_something())
    values = figure.values[used]
    largest = np.abs(np.nan_to_num(values)).max(axis=1, keepdims=True)
    scale = 10 ** np.clip(5 - np.floor(np.log10(np.maximum(largest, 1e-9))), 0, 6)
    return dict(zip(used.tolist(), cells((values * scale).round() / scale), strict=True))
