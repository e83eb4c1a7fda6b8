"""Long-term memory: a few good plans that differ from each other."""

from math import inf

import numpy as np

from lsopt.plant.plan import Plan
from lsopt.search.board import Member
from lsopt.search.session import Session, is_better

_CAPACITY = 8
_NEAR = 0.06  # plans that differ in fewer of their setups compete for one place
_FAR = 0.05  # a plan that costs this much more than the best has nothing to offer


class Elite:
    """Members are verified and sorted by cost. Every plan of `auto` reaches the session here."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._capacity = 1 if "memory" in session.settings.without else _CAPACITY
        if session.result.plan is not None and not self.members:
            with session.turn():
                self._admit(session.best, session.result.plan)

    @property
    def members(self) -> tuple[Member, ...]:
        return self._session.board.elite

    def report(self, move: str, plan: Plan | None, proven: float = -inf) -> Member | None:
        """End an iteration with this plan, or with none. Returns it as a member if feasible."""
        session = self._session
        with session.turn():
            cost = session.step(move, None, plan, proven)
            member = None if plan is None or cost is None else self._admit(cost, plan)
            offered = session.result.plan
            if offered is not None and (
                not self.members or is_better(session.best, self.members[0].cost)
            ):
                self._admit(session.best, offered)
        return member

    def draw(self) -> Member:
        """A random member, more likely a good one."""
        return self.members[int(len(self.members) * self._session.rng.random() ** 2)]

    def _admit(self, cost: float, plan: Plan) -> Member:
        paid, quantity = plan.to_arrays(self._session.instance)
        new = Member(cost, paid | (quantity > 0), plan)
        near = [
            old for old in self.members if np.sum(old.setups != new.setups) <= _NEAR * len(plan)
        ]
        if all(cost < old.cost for old in near):
            others = [old for old in self.members if old not in near]
            ranked = sorted([*others, new], key=lambda member: member.cost)[: self._capacity]
            limit = ranked[0].cost + _FAR * abs(ranked[0].cost)
            self._session.post(elite=tuple(member for member in ranked if member.cost <= limit))
        return new
