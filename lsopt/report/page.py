"""report.html: one page that needs no other file and no network."""

from os import PathLike

from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance
from lsopt.plant.result import Result, Status
from lsopt.report.figures import (
    amount,
    cost_name,
    decimals_for,
    gap_percent,
    quality,
    settled_flows,
)
from lsopt.report.frame import assets, write_page
from lsopt.report.markup import Markup, card, counted, join, section, tag
from lsopt.report.sections.late import late_section, late_units
from lsopt.report.sections.load import load_section
from lsopt.report.sections.progress import progress_section
from lsopt.report.sections.stock import stock_section
from lsopt.settings import Settings
from lsopt.version import __version__


def write_report(
    instance: Instance, settings: Settings, result: Result, path: str | PathLike[str]
) -> None:
    content = _without_plan(result) if result.plan is None else _with_plan(instance, result)
    body = _heading(instance), tag("main", content), _footer(settings, result)
    write_page(path, f"Production plan: {instance.name}", *body)


def _heading(instance: Instance) -> Markup:
    size = [
        counted(len(instance.products), "product"),
        counted(len(instance.machines), "machine"),
        counted(len(instance.periods), "period"),
    ]
    if instance.has_period_labels:
        size.append(f"{instance.periods[0]} to {instance.periods[-1]}")
    title = tag("h1", tag("small", "Production plan"), instance.name)
    return tag("header", title, tag("p", " · ".join(size)))


def _with_plan(instance: Instance, result: Result) -> Markup:
    assert result.plan is not None
    flows = settled_flows(instance, result.plan)
    return join(
        _headlines(instance, result, flows),
        tag("div", _cost_section(result), progress_section(result), class_="pair"),
        load_section(instance, flows),
        late_section(instance, flows),
        stock_section(instance, flows),
        tag("script", assets("stock.js")),
    )


def _without_plan(result: Result) -> Markup:
    if result.status is Status.INFEASIBLE:
        advice = "Change the data and run again."
    else:
        advice = "If it ran out of time, give it a larger tlim."
    if result.bound:
        advice += f" Any plan costs at least {amount(result.bound)}."
    reasons = tag("ul", *(tag("li", reason) for reason in result.reasons), class_="reasons")
    return section("no-plan", "There is no plan", quality(result), reasons, tag("p", advice))


def _headlines(instance: Instance, result: Result, flows: Flows) -> Markup:
    assert result.plan is not None
    demand, late = instance.demand.sum(), late_units(instance, flows).sum()
    capacity, overtime = instance.capacity.sum(), flows.overtime.sum()
    cards = (
        card("Total cost", amount(result.objective or 0), counted(len(result.plan), "lot")),
        _quality_card(result),
        card(
            "Demand met on time",
            f"{min(1 - late / demand, 0.999):.1%}" if late else "100%",
            f"{amount(late)} of {amount(demand)} units are late" if late else "Nothing is late",
            "warn" if late else None,
        ),
        card(
            "Capacity used",
            f"{flows.load.sum() / capacity:.0%}" if capacity else "–",
            f"{amount(overtime)} time units of overtime" if overtime else "No overtime",
        ),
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


def _cost_section(result: Result) -> Markup:
    costs, total = result.costs or {}, result.objective or 0.0
    largest = max(map(abs, costs.values()), default=0) or 1

    is_whole = all(abs(cost - round(cost)) < 1e-6 for cost in costs.values())
    decimals = 0 if is_whole else decimals_for(abs(total))

    def money(cost: float) -> Markup:
        return tag("td", f"{round(cost, decimals) + 0.0:,.{decimals}f}")

    def row(part: str, cost: float) -> Markup:
        cost = round(cost, 6) + 0.0
        bar = tag("i", style=f"width:{max(cost, 0) / largest:.1%}")
        return tag(
            "tr",
            tag("th", cost_name(part), scope="row"),
            tag("td", bar, class_="bar"),
            money(cost),
            tag("td", f"{cost / total:.0%}" if total else ""),
            class_=None if cost else "nil",
        )

    parts = tag("tbody", *(row(part, cost) for part, cost in costs.items()))
    last = tag("tr", tag("th", "Total", colspan=2), money(total), tag("td"))
    body = tag("table", parts, tag("tfoot", last), class_="costs")
    return section("cost", "What it costs", quality(result), body)


def _footer(settings: Settings, result: Result) -> Markup:
    keys = ("algo", "solver", "formulation", "tlim", "seed")
    choices = " ".join(f"{key}={getattr(settings, key)}" for key in keys)
    work = f"{counted(result.iterations, 'iteration')} in {result.seconds:,.1f} s"
    return tag("footer", f"lsopt {__version__} · {choices} · {work}")
