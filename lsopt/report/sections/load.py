"""The page's tables of load against capacity, for machines and for shared resources."""

import numpy as np

from lsopt.arrays import Floats, Ints
from lsopt.report.effort import MOST_LOAD_CELLS
from lsopt.report.figures import amount
from lsopt.report.markup import Markup, counted, legend, row_name, section, table, tag
from lsopt.report.view import FULL, View


def load_section(view: View) -> Markup:
    instance, flows, machines = view.instance, view.flows, view.own_machines
    if not len(machines):
        return Markup()
    shown, remark = _busiest(flows.load[machines], instance.capacity[machines])
    rows = [
        _row(
            instance.machines[m],
            np.stack([flows.load[m], instance.capacity[m], flows.overtime[m]]),
            [f"; setups {amount(time)}" for time in flows.setup_load[m].tolist()],
            "overtime",
        )
        for m in machines[shown]
    ]
    keys = legend(room="Room left", full="Full", over="Overtime", closed="No capacity")
    grid = table(["Machine", *instance.periods, "All"], rows, "load")
    return section("load", "Load against capacity", _summary(view) + remark, grid, keys)


def resources_section(view: View) -> Markup:
    if not view.instance.resources:
        return Markup()
    instance, flows, limit = view.instance, view.flows, view.resource_limits
    shown, remark = _busiest(flows.resource_use, limit)
    rows = [
        _row(
            instance.resources[r],
            np.stack([flows.resource_use[r], limit[r], flows.excess[r]]),
            [""] * len(instance.periods),
            "excess",
        )
        for r in shown
    ]
    lead = "Use as a share of the limit, or the amount used where there is no limit."
    keys = legend(room="Room left", full="Used up", over="Past the limit", closed="None to use")
    grid = table(["Resource", *instance.periods, "All"], rows, "load")
    return section("resources", "Shared resources", lead + remark, grid, keys)


def _busiest(load: Floats, capacity: Floats) -> tuple[Ints, str]:
    order = np.argsort(-load.sum(axis=1) / np.maximum(capacity.sum(axis=1), 1e-9), kind="stable")
    shown = np.sort(order[: max(MOST_LOAD_CELLS // load.shape[1], 1)])
    remark = f" These are the busiest {len(shown):,} of {len(order):,}; plan.xlsx has all."
    return shown, remark if len(shown) < len(order) else ""


def _summary(view: View) -> str:
    flows, machines = view.flows, view.own_machines
    load, setups = flows.load[machines], flows.setup_load[machines]
    full = ((load >= FULL * view.instance.capacity[machines]) & (load > 0)).sum()
    over = np.count_nonzero(flows.overtime[machines])
    text = f"Machines are full in {full:,} of {counted(load.size, 'machine period')}"
    text += f", with overtime in {over:,}." if over else "."
    if setups.any():
        text += f" Setups take {setups.sum() / load.sum():.0%} of the time worked."
    return f"{text} Point at a cell for the times."


def _row(name: str, figures: Floats, details: list[str], excess_name: str) -> Markup:
    """The figures are the load, the capacity and the excess, by period."""
    periods = zip(figures.T.tolist(), details, strict=True)
    cells = [_cell(period, detail, excess_name) for period, detail in periods]
    load, capacity = figures[:2, np.isfinite(figures[1])].sum(axis=1)
    overall = tag("td", f"{load / capacity:.0%}" if capacity else "–", class_="overall")
    return tag("tr", row_name(name), *cells, overall)


def _cell(figures: list[float], detail: str, excess_name: str) -> Markup:
    load, capacity, excess = figures
    if capacity == np.inf:
        return tag("td", amount(load), title="No limit")
    title = f"Load {amount(load)} of {amount(capacity)}{detail}"
    if excess:
        text = f"{load / capacity:.0%}" if capacity else f"+{amount(excess)}"
        return tag("td", text, class_="over", title=f"{title}; {excess_name} {amount(excess)}")
    if not capacity:
        return tag("td", "–", class_="closed", title="No capacity")
    used = max(load / capacity, 0)
    if used >= FULL:
        return tag("td", f"{used:.0%}", class_="full", title=title)
    return tag("td", f"{used:.0%}", class_="room", style=f"--used:{used:.0%}", title=title)
