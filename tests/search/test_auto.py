import logging
from math import inf

import pyomo.environ as pyo
import pytest

import lsopt
from lsopt.bench.variants import with_rule
from lsopt.settings import AUTO_PARTS, SOLVERS
from lsopt.solvers import PACKAGES
from tests.search.sessions import with_rules


def solve(instance, **settings):
    result = lsopt.solve(instance, **{"tlim": inf, **settings})
    verdict = lsopt.verify(instance, result.plan)
    assert verdict.feasible and verdict.objective == pytest.approx(result.objective)
    assert result.bound <= result.objective
    return result


def moves(result):
    return {step.move for step in result.trace}


@pytest.mark.parametrize(
    ("name", "optimum"), [("pp08a", 7350), ("rgna", 82.2), ("set1ch", 54537.75)]
)
def test_small_instances_are_proven(name, optimum):
    result = solve(name, iterations=50)
    assert result.status == "optimal" and result.objective == pytest.approx(optimum)


def test_a_medium_instance_comes_near_its_optimum_with_a_true_bound():
    result = solve("tr12-30", iterations=25)
    assert 0.99 * 130596 < result.bound <= 130596 <= result.objective + 1e-6 < 1.004 * 130596


@pytest.mark.parametrize("solver", SOLVERS)
def test_sub_mips_improve_plans_on_every_solver(solver):
    pytest.importorskip(PACKAGES[solver])
    result = solve("plant-5-4-8-1", solver=solver, without=("annealing", "cuts"), iterations=12)
    assert result.objective < 0.95 * result.trace[0].best


@pytest.mark.parametrize("variant", ["", "-load0.7-no-backlog", "-load0.97-overtime"])
def test_a_large_plant_is_decomposed_and_stops_at_its_gap(variant, caplog):
    with caplog.at_level(logging.INFO, "lsopt"):
        result = solve(f"plant-150-6-12-1{variant}", gap=0.02, iterations=30)
    assert result.gap <= 0.02 and result.iterations < 30
    assert "Decomposition" in caplog.text and "branch_and_bound" not in moves(result)


def test_a_large_plant_keeps_the_planners_rules():
    assert solve(with_rules(lsopt.read("plant-150-6-12-2"), 1), iterations=5).gap < 0.03


def test_a_tight_instance_with_no_backlog_gets_a_plan():
    assert solve("X12429A", iterations=6).gap < 0.15


@pytest.mark.parametrize("part", AUTO_PARTS)
def test_each_part_can_be_switched_off(part):
    result = solve("tr24-15", without=(part,), iterations=6)
    assert result.bound <= 136509 <= result.objective + 1e-6 < 1.05 * 136509
    assert ("annealing" in moves(result)) == (part != "annealing")


def test_the_seed_alone_decides_the_plan():
    first, again, other = (solve("plant-12-6-12-1", seed=s, iterations=8) for s in (1, 1, 2))
    assert list(first.plan) == list(again.plan) != list(other.plan)


def test_a_start_plan_is_never_lost():
    start = solve("tr24-15", iterations=6)
    result = solve("tr24-15", start=start.plan, iterations=2, seed=2)
    assert result.trace[0].move == "start" and result.objective <= start.objective + 1e-6


def test_a_factory_gets_a_plan_near_its_bound(caplog):
    with caplog.at_level(logging.INFO, "lsopt"):
        assert solve("factory-200-15-24-2", iterations=4).gap < 0.13
    assert "relaxes capacity, components; it handles lead_time" in caplog.text


@pytest.mark.parametrize("rule", ["carry", "max_stock", "lost_sales", "resource"])
def test_a_large_plant_stays_near_its_bound_under_a_rule(rule):
    plant = with_rule(lsopt.read("plant-150-6-12-3-load0.75"), rule)
    assert solve(plant, gap=0.05, iterations=6).gap <= 0.05


def test_a_variable_with_no_floor_leaves_a_bound():
    def peak(model):
        model.peak = pyo.Var()
        model.below = pyo.Constraint(
            model.PERIODS, rule=lambda m, t: sum(m.x[p, k, t] for p, k in m.COMPATIBLE) <= m.peak
        )
        model.total_cost.expr += 8 * model.peak

    result = lsopt.solve("plant-150-6-12-1", model=peak, iterations=3, tlim=inf)
    assert 0 < result.gap < 0.1
