"""Solve for some setups while the others stay as they are."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np
from scipy import sparse

from lsopt.arrays import Bools, Floats
from lsopt.model.problem import Problem, append_rows
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.rules.tracing import flows_of
from lsopt.search.cuts.loop import add_cuts
from lsopt.search.cuts.separator import Separator
from lsopt.search.evaluation import exact_plan
from lsopt.search.gratis import Gratis, gratis_setups
from lsopt.search.presolve import Reduced, reduce_program
from lsopt.search.session import Session, is_better
from lsopt.solvers.protocol import Outcome, Program

_CUT_ROUNDS = 3
_EFFORT_PER_ENTRY = 60  # of one node, for each row and column
_SLOWNESS = {"highs": 2.5}  # of a node, beside one of GLPK
_LARGE = 2500  # rows and columns; past it, a node also takes more pivots
_ROOT_NODES = 60  # the cut rounds cost about as much as this many nodes

Cuts = tuple[sparse.csr_array, Floats]


@dataclass(frozen=True)
class Attempt:
    values: Floats | None  # cheaper than the cutoff
    complete: bool  # nothing better is left in the neighbourhood
    bound: float  # on the neighbourhood
    effort: float  # grows like the time spent, but is the same in every run
    plan: Plan | None = None


def lp_density(instance: Instance) -> int:
    """How much slower than its size suggests an LP with cuts is: a bill ties its products."""
    return 3 if instance.is_component.any() and instance.setup_cost.size > 200 else 1


class SubMip:
    def __init__(
        self, session: Session, problem: Problem, cuts: Cuts | None = None, offers: bool = False
    ) -> None:
        """If it `offers`, the session gets each plan that beats its best as it is found."""
        self._offers = offers
        self._session, self._problem, self._cuts = session, problem, cuts
        self._slowness = lp_density(problem.instance) * _SLOWNESS.get(session.settings.solver, 1)
        self._separator = Separator(problem)
        self._rounds = 0 if "cuts" in session.settings.without else _CUT_ROUNDS

    @cached_property
    def _gratis(self) -> Gratis:
        return gratis_setups(self._problem)

    def solve(
        self, plan: Plan, free: Bools, cutoff: float, nodes: int, banned: Bools | None = None
    ) -> Attempt:
        """Look for a plan that differs from this one only in the free setups."""
        problem, instance = self._problem, self._problem.instance
        flows = flows_of(instance, plan)
        gratis = self._gratis
        setups, free = gratis.spread(flows.setup), gratis.spread(free) | gratis.always
        program = gratis.imposed_on(problem.program, problem.setup)
        lower, upper = program.lower, program.upper.copy()
        lower[problem.setup[~free]] = upper[problem.setup[~free]] = setups[~free]
        if banned is not None:
            upper[problem.setup[banned]] = lower[problem.setup[banned]]
        held = (problem.late >= 0) & (instance.sum_by_product(1.0 * free) == 0)
        late = flows.backlog > 1e-6
        lower[problem.late[held]] = upper[problem.late[held]] = late[held]
        bounded = replace(program, upper=upper)
        return self._with_plan(self.solve_program(bounded, cutoff, nodes))

    def solve_between(self, least: Bools, most: Bools, nodes: int) -> Attempt:
        """Look for a plan with the setups of `least`, and with none outside `most`."""
        program, setup = self._problem.program, self._problem.setup
        lower, upper = program.lower.copy(), program.upper.copy()
        lower[setup[least]], upper[setup[~most]] = upper[setup[least]], lower[setup[~most]]
        bounded = replace(program, lower=lower, upper=upper)
        return self._with_plan(self.solve_program(bounded, inf, nodes))

    def solve_all(self, cutoff: float, nodes: int) -> Attempt:
        return self._with_plan(self.solve_program(self._problem.program, cutoff, nodes))

    def solve_program(self, program: Program, cutoff: float, nodes: int) -> Attempt:
        """`program` is the problem's, or its elastic form, with other bounds or costs."""
        reduced = reduce_program(program)
        if reduced is None:
            return Attempt(None, True, cutoff, len(program.cost))
        smaller, known = self._with_known_cuts(reduced)
        entries = sum(smaller.matrix.shape) + 1
        effort_per_node = _EFFORT_PER_ENTRY * entries * self._slowness * max(entries / _LARGE, 1)

        def separate(point: Floats) -> Cuts:
            return reduced.restrict(*self._separator.separate(reduced.expand(point)))

        def on_solution(values: Floats, _: float) -> None:
            cost = float(smaller.cost @ values) + smaller.offset
            if is_better(cost, self._session.best):
                plan = exact_plan(self._session, self._problem, reduced.expand(values))
                self._session.offer("branch_and_bound", plan)

        with self._session.solver(smaller) as solver:
            root = add_cuts(solver, separate, self._rounds, 1e-5, cutoff, known)
            if root.solution.bound >= cutoff:
                return Attempt(None, True, cutoff, effort_per_node * _ROOT_NODES / 2)
            solution = solver.mip(nodes, cutoff, on_solution=on_solution if self._offers else None)
            values = reduced.expand(solver.values()) if solution.found else None
        complete = solution.outcome in (Outcome.OPTIMAL, Outcome.INFEASIBLE)
        effort = effort_per_node * (_ROOT_NODES + solution.nodes)
        return Attempt(values, complete, solution.bound, effort)

    def _with_plan(self, attempt: Attempt) -> Attempt:
        if attempt.values is None:
            return attempt
        return replace(attempt, plan=exact_plan(self._session, self._problem, attempt.values))

    def _with_known_cuts(self, reduced: Reduced) -> tuple[Program, int]:
        if self._cuts is None:
            return reduced.program, 0
        matrix, bounds = reduced.restrict(*self._cuts)
        # With all its setups fixed, a cut follows from the balances.
        useful = abs(matrix) @ reduced.program.integer > 0
        lower = np.full(useful.sum(), -inf)
        return append_rows(reduced.program, matrix[useful], lower, bounds[useful]), len(lower)
