"""One run, from checked settings to a result."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.plant.result import Result, Update
from lsopt.rules.diagnosis.proofs import prove_infeasible
from lsopt.search.abilities import VARIABLE_COST_BOUND
from lsopt.search.budget import Budget, Halt, OutOfTime
from lsopt.search.fallbacks import fall_back
from lsopt.search.session import Session
from lsopt.settings import Settings


def run_search(
    instance: Instance,
    settings: Settings,
    budget: Budget,
    start: Plan | None = None,
    on_update: Callable[[Update], None] = lambda _: None,
) -> Result:
    session = Session(instance, settings, budget, on_update)
    with suppress(Halt, OutOfTime):
        if reasons := prove_infeasible(instance):
            session.prove_infeasible(reasons)
        if session.extension:
            _ = session.additions
        elif VARIABLE_COST_BOUND.suits(instance):
            session.prove(_variable_cost_bound(instance))
        if start is not None:
            _report_start(session, start)
        with suppress(OutOfTime):
            _run_algorithm(session, start)
        fall_back(session)
    session.result.seconds = budget.elapsed
    return session.result


def _run_algorithm(session: Session, start: Plan | None) -> None:
    if session.settings.threads > 1 and session.settings.algo != "auto":
        session.note(f"algo={session.settings.algo} runs on one thread; only auto uses more.")
    if session.settings.algo == "auto":
        from lsopt.search.auto.driver import run_auto

        run_auto(session, start)
    elif session.settings.algo == "mip":
        from lsopt.search.mip import run_mip

        run_mip(session)
    else:
        from lsopt.search.paper.driver import run_paper_algorithm

        run_paper_algorithm(session, start)


def _report_start(session: Session, start: Plan) -> None:
    violations = session.verify(start).violations
    if violations:
        session.note(f"The start plan is not feasible, so it is only a hint: {violations[0]}")
    else:
        session.step("start", None, start)


def _variable_cost_bound(instance: Instance) -> float:
    """A bound at once, for runs that end before any LP does: each unit costs at least this much."""
    cheapest = np.full(len(instance.products), np.inf)
    np.minimum.at(cheapest, instance.route_product, instance.unit_cost.min(axis=1))
    cheapest = np.minimum(cheapest, instance.backlog_cost[:, -1])
    units = np.maximum(instance.net_requirement[:, -1], 0)
    return float(np.where(np.isfinite(cheapest), cheapest, 0) @ units)
