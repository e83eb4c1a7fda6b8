"""How long the planner's files take to write, so that a run can stop searching in time."""

from lsopt.data.instance import Instance


def seconds_to_write(instance: Instance, xlsx: bool, html: bool) -> float:
    """A cautious estimate for plan.xlsx and report.html, imports included."""
    cells = instance.demand.size + instance.capacity.size
    return xlsx * (0.15 + 30e-6 * cells) + html * (0.05 + 5e-6 * cells)
