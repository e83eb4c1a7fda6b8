"""What `auto` holds when it is cut short, and that such a run replays."""

from math import inf

import pyomo.environ as pyo
import pytest

import lsopt
from lsopt.bench.variants import with_rule
from lsopt.search.budget import Budget
from lsopt.search.run import run_search
from lsopt.settings import Settings
from tests.files.samples import SHARED


class Ticking(Budget):
    """Its clock is the number of times that it was read, so a test can stop a run anywhere."""

    def __init__(self, readings):
        super().__init__(readings)
        self._readings = 0

    @property
    def elapsed(self):
        self._readings += 1
        return self._readings

    def wall_seconds_left(self):
        return inf


def course(result):
    return [(step.move, step.best) for step in result.trace], list(result.plan)


@pytest.mark.parametrize(
    ("name", "rule", "without", "readings"),
    [
        ("tr6-15", None, (), 450),
        ("tr6-15", None, ("annealing",), 600),
        ("factory-10-5-6-1", None, (), 700),
        ("plant-6-2-8-1", "carry", (), 1500),
    ],
)
def test_a_run_that_is_cut_short_keeps_its_best_plan_and_replays(name, rule, without, readings):
    instance = with_rule(lsopt.read(name), rule) if rule else lsopt.read(name)
    settings, costs = Settings(without=without), []
    lsopt.solve(instance, iterations=1, tlim=inf)  # waiting for the kernels would read the clock

    def watch(update):
        costs.extend([sum(update.costs.values())] if update.plan is not None else [])

    first = run_search(instance, settings, Ticking(readings), None, watch)
    assert first.status == "feasible" and len(costs) > 1
    assert first.objective == min(costs) == first.trace[-1].best
    again = run_search(instance, settings, Budget(inf, replay=first.work))
    assert course(again) == course(first)


def test_making_nothing_is_the_first_plan_where_setups_are_scarce():
    def one_setup(model):
        model.scarce = pyo.Constraint(expr=sum(model.y.values()) <= 1)

    result = lsopt.solve("plant-30-6-18-1", model=one_setup, iterations=0, tlim=inf)
    assert len(result.plan) == 0 and result.trace[0].move == "greedy"


@pytest.mark.parametrize(("name", "optimum"), [("F20", 38056), ("F50", 39260.6)])
def test_good_plans_come_before_the_proof(name, optimum):
    file = SHARED / "data" / "trigeiro" / f"{name}.DAT"
    if not file.exists():
        pytest.skip("the Trigeiro files are not here")
    result = lsopt.solve(file, iterations=3, tlim=inf)
    assert "branch_and_bound" not in {step.move for step in result.trace}
    assert result.objective < 1.005 * optimum
