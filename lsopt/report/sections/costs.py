"""The page's parts of the cost."""

from lsopt.plant.result import Result
from lsopt.report.figures import cost_name, money, quality
from lsopt.report.markup import Markup, section, tag


def cost_section(result: Result) -> Markup:
    costs, total = result.costs or {}, result.objective or 0.0
    largest = max(map(abs, costs.values()), default=0) or 1
    shown = money(costs.values())

    def row(part: str, cost: float) -> Markup:
        cost = round(cost, 6) + 0.0
        bar = tag("i", style=f"width:{max(cost, 0) / largest:.1%}")
        return tag(
            "tr",
            tag("th", cost_name(part), scope="row"),
            tag("td", bar, class_="bar"),
            tag("td", shown(cost)),
            tag("td", f"{cost / total:.0%}" if total else ""),
            class_=None if cost else "nil",
        )

    parts = tag("tbody", *(row(part, cost) for part, cost in costs.items()))
    last = tag("tr", tag("th", "Total", colspan=2), tag("td", shown(total)), tag("td"))
    body = tag("table", parts, tag("tfoot", last), class_="costs")
    return section("cost", "What it costs", quality(result), body)
