"""Ever longer cycles of simulated annealing: where each starts, and how hot."""

from math import inf

import numpy as np

from lsopt.arrays import Bools
from lsopt.search.annealing.cycle import Cycle, State
from lsopt.search.annealing.engine import Engine, Guide, NumericalTrouble
from lsopt.search.annealing.schedules import Programme, Race, Schedule
from lsopt.search.auto.elite import Elite
from lsopt.search.session import Session

_SMALL = 5000  # setups; a larger plant gets so few cycles that each must build on the best plan
_GUIDED = 0.75  # of the cycles borrow from the packing relaxation, once there is one


class Annealer:
    next_effort = 0.0

    def __init__(
        self, session: Session, elite: Elite, engine: Engine, guide: Guide, programme: Programme
    ) -> None:
        self._session, self._elite, self._engine, self._guide = session, elite, engine, guide
        self._programme, cells = programme, session.instance.setup_cost.size
        self._small = cells < _SMALL
        # Short cycles come first, for an early plan.
        self._effort = max(2e6, 100.0 * cells)
        self._longest = max(3e7, programme.longest * cells)
        self._most = float(np.clip(5000.0 * cells**2, 3e7, 1e10))
        self._race = Race(programme.small if self._small else (programme.large,), session.rng)
        self._last: State = guide.patterns[0], guide.amounts
        self._cycles = self._successes = 0
        self._admissions = 0.7  # a running mean of how often a result joins the elite

    @property
    def share(self) -> float:
        return 0.35 + self._admissions

    def work(self) -> float:
        session, elite, before = self._session, self._elite, self._engine.effort
        schedule, independent = self._choose()
        cycle = Cycle(session, self._engine, self._guide, *self._origin(schedule, independent))
        try:
            plan = cycle.run(self._programme, schedule, self._heat(), self._effort, self._small)
            self._last = cycle.state
        except NumericalTrouble:
            plan, self._last = None, (session.rng.choice(self._guide.patterns), None)
        member = elite.report("annealing", plan)
        if independent:
            self._race.record(schedule, member.cost if member else inf)
        self._admissions += 0.2 * ((member in elite.members) - self._admissions)
        self._cycles += 1
        self._successes += member is not None
        if self._cycles == len(self._programme.opening) + 2 and not elite.members:
            self._guide.try_to_prove_infeasible()
        spent = max(self._engine.effort - before, self._effort)  # also if the engine gave up
        self._longest *= self._programme.growth
        self._effort = min(2.5 * self._effort, self._longest, self._most)
        return spent

    def _choose(self) -> tuple[Schedule, bool]:
        """A cycle that borrows from elite plans tends to return to them, so some go without."""
        opening = self._programme.opening
        if self._cycles < len(opening):
            return opening[self._cycles], False
        schedule = self._race.draw()
        is_trial = bool(opening) and self._race.is_untried(schedule)
        return schedule, self._small and (is_trial or self._session.rng.random() < 0.5)

    def _origin(self, schedule: Schedule, independent: bool) -> tuple[State, Bools]:
        """Where to start, and the patterns to borrow from."""
        session, elite, patterns = self._session, self._elite, self._guide.patterns
        if (chances := session.board.chances) is not None and session.rng.random() < _GUIDED:
            draws = session.rng.uniform(0.1, 0.9, (len(patterns), len(session.instance.products)))
            patterns = chances > draws[:, session.instance.route_product, None]
        if independent and schedule.from_all_setups:
            return (np.ones_like(patterns[0]), None), patterns
        if not self._successes:
            return self._last, patterns
        if independent:
            return (patterns[session.rng.integers(len(patterns))], None), patterns
        parent = elite.draw() if self._small else elite.members[0]
        if "recombination" not in session.settings.without:
            patterns = np.array([*patterns, *[member.setups for member in elite.members] * 2])
        return (parent.setups, self._engine.amounts_of(parent.plan)), patterns

    def _heat(self) -> float:
        """What the best plan loses to the bound, for each of its lots.

        That is the size of the choices still open, so it suits plants of every size. The packing
        bound does not count: it proves more, but the ridges between plans are as high as ever.
        """
        scale = self._guide.cost_scale
        if not self._successes:
            return scale * min(0.002 * 2.0 ** min(self._cycles, 10), 0.05)
        best = self._elite.members[0]
        bound = self._session.board.loose_bound
        gap = (best.cost - (bound if bound > -inf else 0)) / self._engine.choices(best.setups)
        return float(np.clip(gap, 1e-4 * scale, 0.05 * scale))
