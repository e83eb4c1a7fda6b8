"""The page's list of demand that is delivered late or never, and why."""

import numpy as np

from lsopt.arrays import Bools
from lsopt.report.causes import Causes
from lsopt.report.figures import amount, undelivered
from lsopt.report.markup import Markup, counted, long_table, row_name, section, tag
from lsopt.report.view import View

_MOST_PRODUCTS, _MOST_SPELLS = 200, 3
_TITLE = "What is late or never delivered"


def late_section(view: View, is_extended: bool) -> Markup:
    flows = view.flows
    behind = np.flatnonzero((flows.backlog + flows.lost).any(axis=1))
    if not len(behind):
        return section("late", _TITLE, "All demand is met on time.")
    order = np.lexsort((-view.missed.sum(axis=1)[behind], -view.undelivered[behind]))
    worst = behind[order][:_MOST_PRODUCTS].tolist()
    figures = {
        "Units late": (view.missed - flows.lost).sum(axis=1),
        "Largest backlog": flows.backlog.max(axis=1),
        "Owed at the end": flows.backlog[:, -1],
    }
    if flows.lost.any():
        figures["Lost"] = flows.lost.sum(axis=1)
    causes = Causes(view, is_extended)
    rows = [
        tag(
            "tr",
            row_name(view.label(p)),
            tag("td", _spells(view.instance.periods, flows.backlog[p] + flows.lost[p] > 0)),
            *(tag("td", amount(values[p])) for values in figures.values()),
            tag("td", _cause(view, causes, p), class_="cause"),
        )
        for p in worst
    ]
    products = counted(len(view.finished), "product")
    lead = f"Deliveries fall behind for {len(behind):,} of {products}."
    if view.undelivered.any():
        lead += f" {undelivered(view)}."
    lead += (
        " A cause is what stands in the way of one more lot, with the rest of the plan as it is."
    )
    if len(worst) < len(behind):
        lead += f" These are the worst {len(worst)}; “Only late” further down lists them all."
    titles = ["Product", "Behind in", *figures, "Cause"]
    return section("late", _TITLE, lead, long_table(titles, rows, "list", "product"))


def _cause(view: View, causes: Causes, product: int) -> str:
    """For the period in which most is missed, and for the last if demand is still owed then."""
    missed, backlog = view.missed[product], view.flows.backlog[product]
    periods = [int((missed if missed.any() else backlog).argmax())]
    if backlog[-1]:
        periods.append(len(backlog) - 1)
    return "\n".join(dict.fromkeys(causes.of(product, period) for period in periods))


def _spells(periods: tuple[str, ...], is_behind: Bools) -> str:
    """The runs of such periods, as in "2 to 4, 7"."""
    edges = np.flatnonzero(np.diff(is_behind, prepend=False, append=False)).reshape(-1, 2)
    spells = [
        periods[first] if end == first + 1 else f"{periods[first]} to {periods[end - 1]}"
        for first, end in edges[:_MOST_SPELLS]
    ]
    return ", ".join(spells) + (", …" if len(edges) > _MOST_SPELLS else "")
