from dataclasses import replace

import numpy as np
import pytest

import lsopt
from lsopt.rules.catalogue import blank_instance
from lsopt.search import capacity_prices as pricing
from lsopt.search.capacity_prices import capacity_prices
from lsopt.settings import Settings


def oven(capacity, demand=(0, 30)):
    """Two units an hour; a unit costs 3 to hold for a period, and 10 for each period late."""
    instance = blank_instance(("Bread",), ("Oven",), ("1", "2"))
    instance.demand[:], instance.capacity[:], instance.rate[:] = demand, capacity, 2
    instance.holding_cost[:], instance.backlog_cost[:], instance.setup_cost[:] = 3, 10, 1
    return instance


def prices_of(instance, **settings):
    plan = lsopt.solve(instance, algo="mip", **settings).plan
    return capacity_prices(instance, Settings(**settings), plan, 600).tolist()


@pytest.fixture(params=["program", "network"])
def either_method(request, monkeypatch):
    if request.param == "network":
        monkeypatch.setattr(pricing, "_MOST_SETUPS_TO_COMPILE", 0)


@pytest.mark.parametrize(
    ("capacity", "expected"),
    [
        ([20, 10], [0, 6]),  # the hour saves holding two units; one lot fills the machine
        ([2, 10], [14, 20]),  # it delivers two more
        ([20, 15], [0, 0]),  # just full, so an hour less would cost but an hour more saves nothing
    ],
)
def test_the_price_is_what_one_more_hour_saves(either_method, capacity, expected):
    assert prices_of(oven(capacity)) == [pytest.approx(expected)]


def test_an_extensions_costs_and_integers_count():
    def extend(model):
        import pyomo.environ as pyo

        model.store = pyo.Var(domain=pyo.Binary)
        model.stored = pyo.Constraint(expr=model.stock["Bread", 1] <= 100 * model.store)
        model.total_cost.expr += 5 * model.store + model.stock["Bread", 1]

    assert prices_of(oven([20, 10]), model=extend) == [pytest.approx([0, 8])]


def test_a_components_machine_is_priced_by_its_parents_demand():
    instance = blank_instance(("Rolls", "Dough"), ("Oven", "Mixer"), ("1",), [(0, 0), (1, 1)])
    instance = replace(instance, usage=[[0, 2], [0, 0]])
    instance.demand[0], instance.backlog_cost[0], instance.capacity[:] = 30, 10, [[50], [20]]
    assert prices_of(instance) == [[0], [pytest.approx(5)]]


def test_both_methods_agree_on_a_plant(monkeypatch):
    instance = lsopt.read("plant-20-3-8-1-load0.97")
    plan = lsopt.solve(instance, iterations=0).plan
    by_program = capacity_prices(instance, Settings(), plan, 600)
    monkeypatch.setattr(pricing, "_MOST_SETUPS_TO_COMPILE", 0)
    assert np.count_nonzero(by_program) > 3
    assert capacity_prices(instance, Settings(), plan, 600) == pytest.approx(by_program, abs=1e-4)


def test_without_time_there_are_no_prices():
    instance = oven([20, 10])
    assert capacity_prices(instance, Settings(), lsopt.solve(instance).plan, 0) is None
