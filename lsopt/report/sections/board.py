"""What to make: the controls and the data. board.js draws it, and sheets.js prints it."""

from typing import Any

import numpy as np

from lsopt.arrays import Bools, Ints
from lsopt.report.figures import amount
from lsopt.report.markup import Markup, row_name, search_box, section, table, tag
from lsopt.report.view import View

_MOST_LOTS_WITHOUT_SCRIPTS = 2000


def board_section(view: View) -> Markup:
    lots = _lots(view)
    lead = "Each lot and its quantity, in the period in which it is made."
    if carried := int((~view.plan.setup[lots]).sum()):
        lead += (
            f" For {carried:,} of them the setup is carried: such a lot runs first, on a machine"
            " that is still set up for it."
        )
    controls = tag(
        "div",
        search_box("find", "Find a product or a machine"),
        _period_choice(view, "from", "From", 0),
        _period_choice(view, "to", "to", len(view.instance.periods) - 1),
        tag("button", "Print one sheet a machine", id="print", type="button"),
        tag("output", id="found"),
        class_="controls",
    )
    return section(
        "make",
        "What to make",
        lead,
        controls,
        tag("div", tag("table", id="board"), class_="scroll"),
        tag("button", id="more-machines", type="button", hidden=""),
        tag("noscript", _plain_list(view, lots)),
    )


def board_data(view: View) -> dict[str, Any]:
    plan, lots = view.plan, _lots(view)
    starts = np.searchsorted(plan.machine[lots], np.arange(len(plan.machines) + 1)).tolist()
    used = np.round(100 * view.share_used).astype(int).tolist()
    machines = [
        {"name": plan.machines[m], "first": starts[m], "end": starts[m + 1], "used": used[m]}
        for m in view.own_machines.tolist()
    ]
    quantity = plan.quantity[lots]
    columns = {
        "product": plan.product[lots],
        "period": plan.period[lots],
        "setup": plan.setup[lots].astype(int),
        "last": _runs_last(view)[lots].astype(int),
        "quantity": np.where(quantity < 1, quantity.round(9), quantity.round(2)),
    }
    return {"machines": machines, "lots": {key: c.tolist() for key, c in columns.items()}}


def _period_choice(view: View, name: str, title: str, chosen: int) -> Markup:
    options = (
        tag("option", label, selected="" if t == chosen else None)
        for t, label in enumerate(view.instance.periods)
    )
    return tag("label", title, tag("select", *options, id=name))


def _lots(view: View) -> Ints:
    """The plan's rows by machine and period. A lot that must run first or last stands there."""
    plan = view.plan
    order = np.lexsort((plan.product, _runs_last(view), plan.setup, plan.period, plan.machine))
    return order[(~view.suppliers[plan.machine] & (plan.setup | (plan.quantity > 0)))[order]]


def _runs_last(view: View) -> Bools:
    """By row of the plan: its setup is paid, and the next period begins with it."""
    plan, carried = view.plan, view.flows.carried
    route = view.instance.routes_of(plan.product, plan.machine)
    return plan.setup & np.pad(carried, ((0, 1), (0, 1)))[route, plan.period + 1]


def _plain_list(view: View, lots: Ints) -> Markup:
    """For the previews of mail programs, which run no scripts."""
    if len(lots) > _MOST_LOTS_WITHOUT_SCRIPTS:
        return tag("p", "A plan of this size needs JavaScript. plan.xlsx has the same lots.")
    plan = view.plan
    rows = [
        tag(
            "tr",
            row_name(plan.machines[plan.machine[lot]]),
            tag("td", view.instance.periods[plan.period[lot]]),
            tag("td", view.label(plan.product[lot], with_step=True)),
            tag("td", amount(plan.quantity[lot])),
        )
        for lot in lots
    ]
    return table(["Machine", "Period", "Product", "Quantity"], rows, "list")
