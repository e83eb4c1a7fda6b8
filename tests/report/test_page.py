import os
import shutil
import subprocess
import sys

import pytest

from lsopt.plant.plan import Lot
from lsopt.plant.result import Result, Update, Work, apply_update
from lsopt.report.effort import seconds_to_write
from lsopt.report.figures import gap_percent
from lsopt.report.page import write_report
from lsopt.settings import Settings
from tests.planned import BAKERY_COST, BAKERY_LOTS, HOSTILE_NAMES, bakery, named_plant, result_of
from tests.report.browser import Browser


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if not executable or os.name != "posix":
        pytest.skip("needs Chromium")
    started = Browser(executable, tmp_path_factory.mktemp("profile"))
    yield started
    started.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report. Every page must raise no error and ask for nothing but itself."""
    path = tmp_path / "report.html"

    def open_report(instance, result):
        write_report(instance, Settings(), result, path)
        browser.open(path)
        return browser

    yield open_report
    assert browser.seen("Runtime.exceptionThrown") == browser.seen("Log.entryAdded") == []
    requests = [sent["request"]["url"] for sent in browser.seen("Network.requestWillBeSent")]
    assert requests == [path.as_uri()]


def test_the_page_shows_the_plans_figures(show):
    page = show(bakery(("Jan", "Feb", "Mar")), result_of(bakery(), BAKERY_LOTS, bound=500))
    assert page.texts(".cards strong") == ["578.5", "at most 13.57%", "93.3%", "41%"]
    parts = page.texts(".costs tbody td:nth-child(3)")
    assert parts == ["300.00", "150.00", "55.50", "35.00", "18.00", "20.00"]
    assert page.texts(".load thead th") == ["Machine", "Jan", "Feb", "Mar", "All"]
    assert page.texts(".load td") == ["79%", "160%", "0%", "53%", "0%", "61%", "–", "30%"]
    assert page.texts(".load .over") == ["160%"]
    assert page.texts("#late tbody tr > *") == ["Rolls", "Jan", "5", "5", "0"]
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
    assert cells == ["10", "20", "30", "30.5", "29.5", "0", "20.5", "30", "0", "4", "4", "4"]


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


def test_the_page_needs_no_plotting_library():
    check = "import sys, lsopt.report.page; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_the_time_set_aside_follows_the_files_and_the_plants_size():
    small, large = bakery(), named_plant(tuple(map(str, range(500))))[0]
    assert seconds_to_write(large, xlsx=False, html=False) == 0
    for files in ((True, False), (False, True)):
        assert 0 < seconds_to_write(small, *files) < seconds_to_write(large, *files)
