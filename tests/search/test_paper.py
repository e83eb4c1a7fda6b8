from itertools import pairwise
from math import inf

import numpy as np
import pytest

import lsopt
from lsopt.search.budget import OutOfTime
from lsopt.search.paper.relax_and_fix import RelaxAndFix
from lsopt.search.paper.tabu import TabuSearch


def solve(instance, **settings):
    return lsopt.solve(instance, **{"tlim": inf, "formulation": "paper", **settings})


def course(result):
    return [(step.move, step.current and round(step.current, 4)) for step in result.trace]


@pytest.mark.parametrize("algo", ["rf", "rf-one-product"])
def test_relax_and_fix_only_constructs(algo):
    result = solve("pp08a", algo=algo)
    assert result.iterations == 0 and 7350 <= result.objective < 1.2 * 7350


@pytest.mark.parametrize("algo", ["rf", "rf-one-product"])
def test_relax_and_fix_gets_out_of_a_dead_end(algo):
    result = solve("X12419A", algo=algo, formulation="tight")
    assert lsopt.verify("X12419A", result.plan).feasible


def test_the_counters_agree_with_the_trace():
    result = solve("plant-5-6-5-42", algo="hybrid", iterations=60)
    steps = result.trace
    gains = [b.move for a, b in pairwise(steps) if b.best < a.best]
    assert gains and result.iterations == 60
    assert result.counters == {
        "destructions": sum(step.move == "reconstruction" for step in steps),
        **{
            f"improvements_by_{move}": gains.count(move)
            for move in ("drop", "machine_change", "reconstruction")
        },
    }


def test_destruction_takes_the_hybrid_past_pure_tabu():
    hybrid, tabu = (solve("pp08a", algo=algo, iterations=300) for algo in ("hybrid", "tabu"))
    assert tabu.counters["destructions"] == 0 < hybrid.counters["destructions"]
    assert hybrid.objective < tabu.objective


@pytest.mark.parametrize(
    "change", [{"seed": 2}, {"destruction": (0.8, 1)}, {"tenure": (1, 2)}], ids=str
)
def test_the_settings_alone_decide_the_course(change):
    first, again, other = (
        course(solve("pp08a", algo="hybrid", iterations=40, **settings))
        for settings in ({}, {}, change)
    )
    assert first == again != other


@pytest.mark.parametrize("name", ["tr6-15", "plant-5-6-5-42"])
def test_skipping_hopeless_moves_does_not_change_the_course(name, monkeypatch):
    quick = course(solve(name, algo="hybrid", iterations=60))
    monkeypatch.setattr(
        TabuSearch, "_least_change", lambda _, current: np.full(current.setups.shape, -inf)
    )
    assert course(solve(name, algo="hybrid", iterations=60)) == quick


def test_a_construction_that_runs_out_of_time_is_finished_quickly(monkeypatch):
    def run_out(*_):
        raise OutOfTime

    monkeypatch.setattr(RelaxAndFix, "reconstruct", run_out)
    result = solve("tr6-15", algo="hybrid")
    assert [step.move for step in result.trace] == ["quick_finish"]
    assert lsopt.verify("tr6-15", result.plan).feasible
