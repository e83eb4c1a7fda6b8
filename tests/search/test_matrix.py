"""Row pricing and the matrix engine, against SciPy's solver on the same program."""

from dataclasses import replace
from itertools import count
from math import inf

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import lsopt
from lsopt.bench.variants import with_rule
from lsopt.model.compile import compile_problem
from lsopt.model.extensions import find_extension
from lsopt.search.anatomy import Anatomy
from lsopt.search.budget import Budget
from lsopt.search.matrix.engine import MatrixEngine
from lsopt.search.pricing.rows import RowRelaxation
from lsopt.search.pricing.steps import ROW, step_prices
from tests.plain_formulation import plain_optimum
from tests.random_factories import random_factory
from tests.search.random_extensions import random_extension

SEEDS = 100


def compiled(instance, model="standard"):
    return compile_problem(instance, "tight", find_extension(instance, model, None))


def optimum(program):
    rows = LinearConstraint(program.matrix, program.row_lower, program.row_upper)
    if (program.lower > program.upper).any():
        return inf
    found = milp(
        program.cost,
        constraints=rows,
        integrality=program.integer,
        bounds=Bounds(program.lower, program.upper),
        options={"mip_rel_gap": 0, "presolve": False},
    )
    return found.fun + program.offset if found.success else inf if found.status == 2 else -inf


def bounds(problem, seed):
    """Along a climb, on a coarse grid and a fine one, and at wild prices."""
    relaxation, rng = RowRelaxation(Anatomy(problem)), np.random.default_rng(seed)
    prices = relaxation.first_prices()
    rows = np.zeros(len(prices), ROW)
    rows["lower"], rows["upper"], rows["scale"] = (
        relaxation.lower,
        relaxation.upper,
        relaxation.scale,
    )
    rows["least"], rows["most"] = relaxation.least_price, relaxation.most_price
    for step in range(200):
        if step % 50 == 0:
            relaxation.refine((0, 5, 17, 500)[step // 50])
        relaxation.pull_back(prices)
        bound, activity = relaxation.solve(prices)
        yield bound
        step_prices(rows, prices, activity, 0.08 * 0.985**step)
    for _ in range(10):
        wild = prices + relaxation.scale * rng.normal(0, 1, len(prices)) * (
            rng.random(len(prices)) < 0.3
        )
        yield relaxation.solve(np.clip(wild, rows["least"], rows["most"]))[0]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_bound_holds_under_every_rule(seed):
    instance = random_factory(seed)
    best = plain_optimum(instance)
    assert max(bounds(compiled(instance), seed)) <= best + 1e-6 * (1 + abs(best))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_bound_holds_under_a_users_rules(seed):
    problem = compiled(random_factory(1000 + seed, chance=0.12), random_extension(seed))
    # No plan is later than all its orders, though the program alone would allow that beside stock.
    instance, upper = problem.instance, problem.program.upper.copy()
    owed = instance.demand.cumsum(axis=1) + instance.initial_backlog[:, None]
    upper[problem.backlog] = np.minimum(
        upper[problem.backlog], owed + problem.program.lower[problem.backlog]
    )
    best = optimum(replace(problem.program, upper=upper))
    assert max(bounds(problem, seed)) <= best + 1e-6 * (1 + min(abs(best), 1e9))


@pytest.mark.parametrize("rule", ["min_lot", "max_lot", "lot_multiple", "max_stock", "lost_sales"])
def test_the_recursion_is_exact_for_a_product_alone(rule):
    plant = with_rule(lsopt.read("plant-1-2-8-3-load0.05"), rule)
    problem = compiled(plant)
    relaxation = RowRelaxation(Anatomy(problem))
    relaxation.refine(4000)
    bound, _ = relaxation.solve(relaxation.first_prices())
    assert bound == pytest.approx(optimum(problem.program))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_engine_costs_its_setups_exactly(seed):
    for attempt in count(2000 + 50 * seed):
        model = random_extension(attempt) if seed % 2 else "standard"
        problem = compiled(random_factory(attempt, chance=0.2), model)
        if abs(optimum(problem.program)) < inf:
            break
    engine, rng = MatrixEngine(Anatomy(problem), Budget(inf), seed), np.random.default_rng(seed)
    patterns = rng.random((3, *problem.setup.shape)) < 0.6
    engine.load(patterns[0], 1e4 * engine.price_scale)
    checked = 0
    for temperature in (3000, 300, 30, 3, 0):
        engine.anneal(patterns, temperature, 20_000)
        if not engine.excess:
            checked += 1
            program, values = problem.program, engine.values()
            fixed = program.integer
            lower, upper = (np.where(fixed, values, b) for b in (program.lower, program.upper))
            assert engine.cost == pytest.approx(
                optimum(replace(program, lower=lower, upper=upper)), rel=1e-5, abs=1e-4
            )
    assert checked


@pytest.mark.parametrize("seed", range(20))
def test_auto_brackets_the_cost_that_branch_and_bound_reaches(seed):
    instance, model = random_factory(3000 + seed, chance=0.1), random_extension(seed)
    best = optimum(compiled(instance, model).program)
    if best > -inf:
        exact = lsopt.solve(instance, model=model, algo="mip", tlim=inf)
        result = lsopt.solve(instance, model=model, iterations=5, tlim=30)
        assert (result.status == "infeasible") == (best == inf)
        if exact.plan is not None:
            assert result.bound <= exact.objective + 1e-6 * (1 + abs(exact.objective))
        if exact.status == "optimal":
            assert result.objective == pytest.approx(exact.objective, abs=1e-5)
