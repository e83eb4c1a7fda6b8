"""The baseline: the solver's own branch-and-bound on the whole model."""

from lsopt.arrays import Floats
from lsopt.search.evaluation import exact_plan
from lsopt.search.fallbacks import hold_in_reserve
from lsopt.search.infeasibility import report_infeasible
from lsopt.search.root import solve_root
from lsopt.search.session import Session, is_better
from lsopt.solvers.protocol import Outcome


def run_mip(session: Session) -> None:
    """Each better solution is an iteration, so a replay can stop at the same one."""
    hold_in_reserve(session)
    problem = solve_root(session, with_cuts=session.settings.formulation == "tight").problem

    def on_solution(values: Floats, bound: float) -> None:
        plan = exact_plan(session, session.problem, values)
        verdict = session.verify(plan)
        if verdict.feasible and is_better(verdict.objective, session.best):
            session.step("incumbent", None, plan, bound)

    with session.solver(problem.program) as solver:
        solution = solver.mip(
            cutoff=session.best,
            gap=session.settings.gap,
            on_solution=on_solution,
            on_interrupt=lambda stopped: session.prove_at_time_out(stopped.bound),
        )
        if solution.found:
            on_solution(solver.values(), solution.bound)
    if solution.outcome is Outcome.INFEASIBLE:
        report_infeasible(session)
    session.prove(solution.bound)
