"""What must hold for every rule. No rule is named here, so a new one is tested at once."""

import re
from dataclasses import replace
from functools import cache
from math import inf
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from pytest import approx

import lsopt
from lsopt.files.instances import write
from lsopt.files.plans.reader import write_plan_csv
from lsopt.model import concrete
from lsopt.model.compile import compile_problem
from lsopt.model.matrix import to_program
from lsopt.plant.plan import Plan
from lsopt.rules.catalogue import RULES, rules_in_use
from lsopt.rules.validation import validate
from lsopt.settings import ALGORITHMS, SOLVERS
from lsopt.solvers import PACKAGES
from tests.random_factories import random_factory
from tests.search.sessions import session_of

every_rule = pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)


@cache
def solved(rule, count=3):
    """Factories that use the rule and have a plan, with the result of branch-and-bound."""
    found = []
    for seed in range(100 * RULES.index(rule), 100 * RULES.index(rule) + 100):
        instance = random_factory(seed, always=rule, chance=0.2)
        result = lsopt.solve(instance, algo="mip", tlim=inf)
        if result.plan is not None and len(result.plan) > 1:
            found.append((instance, result))
        if len(found) == count:
            return found
    raise AssertionError("too few of the factories have a plan")


@every_rule
@pytest.mark.parametrize("file", ["plant.dat", "plant.xlsx", "folder"])
def test_each_format_gives_the_data_back(rule, file, tmp_path):
    for seed in range(3):
        instance = random_factory(seed, always=rule)
        assert rule in rules_in_use(instance)
        validate(instance)
        write(instance, tmp_path / f"{seed}{file}")
        assert lsopt.read(tmp_path / f"{seed}{file}").checksum() == instance.checksum()


@every_rule
def test_each_parameter_counts_in_the_checksum_and_is_validated(rule):
    instance = random_factory(1, always=rule)
    for parameter in rule.parameters:
        first = (np.zeros(1, dtype=int),) * len(parameter.indices)
        index = (
            first
            if parameter.is_sparse
            else instance.index_of(parameter.axes, first[: len(parameter.axes)])
        )
        one, two, wrong = (
            instance.with_entries(parameter.name, index, np.array([v])) for v in (1.0, 2.0, -1.0)
        )
        assert one.checksum() != two.checksum()
        with pytest.raises(lsopt.InputError, match=rf"{parameter.name}\[.*is -1"):
            validate(wrong)
        with pytest.raises(lsopt.InputError, match=f"{parameter.name} has the shape"):
            validate(replace(instance, **{parameter.name: np.ones((9, 9))}))


@every_rule
def test_pyomo_reads_a_written_file_into_the_same_model(rule, tmp_path):
    instance, result = solved(rule)[0]
    write(instance, tmp_path / "a.dat")
    model = lsopt.abstract_model().create_instance(str(tmp_path / "a.dat"))
    parts = (list(model.component_data_objects(kind)) for kind in (pyo.Var, pyo.Constraint))
    program = to_program(model.total_cost, *parts, "", lambda: None)
    with session_of(instance).solver(program) as solver:
        assert solver.mip().objective == approx(result.objective)


def nearby_plans(instance, plan, rng):
    """The plan with a few quantities and setups changed."""
    for _ in range(25):
        setup, quantity = plan.to_arrays(instance)
        for cell in rng.integers(setup.size, size=rng.integers(1, 3)):
            sizes = [0, quantity.flat[cell] + 1, quantity.flat[cell] * 2, rng.choice([2, 4, 12])]
            quantity.flat[cell] = rng.choice(sizes)
            setup.flat[cell] = quantity.flat[cell] > 0 and rng.random() < 0.85
        yield Plan.from_arrays(instance, setup, quantity, lost=plan.lost)


def cost_in_model(problem, values):
    """With the plan's decisions fixed, and all else left to the solver."""
    program, fixed = problem.program, np.zeros(len(values) + 1, dtype=bool)
    for name in {"y", "x", "lost"} & problem.columns.keys():
        fixed[problem.columns[name]] = True
    slack = np.where(fixed[:-1], 1e-9 * ~program.integer, inf)
    lower, upper = (
        np.maximum(program.lower, values - slack),
        np.minimum(program.upper, values + slack),
    )
    if (lower > upper).any():
        return inf
    with session_of(problem.instance).solver(replace(program, lower=lower, upper=upper)) as solver:
        return solver.mip().objective


@every_rule
def test_the_verifier_and_the_model_agree_on_random_plans(rule, monkeypatch):
    plants = solved(rule)
    # Real limits cut off feasible lots that are of no use.
    monkeypatch.setattr(concrete, "lot_limits", lambda a, *_: np.full(a.setup_cost.shape, 500.0))
    rng, answers = np.random.default_rng(1), set()
    for instance, result in plants:
        problem = compile_problem(instance, "paper")
        program = problem.program
        for plan in (result.plan, *nearby_plans(instance, result.plan, rng)):
            verdict, values = lsopt.verify(instance, plan), problem.values_of(plan)
            cost = verdict.objective if verdict.feasible else inf
            assert cost_in_model(problem, values) == approx(cost, abs=1e-4), verdict
            if verdict.feasible:
                rows = program.matrix @ values
                assert np.clip(rows, program.row_lower, program.row_upper) == approx(rows, abs=1e-6)
                assert program.cost @ values == approx(cost)
            answers.add(verdict.feasible)
    assert answers == {True, False}


@every_rule
def test_auto_matches_branch_and_bound(rule):
    for instance, proof in solved(rule):
        result = lsopt.solve(instance, algo="auto", iterations=100, tlim=inf)
        assert proof.status == "optimal" and result.objective == approx(proof.objective)
        assert result.bound <= proof.objective + 1e-6


@every_rule
@pytest.mark.parametrize("algo", ALGORITHMS)
def test_every_algorithm_finds_a_plan_and_is_honest(rule, algo):
    turn = RULES.index(rule) + ALGORITHMS.index(algo)
    solver, (instance, proof) = SOLVERS[turn % len(SOLVERS)], solved(rule)[turn % 3]
    pytest.importorskip(PACKAGES[solver])
    result = lsopt.solve(instance, algo=algo, solver=solver, iterations=4, tlim=inf)
    assert lsopt.verify(instance, result.plan).objective == approx(result.objective)
    assert (result.bound or 0) - 1e-6 <= proof.objective <= result.objective + 1e-6


@every_rule
def test_a_stored_plan_costs_the_same(rule, tmp_path):
    for number, (instance, result) in enumerate(solved(rule)):
        write_plan_csv(instance, result.plan, tmp_path / "plan.csv")
        result.save(tmp_path / str(number))
        for file in (tmp_path / "plan.csv", tmp_path / str(number) / "plan.xlsx"):
            verdict = lsopt.verify(instance, file)
            assert verdict.feasible and verdict.costs == approx(result.costs)


@every_rule
def test_few_files_outside_the_search_name_a_parameter(rule):
    package = Path(lsopt.__file__).parent
    files = set(package.rglob("*.py")) - set((package / "search").rglob("*.py"))
    texts = {path.relative_to(package): path.read_text(encoding="utf-8") for path in files}
    for parameter in rule.parameters:
        word = re.compile(rf"\b{parameter.name}\b")
        naming = [
            path for path, text in texts.items() if parameter.name in text and word.search(text)
        ]
        assert 1 <= len(naming) <= 4, (parameter.name, naming)
