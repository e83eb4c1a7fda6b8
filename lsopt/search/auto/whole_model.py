"""What `auto` knows about the model of the whole plant, worked out when first needed."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from lsopt.arrays import Bools, Ints
from lsopt.model.elastic import make_elastic, unit_penalty
from lsopt.model.problem import Problem
from lsopt.plant.plan import Plan
from lsopt.search.paper.relax_and_fix import UNSET, RelaxAndFix
from lsopt.search.repair import complete
from lsopt.search.root import Root, solve_root
from lsopt.search.session import Session
from lsopt.search.submip import SubMip

EASY_SIZE = 1000  # setups; past it, LPs of the whole plant with cuts take seconds


class WholeModel:
    def __init__(self, session: Session) -> None:
        self._session = session

    @cached_property
    def root(self) -> Root:
        session = self._session
        easy = session.instance.setup_cost.size <= EASY_SIZE
        return solve_root(session, with_cuts=easy and "cuts" not in session.settings.without)

    @cached_property
    def submip(self) -> SubMip:
        program, first = self.root.problem.program, len(self._session.problem.program.row_upper)
        cuts = program.matrix[first:], program.row_upper[first:]
        return SubMip(self._session, self._session.problem, cuts)

    def rounded_setups(self) -> Bools:
        """Poor but quick: a few LPs with no cuts."""
        return self._complete(self._session.problem, RelaxAndFix.round_up)

    def constructed_setups(self) -> Bools:
        return self._complete(self.root.problem, RelaxAndFix.reconstruct)

    def plan_for(self, setups: Bools, must_succeed: bool) -> Plan:
        return self._session.problem.plan(complete(self._session, setups, must_succeed).values)

    def _complete(self, problem: Problem, method: Callable[[RelaxAndFix, Ints], None]) -> Bools:
        session, y = self._session, np.full(problem.setup.shape, UNSET)
        elastic = make_elastic(problem, unit_penalty(session.instance))
        with session.solver(elastic.program) as solver:
            method(RelaxAndFix(problem, solver, session.rng), y)
        return y == 1
