"""A result as a notebook shows it: plain tables, which take the notebook's own style."""

from lsopt.plant.instance import Instance
from lsopt.plant.result import Result
from lsopt.report.figures import amount, quality
from lsopt.report.markup import Markup, counted, tag
from lsopt.report.terminal import summary_rows
from lsopt.report.view import View

_MOST_LOTS = 12
_LEFT = "text-align:left"


def notebook_html(instance: Instance, result: Result) -> str:
    facts = [row for row in summary_rows(result, instance) if row[0] != "Counts"]
    facts += [("Note", note) for note in instance.notes]
    rows = (tag("tr", tag("th", k, style=_LEFT), tag("td", text, style=_LEFT)) for k, text in facts)
    parts = [tag("p", tag("b", instance.name), f": {quality(result)}"), tag("table", *rows)]
    if result.plan is not None and len(result.plan):
        parts.append(_first_lots(View(instance, result.plan)))
    # The classes keep a name with dollar signs from being typeset as a formula.
    return str(tag("div", *parts, class_="tex2jax_ignore mathjax_ignore"))


def _first_lots(view: View) -> Markup:
    plan = view.plan
    first = plan.period.argsort(kind="stable")[:_MOST_LOTS]
    cells = [
        (
            view.instance.periods[plan.period[lot]],
            plan.machines[plan.machine[lot]],
            view.label(plan.product[lot], with_step=True),
            amount(plan.quantity[lot]),
        )
        for lot in first
    ]
    head = tag("tr", *(tag("th", title) for title in ("Period", "Machine", "Product", "Quantity")))
    rows = (tag("tr", *(tag("td", cell) for cell in row)) for row in cells)
    caption = counted(len(plan), "lot")
    if len(first) < len(plan):
        caption = f"The first {len(first)} of {caption}; tables() has all"
    return tag("table", tag("caption", caption), tag("thead", head), tag("tbody", *rows))
