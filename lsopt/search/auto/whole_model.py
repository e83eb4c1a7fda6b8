"""What `auto` knows about the model of the whole plant, worked out when first needed."""

from functools import cached_property

import numpy as np

from lsopt.arrays import Bools
from lsopt.model.elastic import make_elastic, unit_penalty
from lsopt.plans.plan import Plan
from lsopt.search.evaluation import Evaluator
from lsopt.search.paper.relax_and_fix import UNSET, RelaxAndFix
from lsopt.search.repair import repair
from lsopt.search.root import Root, solve_root
from lsopt.search.session import Session
from lsopt.search.submip import SubMip


class WholeModel:
    def __init__(self, session: Session) -> None:
        self._session = session

    @cached_property
    def root(self) -> Root:
        settings = self._session.settings
        return solve_root(self._session, with_cuts="cuts" not in settings.without)

    @cached_property
    def submip(self) -> SubMip:
        program, first = self.root.problem.program, len(self._session.problem.program.row_upper)
        cuts = program.matrix[first:], program.row_upper[first:]
        return SubMip(self._session, self._session.problem, cuts)

    def construct(self, hint: Bools | None) -> Plan:
        """A feasible plan: the hint, or else the relaxation rounded, and then repaired."""
        session, problem = self._session, self._session.problem
        elastic = make_elastic(problem, unit_penalty(session.instance))
        if hint is None:
            y = np.full(problem.setup.shape, UNSET)
            strong = make_elastic(self.root.problem, unit_penalty(session.instance))
            with session.solver(strong.program) as solver:
                RelaxAndFix(problem, solver, session.rng).round_up(y)
            hint = y == 1
        with session.solver(elastic.program) as solver:
            evaluator = Evaluator(problem, elastic, solver)
            return problem.plan(repair(session, evaluator, evaluator.evaluate(hint)).values)
