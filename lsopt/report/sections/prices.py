"""The page's list of the machines and periods in which more time would save the most."""

import numpy as np

from lsopt.arrays import Floats
from lsopt.report.figures import PRICES_CAVEAT, amount
from lsopt.report.markup import Markup, counted, long_table, row_name, section, tag
from lsopt.report.view import View

_TITLE = "Where one more hour saves the most"
_MOST_PRICES = 200


def prices_section(view: View, prices: Floats | None) -> Markup:
    if prices is None:
        lead = (
            "The prices of capacity are left out: they could not be worked out in the time left."
            " A run with start= this plan.csv, iterations=0 and enough tlim gives them."
        )
        return section("prices", _TITLE, lead)
    prices = prices * ~view.suppliers[:, None]
    if not (count := np.count_nonzero(prices)):
        lead = (
            "With the setups as they are, more time would save nothing on any machine."
            " It may still allow better setups: change the capacity and run again to see."
        )
        return section("prices", _TITLE, lead)
    dearest = np.argsort(-prices.round(6), axis=None, kind="stable")[: min(count, _MOST_PRICES)]
    rows = [
        tag(
            "tr",
            row_name(view.instance.machines[m]),
            tag("td", view.instance.periods[t]),
            tag("td", amount(prices[m, t])),
        )
        for m, t in zip(*np.unravel_index(dearest, prices.shape), strict=True)
    ]
    lead = f"Capacity has a price in {counted(int(count), 'machine period')}. {PRICES_CAVEAT}"
    if count > len(rows):
        lead += f" These are the highest {len(rows)}; plan.xlsx has all."
    titles = ["Machine", "Period", "An hour saves up to"]
    return section("prices", _TITLE, lead, long_table(titles, rows, "list", "price", 6))
