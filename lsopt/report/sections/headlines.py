"""The figures at the top of the page."""

from lsopt.plant.result import Result, Status
from lsopt.report.figures import DELIVER_ALL, amount, gap_percent, units
from lsopt.report.markup import Markup, card, counted, join, tag
from lsopt.report.view import View


def headlines(view: View, result: Result) -> Markup:
    cards = (
        card("Total cost", amount(result.objective or 0), counted(len(view.plan), "lot")),
        _quality_card(result),
        _service_card(view),
        _undelivered_card(view),
        _capacity_card(view),
    )
    return tag("div", *cards, class_="cards")


def _quality_card(result: Result) -> Markup:
    title = "Distance from the best possible"
    if result.status is Status.OPTIMAL:
        return card(title, "Optimal", "No plan costs less", "good")
    if result.gap is None or result.gap >= 1 or result.bound is None:
        return card(title, "Unknown", "No lower limit was proven")
    limit = f"No plan costs less than {amount(result.bound)}"
    return card(title, f"at most {gap_percent(result.gap)}", limit)


def _service_card(view: View) -> Markup:
    title, demand, missed = "Demand met on time", view.instance.demand.sum(), view.missed.sum()
    if not missed:
        has_backlog = view.flows.backlog.any()
        return card(
            title, "100%", "Only the opening backlog waits" if has_backlog else "Nothing is late"
        )
    fate = "late or lost" if view.flows.lost.any() else "late"
    remark = f"{amount(missed)} of {amount(demand)} units are {fate}"
    return card(title, f"{min(1 - missed / demand, 0.999):.1%}", remark, "warn")


def _undelivered_card(view: View) -> Markup:
    if not (total := view.undelivered.sum()):
        return Markup()
    remark = join(tag("code", DELIVER_ALL), " forbids this")
    return card("Never delivered", units(total), remark, "warn")


def _capacity_card(view: View) -> Markup:
    figures = (view.flows.load, view.instance.capacity, view.flows.overtime)
    load, capacity, overtime = (values[view.own_machines].sum() for values in figures)
    return card(
        "Capacity used",
        f"{load / capacity:.0%}" if capacity else "–",
        f"{amount(overtime)} time units of overtime" if overtime else "No overtime",
    )
