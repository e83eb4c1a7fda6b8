import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from lsopt.plant.plan import Lot
from lsopt.plant.result import Result, Update, Work, apply_update
from lsopt.report.effort import seconds_to_write
from lsopt.report.figures import gap_percent
from lsopt.report.terminal import summary
from tests.planned import (
    BAKERY_COST,
    BAKERY_LOTS,
    FACTORY_LOTS,
    HOSTILE_NAMES,
    bakery,
    factory,
    named_plant,
    result_of,
)


def test_the_page_shows_the_plans_figures(show):
    page = show(bakery(("Jan", "Feb", "Mar")), result_of(bakery(), BAKERY_LOTS, bound=500))
    assert page.texts(".cards strong") == ["578.5", "at most 13.57%", "93.3%", "41%"]
    parts = page.texts(".costs tbody td:nth-child(3)")
    assert parts == ["300.00", "150.00", "55.50", "35.00", "18.00", "20.00"]
    assert page.texts(".load thead th") == ["Machine", "Jan", "Feb", "Mar", "All"]
    assert page.texts(".load td") == ["79%", "160%", "0%", "53%", "0%", "61%", "–", "30%"]
    assert page.texts(".load .over") == ["160%"]
    assert page.texts("#late tbody tr > *") == [
        "Rolls",
        "Jan",
        "5",
        "5",
        "0",
        "Cheaper not to make it: Oven has room in Jan.",
    ]
    assert page.texts("#progress .lead") == [
        "The first plan cost 1,157, after 0.5 s. This one came after 2 s."
    ]
    assert page.evaluate("document.querySelector('path.best').getTotalLength()") > 100


def test_filters_and_a_products_figures(show):
    page = show(bakery(), result_of(bakery(), BAKERY_LOTS))
    assert page.texts(".product b") == ["Bread", "Rolls"]
    assert len(page.texts(".product path.safety")) == 1
    page.click("#only-late")
    assert page.texts(".product b") == ["Rolls"]
    page.click("#only-late")
    page.click("#only-short")
    assert page.texts(".product b") == ["Bread"]
    page.evaluate("new Promise(done => setTimeout(done, 50))")  # a toggle event is queued
    cells = page.texts(".product[open] td")
    assert cells[12:] == ["0", "0", "4"]  # below the safety stock
    assert cells[:12] == ["10", "20", "30", "30.5", "29.5", "0", "20.5", "30", "0", "4", "4", "4"]


def test_the_search_box_reaches_all_of_a_thousand_products(show):
    instance, lots = named_plant((*(f"Item {k}" for k in range(999)), "Crème brûlée"))
    page = show(instance, result_of(instance, lots))
    assert page.texts("#matches") == ["24 of 1,000 products"]
    page.click("#more")
    assert len(page.texts(".product")) == 48
    page.type("#search", "item 987")
    assert page.texts(".product b") == ["Item 987"]
    page.type("#search", "BRULEE creme")
    assert page.texts(".product b") == ["Crème brûlée"]
    page.type("#search", "(.*")
    assert (page.texts(".product"), page.texts("#matches")) == ([], ["No product matches"])


def test_hostile_names_stay_text(show):
    instance, lots = named_plant(HOSTILE_NAMES[1:] + HOSTILE_NAMES[:1], HOSTILE_NAMES[1:5])
    page = show(instance, result_of(instance, lots))
    assert page.texts(".product b") == page.texts(".load tbody th") == list(instance.products)
    assert page.texts(".load thead th")[1:-1] == list(instance.periods)
    assert page.evaluate("document.title") == "Production plan: <b>bold</b>"
    assert (
        page.texts("#board .lot span") == page.texts("#board tbody th") == list(instance.products)
    )
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.texts(".sheet h2") == page.texts(".sheet .lot span") == list(instance.products)
    page.type("#search", "</script>")
    assert page.texts(".product b") == [HOSTILE_NAMES[2]]
    assert page.evaluate("window.attacked") is None
    assert page.texts("img, h1 b, th b, td b") == []


@pytest.mark.parametrize(
    ("infeasible", "verdict"), [(True, "No plan can keep all"), (False, "One may still exist")]
)
def test_a_run_without_a_plan_says_why(show, infeasible, verdict):
    result, reasons = Result(), ("<b>Oven</b> is short of 5 hours", "Rolls has no machine")
    apply_update(result, Update(Work(), infeasible=infeasible, reasons=reasons))
    page = show(bakery(), result)
    assert page.texts(".reasons li") == list(reasons)
    assert verdict in page.texts(".lead")[0]


