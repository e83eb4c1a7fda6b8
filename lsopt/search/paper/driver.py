"""Run one of the paper's algorithms: construct, get out of a dead end, then search."""

from contextlib import suppress

import numpy as np

from lsopt.arrays import Ints
from lsopt.model.elastic import Elastic, make_elastic, unit_penalty
from lsopt.plant.plan import Plan
from lsopt.search.budget import OutOfTime
from lsopt.search.evaluation import Candidate, Evaluator
from lsopt.search.fallbacks import hold_in_reserve, plain_plan
from lsopt.search.greedy import greedy_plan
from lsopt.search.paper.relax_and_fix import UNSET, RelaxAndFix
from lsopt.search.paper.tabu import COUNTERS, TabuSearch
from lsopt.search.repair import complete
from lsopt.search.root import solve_root
from lsopt.search.session import Session

_CONSTRUCTION_SHARE = 0.9  # of tlim; the rest is kept for a quick finish
_GRACE = 0.5  # seconds past tlim that a quick finish may take


def run_paper_algorithm(session: Session, start: Plan | None) -> None:
    algo, budget = session.settings.algo, session.budget
    searches = algo in ("tabu", "hybrid")
    if searches:
        session.counters.update(dict.fromkeys(COUNTERS, 0))
    y = np.full(session.instance.setup_cost.shape, UNSET)
    if start is not None and searches:
        y[:] = start.to_arrays(session.instance)[0]
    if start is None:
        hold_in_reserve(session)
    try:
        with budget.until(_CONSTRUCTION_SHARE * budget.tlim):
            root = solve_root(session, with_cuts=session.settings.formulation == "tight")
            strong = make_elastic(root.problem, unit_penalty(session.instance))
            with session.solver(strong.program) as solver:
                builder = RelaxAndFix(root.problem, solver, session.rng)
                builder.by_period(y) if algo == "rf" else builder.reconstruct(y)
            current = complete(session, y == 1)
    except OutOfTime:
        _finish_quickly(session, y)
        return
    if not (searches and start is not None and session.result.plan is not None):
        session.step("construction", None, session.problem.plan(current.values))
    if searches:
        _search(session, strong, current)


def _search(session: Session, strong: Elastic, current: Candidate) -> None:
    # Cuts do nothing once every setup is fixed, so evaluation has a smaller LP of its own.
    problem = session.problem
    plain = make_elastic(problem, unit_penalty(session.instance))
    with session.solver(plain.program) as evaluating, session.solver(strong.program) as building:
        hybrid = session.settings.algo == "hybrid"
        rebuilder = RelaxAndFix(problem, building, session.rng) if hybrid else None
        TabuSearch(session, Evaluator(problem, plain, evaluating), rebuilder).run(current)


def _finish_quickly(session: Session, y: Ints) -> None:
    plans = []
    with session.budget.until(session.budget.tlim + _GRACE), suppress(OutOfTime):
        plans.append(greedy_plan(session.instance))
        session.note("Time ran out during construction, so the plan is finished by rounding.")
        if session.has_problem:
            elastic = make_elastic(session.problem, unit_penalty(session.instance))
            with session.solver(elastic.program) as solver:
                RelaxAndFix(session.problem, solver, session.rng).round_up(y)
            plans.append(session.problem.plan(complete(session, y == 1).values))
    verdicts = [(session.verify(plan), plan) for plan in plans]
    feasible = [(verdict.objective, plan) for verdict, plan in verdicts if verdict.feasible]
    best = min(feasible, key=lambda pair: pair[0])[1] if feasible else plain_plan(session)
    session.step("quick_finish", None, best)
