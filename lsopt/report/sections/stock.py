"""The page's stock by product: the data and the search box. page.js draws what matches."""

import json

import numpy as np

from lsopt.arrays import Floats
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.report.markup import Markup, counted, legend, section, tag


def stock_section(instance: Instance, flows: Flows) -> Markup:
    lead = "Stock at the end of each period. Open a product for its figures."
    keys = {"stock": "Stock", "made": "Period with production"}
    controls = [tag("input", type="search", id="search", **_labelled("Search products"))]
    if flows.backlog.any():
        keys["owed"] = "Backlog"
        controls.append(_checkbox("only-late", "Only late"))
    if instance.safety_stock.any():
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
        tag("script", _data(instance, flows), type="application/json", id="stock-data"),
    )


def _labelled(text: str) -> dict[str, str]:
    return {"placeholder": text, "aria_label": text}


def _checkbox(name: str, text: str) -> Markup:
    return tag("label", tag("input", type="checkbox", id=name), text)


def _data(instance: Instance, flows: Flows) -> Markup:
    data = {
        "products": instance.products,
        "periods": instance.periods,
        "demand": _rows(instance.demand),
        "made": _rows(flows.production),
        "stock": _rows(flows.stock),
        "backlog": _rows(flows.backlog),
        "safety": _rows(instance.safety_stock),
        "short": flows.shortfall.any(axis=1).astype(int).tolist(),
    }
    # With no "<" left, no name can close the script element or open a comment.
    return Markup(json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"))


def _rows(values: Floats) -> list[list[float] | None]:
    """Each row to six digits of its largest value, or None if it is all zero."""
    largest = np.abs(values).max(axis=1, keepdims=True)
    scale = 10 ** np.clip(5 - np.floor(np.log10(np.maximum(largest, 1e-9))), 0, 6)
    rounded = (values * scale).round() / scale + 0.0
    return [
        row.tolist() if used else None
        for row, used in zip(rounded, rounded.any(axis=1), strict=True)
    ]
