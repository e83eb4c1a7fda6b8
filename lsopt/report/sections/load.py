"""The page's table of load against capacity."""

import numpy as np

from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.report.figures import amount
from lsopt.report.markup import Markup, counted, legend, row_name, section, table, tag

MOST_CELLS = 10_000  # a browser lays out this many at once; plan.xlsx has them all
_FULL = 0.995


def load_section(instance: Instance, flows: Flows) -> Markup:
    loads, capacities = flows.load.sum(axis=1), instance.capacity.sum(axis=1)
    busiest = np.argsort(-loads / np.maximum(capacities, 1e-9), kind="stable")
    shown = np.sort(busiest[: max(MOST_CELLS // len(instance.periods), 1)])
    rows = [_machine_row(instance, flows, machine) for machine in shown]
    lead = _summary(instance, flows)
    if len(shown) < len(busiest):
        lead += f" These are the busiest {len(shown):,} of {len(busiest):,}; plan.xlsx has all."
    return section(
        "load",
        "Load against capacity",
        lead,
        table(["Machine", *instance.periods, "All"], rows, "load"),
        legend(room="Room left", full="Full", over="Overtime", closed="No capacity"),
    )


def _summary(instance: Instance, flows: Flows) -> str:
    full = ((flows.load >= _FULL * instance.capacity) & (flows.load > 0)).sum()
    over = np.count_nonzero(flows.overtime)
    text = f"Machines are full in {full:,} of {counted(flows.load.size, 'machine period')}"
    text += f", with overtime in {over:,}." if over else "."
    if flows.setup_load.any():
        text += f" Setups take {flows.setup_load.sum() / flows.load.sum():.0%} of the time worked."
    return f"{text} Point at a cell for the times."


def _machine_row(instance: Instance, flows: Flows, machine: int) -> Markup:
    figures = (flows.load, instance.capacity, flows.setup_load, flows.overtime)
    times = np.stack([values[machine] for values in figures])
    cells = [_cell(*period) for period in times.T.tolist()]
    load, capacity = times[:2].sum(axis=1)
    overall = tag("td", f"{load / capacity:.0%}" if capacity else "–", class_="overall")
    return tag("tr", row_name(instance.machines[machine]), *cells, overall)


def _cell(load: float, capacity: float, setups: float, overtime: float) -> Markup:
    detail = f"Load {amount(load)} of {amount(capacity)}; setups {amount(setups)}"
    if overtime:
        text = f"{load / capacity:.0%}" if capacity else f"+{amount(overtime)}"
        return tag("td", text, class_="over", title=f"{detail}; overtime {amount(overtime)}")
    if not capacity:
        return tag("td", "–", class_="closed", title="No capacity")
    used = max(load / capacity, 0)
    if used >= _FULL:
        return tag("td", f"{used:.0%}", class_="full", title=detail)
    return tag("td", f"{used:.0%}", class_="room", style=f"--used:{used:.0%}", title=detail)
