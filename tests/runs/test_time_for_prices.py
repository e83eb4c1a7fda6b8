import pytest

import lsopt
from lsopt.runs import pricing
from lsopt.settings import Settings


@pytest.mark.parametrize(
    ("tlim", "left", "given"), [(60, 55, 3.3), (60, 0, 0.3), (10, 9, 2.3), (1e6, 1e6, 60.3)]
)
def test_prices_get_a_small_share_of_the_limit(monkeypatch, tlim, left, given):
    monkeypatch.setattr(pricing, "capacity_prices", lambda instance, settings, plan, time: time)
    seconds = pricing.prices_after(lsopt.read("pp08a"), Settings(tlim=tlim), None, left)
    assert seconds == pytest.approx(given)
