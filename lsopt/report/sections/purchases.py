"""The page's list of what to buy, and when."""

from lsopt.report.figures import amount
from lsopt.report.markup import Markup, counted, long_table, row_name, section, tag
from lsopt.report.view import Purchase, View

_MOST_ORDERS = 1000
_TITLES = ["Order in", "Item", "Supplier", "Quantity", "Arrives in", "Cost"]


def purchases_section(view: View) -> Markup:
    if not view.suppliers.any():
        return Markup()
    orders = view.purchases
    if not orders:
        return section("buy", "What to buy", "Nothing needs to be bought.")
    lead = f"{counted(len(orders), 'order')}, for {amount(sum(o.cost for o in orders))} in all."
    if len(orders) > _MOST_ORDERS:
        lead += f" These are the first {_MOST_ORDERS:,}; plan.xlsx has all."
    rows = [_row(view, order) for order in orders[:_MOST_ORDERS]]
    return section("buy", "What to buy", lead, long_table(_TITLES, rows, "list", "order"))


def _row(view: View, order: Purchase) -> Markup:
    arrival = view.period_label(order.arrival)
    cells = (order.product, order.supplier, amount(order.quantity), arrival, amount(order.cost))
    return tag("tr", row_name(view.period_label(order.period)), *(tag("td", c) for c in cells))
