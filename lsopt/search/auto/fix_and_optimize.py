"""Adaptive fix-and-optimize on the model of the whole plant."""

from dataclasses import dataclass
from math import inf

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.plan import Plan
from lsopt.search.auto import neighbourhoods as kinds
from lsopt.search.auto.elite import Elite
from lsopt.search.auto.whole_model import WholeModel
from lsopt.search.board import Member
from lsopt.search.session import Session, is_better

_NODES, _GUIDED_NODES = 150, 600
_GROW, _SHRINK = 1.1, 0.8
_PATIENCE, _PATIENCE_BESIDE_ANNEALING = 40, 10  # sub-MIPs without progress before a restart


@dataclass
class _Arm:
    rank: kinds.Neighbourhood
    size: float
    success: float = 0.3  # a running mean


class FixAndOptimize:
    """When stalled it restarts from an elite plan, and with no annealing beside it, kicks that."""

    next_effort = 0.0

    def __init__(self, session: Session, elite: Elite, model: WholeModel, alone: bool) -> None:
        self._session, self._elite, self._model, self._alone = session, elite, model, alone
        self._adaptive = "adaptation" not in session.settings.without
        self._arms = [
            _Arm(rank, 90.0 if rank is kinds.by_packing else 50.0)
            for rank in _neighbourhoods(session)
        ]
        self._current: Member | None = None
        self._best_seen = inf
        self._failures = 0
        self._rounded: Floats | None = None  # the chances that it last started from
        self._faith = 1.0
        self._record_rate = 0.0  # a running mean of how often it finds a new best plan

    @property
    def share(self) -> float:
        return (0.6 + 10 * self._record_rate) * bool(self._elite.members)

    def work(self) -> float:
        best = self._elite.members[0]
        if self._current is None or best.cost < self._best_seen:
            self._current, self._best_seen, self._failures = best, best.cost, 0
        if self._alone and self._failures >= _PATIENCE:
            return self._kick()
        if not self._alone and self._failures >= _PATIENCE_BESIDE_ANNEALING:
            chances = self._session.board.chances
            if chances is not self._rounded and self._session.rng.random() < self._faith:
                return self._round(chances)
            self._current, self._failures = self._elite.draw(), 0
        arm, current = self._choose_arm(), self._current
        cutoff = current.cost - 1e-7 * (1 + abs(current.cost))
        free = self._free(arm, current)
        nodes = _GUIDED_NODES if arm.rank is kinds.by_packing else _NODES
        attempt = self._model.submip.solve(current.plan, free, cutoff, nodes)
        improved = self._move_to(attempt.plan, arm.rank.__name__.removeprefix("by_"))
        if free.all():
            self._session.prove(attempt.bound)
        self._failures = 0 if improved else self._failures + 1
        if self._adaptive:
            self._record_rate += 0.03 * ((self._session.best < best.cost) - self._record_rate)
            arm.size *= _GROW if attempt.complete else _SHRINK
            arm.size = float(np.clip(arm.size, 8, max(current.setups.size, 8)))
            arm.success += 0.15 * (improved - arm.success)
        return attempt.effort

    def _round(self, chances: Floats | None) -> float:
        """Start afresh: keep the setups of which the packing relaxation is sure, and solve."""
        assert chances is not None
        doubt = self._session.rng.uniform(0.02, 0.1)
        attempt = self._model.submip.solve_between(
            chances > 1 - doubt, chances > doubt, _GUIDED_NODES
        )
        if self._move_to(attempt.plan, "packing", even_if_worse=True):
            self._failures = 0
        self._rounded, self._faith = chances, max(0.7 * self._faith, 0.15)
        return attempt.effort

    def _kick(self) -> float:
        """Take an elite plan, forbid a few of its setups, and rebuild around them."""
        rng, member = self._session.rng, self._elite.draw()
        free = self._free(self._choose_arm(), member)
        # A setup that every elite plan has is the choice that the search has never questioned.
        agreed = np.mean([other.setups for other in self._elite.members], axis=0)
        doubt = (agreed + rng.random(free.shape)) * (free & member.setups)
        banned = np.zeros(free.shape, dtype=bool)
        banned.flat[np.argsort(-doubt.ravel(), kind="stable")[: rng.integers(1, 4)]] = True
        attempt = self._model.submip.solve(member.plan, free, inf, _NODES, banned & (doubt > 0))
        if self._move_to(attempt.plan, "restart", even_if_worse=True):
            self._failures = _PATIENCE // 2
        return attempt.effort

    def _move_to(self, plan: Plan | None, move: str, even_if_worse: bool = False) -> bool:
        member = self._elite.report(move, plan)
        if member is None or self._current is None:
            return False
        if even_if_worse or is_better(member.cost, self._current.cost):
            self._current = member
            return True
        return False

    def _choose_arm(self) -> _Arm:
        is_idle: dict[kinds.Neighbourhood, bool] = {
            kinds.by_elite: len(self._elite.members) == 1,
            kinds.by_packing: self._session.board.chances is None,
        }
        weights = np.array([0 if is_idle.get(a.rank) else 0.05 + a.success for a in self._arms])
        return self._arms[self._session.rng.choice(len(weights), p=weights / weights.sum())]

    def _free(self, arm: _Arm, member: Member) -> Bools:
        session, root, columns = self._session, self._model.root, self._session.problem.setup
        situation = kinds.Situation(
            session.instance,
            session.rng,
            member.setups,
            round(arm.size),
            root.values[columns],
            np.abs(root.reduced_costs[columns]),
            [other.setups for other in self._elite.members if other is not member],
            session.board.chances,
        )
        free = np.zeros(columns.shape, dtype=bool)
        free.flat[np.argsort(arm.rank(situation).ravel(), kind="stable")[: situation.size]] = True
        return free


def _neighbourhoods(session: Session) -> list[kinds.Neighbourhood]:
    without = session.settings.without
    wanted = {
        kinds.by_periods: True,
        kinds.by_products: True,
        kinds.by_machines: len(session.instance.machines) > 1,
        kinds.by_relaxation: "guidance" not in without,
        kinds.by_elite: "recombination" not in without,
        kinds.by_packing: True,
    }
    return [rank for rank, used in wanted.items() if used]
