"""One cycle of annealing: cool while the price of overload rises, then drive out what is left."""

from math import inf

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.plan import Plan
from lsopt.search.annealing.engine import Engine, Guide
from lsopt.search.annealing.schedules import Programme, Schedule
from lsopt.search.session import Session, is_better

_LONGEST_CALL = 4_000_000  # effort between two looks at the clock
_QUENCH = ((3, 0.4), (10, 0.2), (1000, 0.0))  # price factor, and share of the last temperature

State = tuple[Bools, Floats | None]  # an engine's setups and amounts


class Cycle:
    """Each phase has a share of the time left, so that a cycle which the time limit would cut off
    hurries, and still ends in a plan. With time enough, effort alone decides."""

    def __init__(
        self, session: Session, engine: Engine, guide: Guide, state: State, patterns: Bools
    ) -> None:
        self._session, self._budget, self._engine = session, session.budget, engine
        self._patterns, self._cost_scale = patterns, guide.cost_scale
        self._base, self._scale = guide.prices, guide.price_scale
        self.state = self._best = state
        self._best_cost = inf

    def run(
        self, programme: Programme, schedule: Schedule, heat: float, effort: float, twice: bool
    ) -> Plan | None:
        """`twice` also quenches the best plan that it passed, and not only the last."""
        cold = schedule.cold * heat
        steps = int(np.clip(effort / (programme.step * self.state[0].size + 2e5), 6, 150))
        price = self._cool(schedule, heat, effort, steps)
        for end in self._budget.milestones(programme.repairs, 0.5):
            if not self._engine.excess or self._budget.is_past(end):
                break
            price = np.where(self._engine.overload > 0, 1.5 * price + 0.1 * self._scale, price)
            price = np.minimum(price, self._base + 1e4 * self._scale)
            self._step(price, 1.5 * cold, effort / 150, end)
        origins = [self.state, self._best] if twice and self._best_cost < inf else [self.state]
        for self.state in origins:
            for (factor, share), end in zip(_QUENCH, self._budget.milestones(3, 0.6), strict=True):
                self._step(factor * (price + 0.1 * self._scale), share * cold, effort / 50, end)
        if self._best_cost == inf:
            return None
        self._engine.load(self._best[0], 1000 * (price + self._scale), self._best[1])
        return self._engine.plan()

    def _cool(self, schedule: Schedule, heat: float, effort: float, steps: int) -> Floats:
        hot, cold = schedule.hot * heat, schedule.cold * heat
        price = self._base + schedule.surcharge * hot / self._cost_scale * self._scale
        pace = min(150 / steps, max(2.0, 0.5 / np.log(schedule.rise)))
        for step, end in enumerate(self._budget.milestones(steps, 0.85)):
            if step and self._budget.is_past(end):
                continue
            done = step / steps
            self._step(price, hot * (cold / hot) ** done, effort / steps, end)
            change = np.where(self._engine.overload > 0, schedule.rise, schedule.fall ** (done - 1))
            price = np.minimum(price * change**pace, self._base + 1e3 * self._scale)
        return price

    def _step(self, price: Floats, temperature: float, effort: float, end: float) -> None:
        engine = self._engine
        engine.load(self.state[0], price, self.state[1])
        for _ in range(calls := int(effort // _LONGEST_CALL) + 1):
            engine.anneal(self._patterns, temperature, int(effort / calls))
            if self._budget.is_past(end):
                break
        self.state = engine.setups, engine.amounts
        if engine.cost < self._best_cost and not engine.excess:
            self._best_cost, self._best = engine.cost, self.state
            if is_better(engine.cost, self._session.best):
                self._session.offer("annealing", engine.plan())
