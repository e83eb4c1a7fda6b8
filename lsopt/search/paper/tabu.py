"""Algorithms 4 and 5."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.search.evaluation import Candidate, Evaluator
from lsopt.search.paper.relax_and_fix import UNSET, RelaxAndFix
from lsopt.search.session import Session, is_better

COUNTERS = (
    "destructions",
    "improvements_by_drop",
    "improvements_by_machine_change",
    "improvements_by_reconstruction",
)


class Move(NamedTuple):
    """Flip the setups of these routes in one period."""

    name: str
    routes: list[int]
    period: int

    def applied_to(self, y: Bools) -> Bools:
        moved = y.copy()
        moved[self.routes, self.period] ^= True
        return moved


class TabuSearch:
    """With no `rebuilder` this is pure tabu search."""

    def __init__(
        self, session: Session, evaluator: Evaluator, rebuilder: RelaxAndFix | None
    ) -> None:
        self._session, self._evaluator, self._rebuilder = session, evaluator, rebuilder
        self._rng = session.rng
        instance = session.instance
        self._first_route = instance.first_route.tolist()
        self._movable = evaluator.allowed & ~evaluator.forced
        cells = len(instance.products) * len(instance.periods)
        self._last_change = np.full(len(instance.rate), -cells)  # the paper's Θ
        shortest, longest = session.settings.tenure
        longest = cells * len(instance.machines) if longest is None else longest
        self._tenure = (shortest, max(shortest, longest) + 1)

    def run(self, current: Candidate) -> None:
        """Algorithm 4. The session ends it."""
        session, best = self._session, current.cost
        current = self._evaluator.evaluate(current.setups)
        while self._movable.any():
            name, y = self._tabu_move(current, best, len(session.result.trace))
            current = self._evaluator.evaluate(y)
            best = min(best, current.cost)
            session.counters["destructions"] += name == "reconstruction"
            plan = None
            if current.feasible and is_better(current.cost, session.best):
                session.counters[f"improvements_by_{name}"] += 1
                plan = self._evaluator.problem.plan(current.values)
            session.step(name, current.cost if current.feasible else None, plan)

    def _tabu_move(self, current: Candidate, best: float, iteration: int) -> tuple[str, Bools]:
        """Algorithm 5."""
        y, candidate, candidate_cost = current.setups, None, inf
        least_change = self._least_change(current)
        for move, tenure in self._neighbours(y):
            tabu = iteration - self._last_change[move.routes[0]] <= tenure
            if (
                tabu
                and sum(least_change[r, move.period] for r in move.routes) > best - current.cost
            ):
                continue  # it could not beat the best, so its LP is not needed
            cost = self._evaluator.cost(move.applied_to(y))
            if is_better(cost, best) or (not tabu and is_better(cost, current.cost)):
                self._last_change[move.routes] = iteration
                return move.name, move.applied_to(y)
            if not tabu and cost < candidate_cost:
                candidate, candidate_cost = move, cost
        move = candidate or self._random_flip()
        self._last_change[move.routes] = iteration
        if self._rebuilder is None:
            return move.name, move.applied_to(y)
        return "reconstruction", self._destroy_and_rebuild(
            self._rebuilder, move.applied_to(y), move
        )

    def _least_change(self, current: Candidate) -> Floats:
        """By route and period, a lower bound on what a flip adds to the cost."""
        slopes = self._evaluator.slopes() if current.cost < inf else None
        if slopes is None:
            return np.full(current.setups.shape, -inf)
        return np.where(current.setups, -slopes, slopes)

    def _neighbours(self, y: Bools) -> Iterator[tuple[Move, int]]:
        for t in range(y.shape[1]):
            for p in self._rng.permutation(len(self._first_route) - 1):
                routes = range(self._first_route[p], self._first_route[p + 1])
                movable = [r for r in routes if self._movable[r, t]]
                tenure = int(self._rng.integers(*self._tenure))
                for used in (r for r in movable if y[r, t]):
                    yield Move("drop", [used], t), tenure
                    for unused in (r for r in movable if not y[r, t]):
                        yield Move("machine_change", [used, unused], t), tenure

    def _random_flip(self) -> Move:
        route, period = self._rng.choice(np.argwhere(self._movable))
        return Move("flip", [int(route)], int(period))

    def _destroy_and_rebuild(self, rebuilder: RelaxAndFix, y: Bools, move: Move) -> Bools:
        destroyable = self._movable.copy()
        destroyable[move.routes, move.period] = False
        cells = np.flatnonzero(destroyable)
        share = self._rng.uniform(*self._session.settings.destruction)
        partial = y.astype(np.int64)
        partial.flat[self._rng.choice(cells, round(share * len(cells)), replace=False)] = UNSET
        rebuilder.reconstruct(partial)
        return partial == 1
