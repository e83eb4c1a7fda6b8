"""What every algorithm shares: the data, the budget, the random numbers and the running result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property, wraps
from math import inf
from threading import Lock
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np

from lsopt.model.extensions import find_extension
from lsopt.model.judge import verify_extended
from lsopt.model.problem import Problem
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.plant.result import PROVEN_GAP, Result, Step, Update, apply_update
from lsopt.rules.tracing import with_decisions
from lsopt.rules.verifier import Verdict, verify_standard
from lsopt.search.board import Board
from lsopt.search.budget import Budget, Halt
from lsopt.search.timed_solver import TimedSolver
from lsopt.settings import Settings
from lsopt.solvers import solver_class
from lsopt.solvers.protocol import Program

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")
_PYOMO = Lock()  # it keeps global state while it builds a model


def _in_turn(
    method: Callable[Concatenate[Session, _Arguments], _Answer],
) -> Callable[Concatenate[Session, _Arguments], _Answer]:
    @wraps(method)
    def wrapped(self: Session, /, *args: _Arguments.args, **named: _Arguments.kwargs) -> _Answer:
        with self.turn():
            return method(self, *args, **named)

    return wrapped


class Session:
    """The only way for a plan or a bound to reach the user. It raises Halt to end the run."""

    def __init__(
        self,
        instance: Instance,
        settings: Settings,
        budget: Budget,
        on_update: Callable[[Update], None],
    ) -> None:
        self.instance, self.settings, self.budget = instance, settings, budget
        self.extension = find_extension(instance, settings.model, settings.model_options)
        self.rng = np.random.default_rng([abs(settings.seed), settings.seed < 0])
        self.result, self.board = Result(), Board()
        self.counters: Counter[str] = Counter()
        self._solver_class = solver_class(settings.solver)
        self._on_update, self._open_move = on_update, ""
        self._problem: Problem | None = None

    @property
    def best(self) -> float:
        objective = self.result.objective
        return inf if objective is None else objective

    @property
    def has_problem(self) -> bool:
        return self._problem is not None

    @property
    def problem(self) -> Problem:
        """The model of the whole plant, built when first asked for."""
        if self._problem is None:
            self._problem = self.compile(self.instance)
        return self._problem

    @cached_property
    def additions(self) -> Problem:
        """The extension's variables and rows, without the standard constraints.

        It passes no checkpoint, so it must first be asked for where a time-out ends the run.
        """
        from lsopt.model.compile import compile_additions

        assert self.extension
        return compile_additions(self.instance, self.extension, self.budget.poll)

    def compile(self, instance: Instance) -> Problem:
        self.budget.check()
        from lsopt.model.compile import compile_problem  # Pyomo takes a second to import

        with _PYOMO:
            return compile_problem(
                instance, self.settings.formulation, self.extension, self.budget.poll
            )

    def solver(self, program: Program) -> TimedSolver:
        return TimedSolver(self._solver_class, program, self.budget)

    def verify(self, plan: Plan) -> Verdict:
        if self.extension:
            return verify_extended(self.additions, plan)
        return verify_standard(self.instance, plan)

    def turn(self) -> AbstractContextManager[None]:
        """Within it, no other thread reports. Only a `Lane` has any."""
        return nullcontext()

    def expect(self, effort: float) -> None:
        """Say at what effort in all the work that now begins should end."""

    def fork(self, search: Callable[[Session], None]) -> None:
        """Start this search on each further thread."""

    @_in_turn
    def post(self, **news: Any) -> None:
        self.board = self.board._replace(**news)

    @_in_turn
    def step(
        self, move: str, current: float | None, plan: Plan | None = None, proven: float = -inf
    ) -> float | None:
        """End an iteration. A plan is kept if the verifier accepts it and it is the best so far."""
        changes: dict[str, Any] = {}
        self._open_move = ""
        best = self.result.objective
        if plan is not None:
            verdict = self.verify(plan)
            current = verdict.objective if verdict.feasible else None
            if current is not None and is_better(current, self.best):
                best = current
                changes = {"plan": with_decisions(self.instance, plan), "costs": verdict.costs}
        bound = self._tightest(proven, inf if best is None else best)
        self._keep_loose(proven)
        iteration = len(self.result.trace)
        self.post(iteration=iteration)
        step = Step(iteration, self.budget.elapsed, current, best, move, bound)
        self._emit(step=step, bound=bound, counters=dict(self.counters), **changes)
        if iteration == self.settings.iterations:
            raise Halt
        self._halt_within_gap()
        return current

    def hold(self, plan: Plan) -> bool:
        """Keep a first plan, if it is feasible, outside the iterations and the checkpoints."""
        verdict = self.verify(plan)
        if verdict.feasible:
            plan = with_decisions(self.instance, plan)
            self._deliver(Update(self.result.work, plan=plan, costs=verdict.costs))
        return verdict.feasible

    @_in_turn
    def offer(self, move: str, plan: Plan) -> None:
        """Report a plan in the middle of an iteration, lest the time limit lose it."""
        verdict = self.verify(plan)
        if verdict.feasible and is_better(verdict.objective, self.best):
            self._open_move = move
            self._emit(
                plan=plan, costs=verdict.costs, bound=self._tightest(-inf, verdict.objective)
            )
            self._halt_within_gap()

    def close_iteration(self) -> None:
        """Give the trace its row for an iteration that has reported a plan and was cut short."""
        if self._open_move:
            self.step(self._open_move, self.best)

    @_in_turn
    def prove(self, bound: float, is_loose: bool = True) -> None:
        """Report a lower bound on the cost of every plan that is better than the best so far."""
        if is_loose:
            self._keep_loose(bound)
        tightest = self._tightest(bound, self.best)
        if tightest != self.result.bound:
            self._emit(bound=tightest)
            self._halt_within_gap()

    def prove_at_time_out(self, bound: float) -> None:
        """Report what an interrupted solver had proven. A replay stops at the update before."""
        self._deliver(Update(self.result.work, bound=self._tightest(bound, self.best)))

    @_in_turn
    def prove_infeasible(self, reasons: tuple[str, ...]) -> None:
        if self.result.plan is None:
            self._emit(infeasible=True, reasons=reasons)
            raise Halt

    @_in_turn
    def note(self, line: str) -> None:
        self._emit(note=line)

    def _keep_loose(self, bound: float) -> None:
        if np.isfinite(bound) and bound > self.board.loose_bound:
            self.post(loose_bound=float(bound))

    def _tightest(self, bound: float, best: float) -> float | None:
        known = -inf if self.result.bound is None else self.result.bound
        # Rounding can put a solver's bound a hair above the verified cost of its own plan.
        tightest = min(max(float(bound), known), best)
        return tightest if np.isfinite(tightest) else self.result.bound

    def _halt_within_gap(self) -> None:
        gap = self.result.gap
        if gap is not None and gap <= max(self.settings.gap, PROVEN_GAP):
            self.close_iteration()
            if self.result.trace:
                raise Halt

    def _emit(self, **news: Any) -> None:
        self.budget.count()
        self._deliver(Update(self.budget.work, **news))

    def _deliver(self, update: Update) -> None:
        apply_update(self.result, update)
        self._on_update(update)


def is_better(cost: float, than: float) -> bool:
    """Better by more than rounding."""
    return cost < than - 1e-9 * (1 + abs(cost))
