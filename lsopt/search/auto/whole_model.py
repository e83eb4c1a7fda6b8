"""What `auto` knows about the model of the whole plant, worked out when first needed."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from lsopt.arrays import Bools, Ints
from lsopt.model.elastic import make_elastic, unit_penalty
from lsopt.model.problem import Problem
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.search.auto.elite import Elite
from lsopt.search.paper.relax_and_fix import UNSET, RelaxAndFix
from lsopt.search.repair import complete
from lsopt.search.root import Root, solve_root
from lsopt.search.session import Session
from lsopt.search.submip import SubMip, lp_density

EASY_SIZE = 1000  # setups; past it, LPs of the whole plant with cuts take seconds


def is_easy(instance: Instance) -> bool:
    return instance.setup_cost.size * lp_density(instance) <= EASY_SIZE


class WholeModel:
    def __init__(self, session: Session) -> None:
        self._session = session

    @cached_property
    def root(self) -> Root:
        session = self._session
        easy = is_easy(session.instance)
        return solve_root(session, with_cuts=easy and "cuts" not in session.settings.without)

    @cached_property
    def submip(self) -> SubMip:
        program, first = self.root.problem.program, len(self._session.problem.program.row_upper)
        cuts = program.matrix[first:], program.row_upper[first:]
        return SubMip(self._session, self._session.problem, cuts, offers=True)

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


class Construction:
    """Relax-and-fix, and repair until there is a plan or a proof that there is none.

    Beside annealing it is the last resort, for a plant that has no plan after many cycles.
    """

    def __init__(
        self, session: Session, elite: Elite, model: WholeModel, start: Plan | None
    ) -> None:
        self._session, self._elite, self._model, self._start = session, elite, model, start
        self.next_effort = 1e9 + 2e4 * session.instance.setup_cost.size

    @property
    def share(self) -> float:
        return 0.0 if self._elite.members else 1.0

    def work(self) -> float:
        elite, model, start = self._elite, self._model, self._start
        setups = (
            model.rounded_setups() if start is None else start.to_arrays(self._session.instance)[0]
        )
        if start is None and is_easy(self._session.instance):
            elite.report("rounding", model.plan_for(setups, must_succeed=False))
            setups = model.constructed_setups()
        elite.report("construction", model.plan_for(setups, must_succeed=not elite.members))
        return self.next_effort
