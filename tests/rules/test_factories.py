"""All rules together, against a formulation that shares no code with the model."""

import csv
import itertools
from dataclasses import replace
from math import inf

import numpy as np
import pytest
from pytest import approx

import lsopt
from lsopt.rules.catalogue import RULES, blank_instance
from lsopt.search.cuts.separator import Separator
from lsopt.search.fallbacks import plain_plans
from lsopt.solvers.protocol import Outcome
from tests.files.samples import SHARED, needs_shared
from tests.plain_formulation import plain_optimum
from tests.random_factories import random_factory
from tests.search.sessions import session_of

COMPONENTS = next(rule for rule in RULES if rule.name == "components")
SETTINGS = [{"formulation": "tight"}, {"formulation": "paper"}, {"model": lambda model: None}]


def check_against_the_plain_formulation(instance, **settings):
    optimum, result = plain_optimum(instance), lsopt.solve(instance, algo="mip", **settings)
    if optimum == inf:
        assert result.status == "infeasible" and result.reasons
    else:
        assert result.status == "optimal" and result.objective == approx(optimum, abs=2e-3)
    return result


@pytest.mark.parametrize("seed", range(60))
def test_random_factories(seed):
    instance = random_factory(seed, COMPONENTS if seed % 4 else None, chance=(0.2, 0.4)[seed % 2])
    check_against_the_plain_formulation(instance, **SETTINGS[seed % 3])


def kit(**data):
    """A kit of one part and one bolt, made in overtime, so that no machine limits a lot."""
    instance = blank_instance(("Kit", "Part", "Bolt"), ("Bench",), ("1", "2", "3"))
    instance.capacity[:], instance.overtime_cost[:], instance.setup_cost[:] = 0, 0, 1
    instance.demand[0, 1], instance.holding_cost[1:] = 2, 5
    return instance.with_values(**{"usage": [[0, 1, 1], [0, 0, 0], [0, 0, 0]], **data})


@pytest.mark.parametrize(
    ("data", "kits"),
    [
        ({"initial_stock": np.array([0, 90.0, 0])}, 90),
        ({"receipts": [[0, 0, 0], [0, 0, 70], [0, 0, 0]]}, 72),
        ({"min_lot": np.array([0, 60.0, 0])}, 60),
        ({"lot_multiple": [0, 7, 11]}, 77),
        ({"lot_multiple": [5, 7, 0]}, 35),
    ],
)
def test_surplus_pays_when_it_uses_up_components(data, kits):
    plan = check_against_the_plain_formulation(kit(**data)).plan
    assert sum(lot.quantity for lot in plan if lot.product == "Kit") == approx(kits)


def test_a_lot_that_never_arrives_can_empty_a_store():
    full = kit(lead_time=[1, 0, 0], receipts=[[0] * 3, [0, 0, 40], [0] * 3])
    full.max_stock[1], full.holding_cost[0] = 10, 100
    plan = check_against_the_plain_formulation(full).plan
    assert [lot.quantity for lot in plan if lot[:3] == ("Kit", "Bench", 3)] == approx([40])


def test_cuts_keep_every_plan():
    rng, checks = np.random.default_rng(1), 0
    for seed in range(40):
        session = session_of(random_factory(seed, COMPONENTS))
        program, separator = session.problem.program, Separator(session.problem)
        cuts, plans = [], []
        for trial in range(8):
            cost = program.cost * rng.uniform(0, 3, len(program.cost)) ** 2
            with session.solver(replace(program, cost=cost)) as solver:
                if (solver.mip() if trial % 2 else solver.lp()).outcome is Outcome.OPTIMAL:
                    values = solver.values()
                    plans.append(values) if trial % 2 else cuts.append(separator.separate(values))
        for matrix, bounds in cuts:
            checks += len(bounds) * len(plans)
            assert all((matrix @ values <= bounds + 1e-5).all() for values in plans)
    assert checks > 300


def test_a_chain_of_5000_levels_is_read_and_planned(tmp_path):
    names = [f"P{p}" for p in range(5000)]
    lines = " ".join(f"{parent} {child} 1" for parent, child in itertools.pairwise(names))
    (tmp_path / "chain.dat").write_text(
        f"param T := 2; set PRODUCTS := {' '.join(names)}; set MACHINES := M;"
        f"param usage := {lines};"
        "param capacity default 1e5; param setup_cost default 1; param demand := P0 2 3;"
    )
    instance = lsopt.read(tmp_path / "chain.dat")
    verdict = lsopt.verify(instance, next(plain_plans(instance)))
    assert verdict.feasible and verdict.objective == 5000


@needs_shared
@pytest.mark.parametrize("algo", ["mip", "auto"])
def test_the_known_optima_are_met(algo):
    with (SHARED / "inputs/factories/optima.csv").open() as file:
        optima = list(csv.reader(file))[1:]
    assert len(optima) == 40
    for name, optimum, *_ in optima:
        path = (SHARED / "inputs/factories" / name).with_suffix(".dat")
        assert lsopt.solve(path, algo=algo).objective == approx(float(optimum)), name
