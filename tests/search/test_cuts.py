from math import inf

import numpy as np
import pytest

import lsopt
from lsopt.search.cuts.separator import Separator
from lsopt.search.root import solve_root
from lsopt.solvers.protocol import Outcome
from tests.random_instances import random_instance
from tests.search.sessions import session_of, with_rules


def check_that_cuts_keep_every_plan(instance, rng):
    """Cuts found at fractional points must hold at LP optima of random whole setups."""
    session = session_of(instance)
    problem = session.problem
    program, separator = problem.program, Separator(problem)
    columns = problem.setup[(program.lower < program.upper)[problem.setup]]
    fits = ~np.isin(columns, problem.setup[problem.lot_limit <= instance.min_lot[:, None]])
    cuts, plans = [], []
    with session.solver(program) as solver:
        for trial in range(60):
            share = rng.random(len(columns))
            solver.free(columns)
            if trial % 2:
                solver.fix(columns, fits & (share < rng.uniform(0.1, 1)))
            else:
                solver.fix(columns[share < 0.3], share[share < 0.3] < 0.2)
            if solver.lp().outcome is Outcome.OPTIMAL:
                values = solver.values()
                plans.append(values) if trial % 2 else cuts.append(separator.separate(values))
    for matrix, bounds in cuts:
        for values in plans:
            assert (matrix @ values <= bounds + 1e-6 * (1 + abs(matrix) @ values)).all()
    return len(plans) * sum(len(bounds) for _, bounds in cuts)


def test_cuts_keep_every_plan_of_tiny_instances():
    rng = np.random.default_rng(1)
    checks = sum(check_that_cuts_keep_every_plan(random_instance(s), rng) for s in range(80))
    assert checks > 5000


@pytest.mark.parametrize("name", ["plant-6-4-6-1", "plant-4-6-6-2-load0.97-overtime"])
@pytest.mark.parametrize("rules", [False, True])
def test_cuts_keep_every_plan_of_plants(name, rules):
    instance = with_rules(lsopt.read(name), 1) if rules else lsopt.read(name)
    assert check_that_cuts_keep_every_plan(instance, np.random.default_rng(1)) > 500


@pytest.mark.parametrize("name", ["plant-3-5-4-1", "plant-3-5-4-2-overtime", "pp08a", "set1ch"])
def test_the_tight_relaxation_closes_most_of_the_papers_gap(name):
    pytest.importorskip("highspy")
    instance = lsopt.read(name)
    proof = lsopt.solve(instance, algo="mip", solver="highs", formulation="paper", tlim=inf)
    paper = solve_root(session_of(instance, formulation="paper"), with_cuts=False).bound
    tight = solve_root(session_of(instance), with_cuts=True).bound
    assert proof.status == "optimal"
    assert paper + 0.6 * (proof.objective - paper) < tight <= proof.objective * (1 + 1e-6)