@pytest.mark.parametrize(
    ("bound", "figure"), [(BAKERY_COST, "Optimal"), (None, "Unknown"), (0, "Unknown")]
)
def test_only_what_is_proven_is_claimed(show, bound, figure):
    page = show(bakery(), result_of(bakery(), BAKERY_LOTS, bound))
    assert page.texts(".cards strong")[1] == figure


def test_an_empty_plan_that_costs_nothing(show):
    instance, _ = named_plant(("Idle",), periods=("1",))
    instance.demand[:] = instance.capacity[:] = 0
    result = result_of(instance, [], bound=0)
    result.trace, result.seconds = [], 0
    assert show(instance, result).texts(".cards strong") == ["0", "Optimal", "100%", "–"]


def test_rounding_noise_is_not_late_demand(show):
    instance, _ = named_plant(("Bread",))
    page = show(instance, result_of(instance, [Lot("Bread", "Bread", 1, 1, 1 - 1e-9)]))
    assert page.texts("#late .lead") == ["All demand is met on time."]


def test_a_gap_is_never_rounded_down():
    gaps = (0.02, 0.012301, 2e-6, 0.0007)
    assert [gap_percent(gap) for gap in gaps] == ["2%", "1.24%", "0.0002%", "0.07%"]


def test_notes_stand_first_and_none_is_dropped(show):
    notes = tuple(f"<b>{k}</b> rows were left out" for k in range(8))
    for result in (result_of(bakery(), BAKERY_LOTS), Result()):
        page = show(replace(bakery(), notes=notes), result)
        assert page.texts("main > :first-child li") == list(notes)


def test_undelivered_demand_is_in_the_headline_and_the_summary(show):
    result = result_of(bakery(), [*BAKERY_LOTS[:2], Lot("Rolls", "Oven", 1, 1, 7)])
    page = show(bakery(), result)
    assert page.texts(".cards > :nth-child(4) > *") == [
        "Never delivered",
        "8 units",
        "deliver_all=true forbids this",
    ]
    assert "8 units are never delivered" in (text := summary(result, bakery()))
    assert "deliver_all=true" in text
    assert "deliver_all" not in summary(result_of(bakery(), BAKERY_LOTS), bakery())


def test_prices_are_ranked_and_come_with_their_condition(show):
    result = result_of(bakery(), BAKERY_LOTS)
    assert "left out" in show(bakery(), result).texts("#prices .lead")[0]
    result.capacity_prices = np.array([[0, 3, 0], [7.5, 0, 0]])
    page = show(bakery(), result)
    assert page.texts("#prices tbody tr > *") == ["Mixer", "1", "7.5", "Oven", "2", "3"]
    assert "with the setups as they are" in page.texts("#prices .lead")[0]


def test_the_gain_is_against_making_each_need_in_its_period(show):
    instance = bakery()
    instance.capacity[:] = 100
    result = result_of(instance, BAKERY_LOTS)
    # Six setups, 79 units at 2, and the safety stock of 4 held for three periods.
    assert (
        "cost 770. This plan saves 209.5 (27.2%)" in show(instance, result).texts("#gain .lead")[0]
    )
    instance.capacity[:, 2], instance.overtime_cost[:, 2] = 0, np.inf
    page = show(instance, result)
    assert "does not fit" in page.texts("#gain .lead")[0]
    assert "Oven in period 3" in page.texts("#gain li")[0]


def test_a_factory_shows_its_mrp_record_purchases_and_resources(show):
    page = show(factory(), result_of(factory(), FACTORY_LOTS))
    assert page.texts("#buy tbody tr > *") == ["Mon", "Flour", "Supplier", "15", "Tue", "37"]
    assert page.texts("#resources td") == ["25%", "150%", "20", "67%"]
    assert page.texts("#load tbody th") == ["Oven"]
    assert page.texts("#late tbody td")[4] == "4"
    page.type("#search", "flour")
    page.evaluate("new Promise(done => setTimeout(done, 50))")
    assert page.texts(".product[open] tbody tr") == [
        "Own demand000",
        "Used by parents51510",
        "Receipts5010",
        "Lots started1500",
        "Lots arriving0150",
        "Stock000",
    ]


def test_the_page_needs_no_plotting_library():
    check = "import sys, lsopt.report.page; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_the_time_set_aside_follows_the_files_and_the_plants_size():
    small, large = bakery(), named_plant(tuple(map(str, range(500))))[0]
    assert seconds_to_write(large, xlsx=False, html=False) == 0
    for files in ((True, False), (False, True)):
        assert 0 < seconds_to_write(small, *files) < seconds_to_write(large, *files)
