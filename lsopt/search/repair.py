"""Get out of a dead end: re-solve ever larger parts of a plan until it breaks no rule."""

from dataclasses import replace
from math import inf

import numpy as np

from lsopt.arrays import Bools
from lsopt.model.elastic import make_elastic, unit_penalty
from lsopt.search.evaluation import Candidate, Evaluator
from lsopt.search.infeasibility import report_infeasible
from lsopt.search.session import Session
from lsopt.search.submip import SubMip

_FIRST_SIZE, _FIRST_NODES = 40, 200
_GROWTH = 1.08


def complete(session: Session, setups: Bools, must_succeed: bool = True) -> Candidate:
    """The best quantities for these setups. If it must succeed, a repair can take long."""
    elastic = make_elastic(session.problem, unit_penalty(session.instance))
    with session.solver(elastic.program) as solver:
        evaluator = Evaluator(session.problem, elastic, solver)
        candidate = evaluator.evaluate(setups)
        return repair(session, evaluator, candidate) if must_succeed else candidate


def repair(session: Session, evaluator: Evaluator, current: Candidate) -> Candidate:
    """Returns a feasible candidate, or ends the run by a proof that there is none or by time."""
    if current.feasible:
        return current
    problem, elastic = evaluator.problem, evaluator.elastic
    submip = SubMip(session, problem)
    # The penalty dominates here, however small the violation that is left.
    cost = elastic.program.cost * 1e-3
    cost[elastic.soft] = elastic.program.cost[elastic.soft]
    program = replace(elastic.program, cost=cost, offset=-float(cost[elastic.soft] @ elastic.limit))
    size, nodes = float(_FIRST_SIZE), _FIRST_NODES
    while not current.feasible:
        session.budget.check()
        if size < current.setups.size and current.cost < inf:
            held = ~_around_violation(session, evaluator, current, round(size))
            lower, upper = program.lower.copy(), program.upper.copy()
            lower[problem.setup[held]] = upper[problem.setup[held]] = current.setups[held]
            cutoff = float((cost * current.values).sum() + program.offset) * (1 - 1e-3)
            bounded = replace(program, lower=lower, upper=upper)
            values = submip.solve_program(bounded, cutoff, _FIRST_NODES).values
            if values is None:
                size *= _GROWTH
            else:
                current = evaluator.evaluate(values[problem.setup] > 0.5)
        else:
            attempt = submip.solve_program(problem.program, inf, nodes)
            if attempt.values is not None:
                values = np.append(attempt.values, np.zeros(len(cost) - len(attempt.values)))
                objective = float((problem.program.cost * attempt.values).sum())
                return Candidate(
                    values[problem.setup] > 0.5, objective + problem.program.offset, values, True
                )
            if attempt.complete:
                report_infeasible(session)
            size, nodes = _FIRST_SIZE, 2 * nodes
    return current


def _around_violation(
    session: Session, evaluator: Evaluator, current: Candidate, size: int
) -> Bools:
    """About `size` setups in the periods up to a broken rule, its own product's among them."""
    problem, instance, rng = evaluator.problem, evaluator.problem.instance, session.rng
    excess = evaluator.elastic.excess(current.values)
    by_product = excess[problem.backlog] + excess[problem.stock]
    by_product += np.where(problem.shortfall >= 0, excess[problem.shortfall], 0)
    broken = by_product[instance.route_product] + excess[problem.overtime][instance.route_machine]
    cells = np.argwhere(broken > 0 if broken.any() else np.ones_like(broken))
    route, period = cells[rng.integers(len(cells))]

    routes, periods = broken.shape
    span = min(max(int(rng.integers(2, periods + 2)), -(-size // routes)), periods, size // 3)
    # The cause of a shortage often lies well before it.
    last = period + 1 if rng.random() < 0.6 else int(rng.integers(period + 1)) + 1
    first = int(np.clip(last - span + 1, 0, periods - span))
    own = instance.route_product == instance.route_product[route]
    rivals = np.isin(instance.route_machine, instance.route_machine[own])
    order = np.argsort(rng.random(routes) - rivals - own)
    free = np.zeros(broken.shape, dtype=bool)
    free[order[: max(size // span, 1)], first : first + span] = True
    return free
