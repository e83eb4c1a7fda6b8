import base64
import re

import numpy as np

from lsopt.plant.plan import Lot
from lsopt.rules.catalogue import blank_instance
from tests.planned import BAKERY_LOTS, FACTORY_LOTS, bakery, factory, result_of, two_steps


def crowded(products, machines, periods):
    """Product k is made on machine k modulo `machines`, k + 1 units in every period."""
    names = [
        tuple(f"{kind} {k}" for k in range(n))
        for kind, n in (("Item", products), ("Line", machines), ("Week", periods))
    ]
    instance = blank_instance(*names, [(k, k % machines) for k in range(products)])
    instance.capacity[:] = 1e7
    instance.demand[:] = np.arange(1, products + 1)[:, None]
    lots = [
        Lot(names[0][k], names[1][k % machines], t + 1, 1, k + 1)
        for k in range(products)
        for t in range(periods)
    ]
    return instance, result_of(instance, lots)


def printed_pages(page):
    pdf = base64.b64decode(page.call("Page.printToPDF")["data"])
    return len(re.findall(rb"/Type\s*/Page\b", pdf))


def test_the_report_opens_with_machines_by_periods(show):
    page = show(bakery(("Jan", "Feb", "Mar")), result_of(bakery(), BAKERY_LOTS))
    assert page.texts("section h2")[0] == "What to make"
    assert page.texts("#board thead th") == ["Machine", "Jan", "Feb", "Mar"]
    oven, mixer = ["Oven", "Bread 30.5", "Rolls 15", ""], ["Mixer", "", "Bread 29.5", ""]
    assert page.texts("#board tbody tr > *") == oven + mixer
    page.type("#find", "ROLL")
    assert page.texts("#board tr > *") == ["Machine", "Feb", "Oven", "Rolls 15"]
    page.type("#find", "mixer")
    assert page.texts("#board .lot") == ["Bread 29.5"]
    page.type("#find", "cake")
    assert page.texts("#found") == ["No lot matches"]


def test_carried_and_idle_setups_are_marked_and_orders_left_out(show):
    lots = [Lot("Bread", "Oven", 1, 1, 0), *FACTORY_LOTS[1:]]
    assert show(factory(), result_of(factory(), lots)).texts("#board .lot") == [
        "Bread setup only, do last 0",
        "Bread setup carried 30",
        "Bread setup carried 20",
    ]


def test_a_step_stands_under_its_products_name(show):
    instance, lots = two_steps()
    page = show(instance, result_of(instance, lots))
    assert page.texts("#board .lot") == ["Frame step 20 4", "Frame step 10 4"]
    assert page.texts(".product b") == ["Frame"]


def test_five_thousand_products_are_reached_through_a_small_document(show):
    page = show(*crowded(5000, 200, 6))
    assert page.texts("#found") == ["30,000 lots on 200 machines"]
    assert page.evaluate("document.querySelectorAll('#board .lot').length") <= 2500
    page.click("#board .rest")
    assert len(page.texts("#board tbody tr:first-child td:nth-child(2) .lot")) == 25
    page.click("#more-machines")
    assert len(page.texts("#board tbody th")) == 200
    page.type("#find", "item 4999")
    assert page.texts("#board tbody tr > *") == ["Line 199", *["Item 4999 5,000"] * 6]


def test_each_machine_is_printed_on_one_sheet(show):
    page = show(*crowded(45, 3, 12))
    whole_report = printed_pages(page)
    page.evaluate("window.print = () => {}")
    page.click("#print")
    assert printed_pages(page) == 3 < whole_report
    page.type("#find", "line 2")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.texts(".sheet h2") == ["Line 2"]
    assert len(page.texts(".sheet .lot")) == 180
    page.evaluate("to.selectedIndex = 1; to.dispatchEvent(new Event('input', {bubbles: true}))")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.texts(".sheet > p") == ["instance · Week 0 to Week 1 · 30 lots"]


def test_a_phone_does_not_scroll_sideways(show, browser):
    size = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    browser.call("Emulation.setDeviceMetricsOverride", **size)
    try:
        page = show(factory(), result_of(factory(), FACTORY_LOTS))
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    finally:
        browser.call("Emulation.clearDeviceMetricsOverride")
