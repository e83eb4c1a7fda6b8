"""Tell a planner why an instance that is proven infeasible has no plan."""

from dataclasses import replace

import numpy as np

from lsopt.model.elastic import make_elastic
from lsopt.plant.plan import Plan
from lsopt.rules.diagnosis.explanation import explain_violations
from lsopt.search.budget import OutOfTime
from lsopt.search.session import Session

_NODES = 2000
_GENERAL_REASON = "No plan keeps all the rules at once."


def report_infeasible(session: Session) -> None:
    """Ends the run, unless a verified plan shows the proof to be a rounding error."""
    if session.result.plan is not None:
        return
    try:
        plan = _least_overloaded_plan(session)
    except OutOfTime:
        plan = None
    reasons: tuple[str, ...] = ()
    if plan is not None:
        reasons = explain_violations(session.instance, plan) or session.verify(plan).violations[:5]
    session.prove_infeasible(reasons or (_GENERAL_REASON,))


def _least_overloaded_plan(session: Session) -> Plan | None:
    """Allow any overtime and use as little as possible; break other rules only where that fails."""
    instance = session.instance
    allowed = np.isfinite(instance.overtime_cost)
    problem = session.compile(replace(instance, overtime_cost=np.zeros_like(instance.capacity)))
    elastic = make_elastic(problem, 1.0)
    cost = np.zeros(len(elastic.program.cost))
    cost[elastic.soft] = 1000 / instance.rate.min(initial=1)
    if len(problem.soft_rows):  # a resource or a store says more than the lateness that it causes
        cost[len(problem.program.cost) :] /= 100
    cost[problem.overtime[~allowed]] = 1
    with session.solver(replace(elastic.program, cost=cost, offset=0.0)) as solver:
        if solver.mip(nodes=_NODES, gap=0.01).found:
            return problem.plan(solver.values())
    return None
