"""The page's comparison with making each period's need in that period."""

from lsopt.report.figures import amount, cost_name, money, units
from lsopt.report.markup import Markup, counted, row_name, section, table, tag
from lsopt.report.view import View
from lsopt.rules.verifier import Verdict, verify_standard
from lsopt.search.lot_for_lot import lot_for_lot

_TITLE = "What optimising gained"
_SIMPLE = "Making each period’s need in that period"
_MOST_BREACHES = 3


def gain_section(view: View, costs: dict[str, float]) -> Markup:
    simple = verify_standard(view.instance, lot_for_lot(view.instance))
    ours = {part: costs.get(part, 0.0) for part in simple.costs}
    total = sum(ours.values())
    lead = _verdict(simple, total)
    if view.undelivered.any():
        lead += f" Unlike it, this plan leaves {units(view.undelivered.sum())} undelivered."
    if costs.keys() - ours.keys():
        lead += " The model’s own rules and costs are left out of this comparison."
    pairs = {cost_name(part): (simple.costs[part], ours[part]) for part in ours}
    shown = money([*simple.costs.values(), *ours.values()])

    def row(name: str, *amounts: float) -> Markup:
        return tag("tr", row_name(name), *(tag("td", shown(cost)) for cost in amounts))

    rows = [row(name, *pair) for name, pair in pairs.items() if max(map(abs, pair)) > 1e-4]
    titles = ["Part", "Lot for lot", "This plan"]
    body = table(titles, rows, "list numbers", row("Total", simple.objective, total))
    breaches = [tag("li", violation) for violation in simple.violations[:_MOST_BREACHES]]
    listed = tag("ul", *breaches, class_="reasons") if breaches else ""
    return section("gain", _TITLE, lead, listed, body)


def _verdict(simple: Verdict, total: float) -> str:
    cost, saving = amount(simple.objective), simple.objective - total
    if not simple.feasible:
        breaches = counted(len(simple.violations), "place")
        return (
            f"{_SIMPLE} does not fit: it breaks the rules in {breaches}."
            f" If it did fit, it would cost {cost}."
        )
    if abs(saving) <= 1e-9 * (1 + abs(total)):
        return f"{_SIMPLE} costs the same as this plan, {cost}."
    if saving < 0:
        return f"{_SIMPLE} would cost {cost}, which is {amount(-saving)} less than this plan."
    share = saving / simple.objective
    return f"{_SIMPLE} would cost {cost}. This plan saves {amount(saving)} ({share:.1%})."
