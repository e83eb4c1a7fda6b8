"""Cycles of simulated annealing in which overload has a price, until the end of each."""

from math import inf

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.plan import Plan
from lsopt.search.annealing.network import Network, NumericalTrouble
from lsopt.search.annealing.schedules import COOL, FIERCE, MILD, Race, Schedule
from lsopt.search.auto.elite import Elite
from lsopt.search.pricing.ascent import cost_scale, price_scale
from lsopt.search.pricing.prices import Pricing, prove_overloaded
from lsopt.search.session import Session

_LONGEST_CALL = 10_000_000  # effort between two looks at the clock
_QUENCH = ((3, 0.4), (10, 0.2), (1000, 0.0))  # price factor, and share of the last temperature
_SMALL = 5000  # setups; a larger plant gets so few cycles that each must build on the best plan


class Annealer:
    next_effort = 0.0

    def __init__(self, session: Session, elite: Elite, pricing: Pricing) -> None:
        instance = session.instance
        self._session, self._elite, self._pricing = session, elite, pricing
        self._network = Network(instance, int(session.rng.integers(2**62)))
        self._cost_scale, self._price_scale = cost_scale(instance), price_scale(instance)
        self._cells = instance.setup_cost.size
        self._small = self._cells < _SMALL
        # Short cycles come first, for an early plan.
        self._effort = max(2e6, 100.0 * self._cells)
        self._longest = max(3e7, 4000.0 * self._cells)
        self._race = Race((MILD, FIERCE, COOL) if self._small else (MILD,), session.rng)
        self._last = pricing.patterns[0]
        self._cycles = self._successes = 0
        self._admissions = 0.7  # a running mean of how often a result joins the elite

    @property
    def share(self) -> float:
        return 0.35 + self._admissions

    def work(self) -> float:
        session, elite, before = self._session, self._elite, self._network.effort
        schedule, patterns, setups = self._race.draw(), self._pricing.patterns, self._last
        # A cycle that borrows from elite plans tends to return to them, so some go without.
        independent = self._small and session.rng.random() < 0.5
        if independent and self._successes:
            setups = patterns[session.rng.integers(len(patterns))]
        elif self._successes:
            setups = (elite.draw() if self._small else elite.members[0]).setups
            if "recombination" not in session.settings.without:
                patterns = np.array([*patterns, *[member.setups for member in elite.members] * 2])
        try:
            plan = self._cycle(setups, patterns, schedule)
        except NumericalTrouble:
            plan, self._last = None, session.rng.choice(self._pricing.patterns)
        member = elite.report("annealing", plan)
        if independent:
            self._race.record(schedule, member.cost if member else inf)
        self._admissions += 0.2 * ((member in elite.members) - self._admissions)
        self._cycles += 1
        self._successes += member is not None
        if self._cycles == 2 and not elite.members:
            prove_overloaded(session)
        self._longest *= 1.03
        self._effort = min(2.5 * self._effort, self._longest)
        return self._network.effort - before + 1

    def _heat(self) -> float:
        """What the best plan loses to the bound, for each of its lots.

        That is the size of the choices still open, so it suits plants of every size.
        """
        if not self._successes:
            return self._cost_scale * min(0.002 * 2.0 ** min(self._cycles, 10), 0.05)
        best = self._elite.members[0]
        gap = (best.cost - (self._session.result.bound or 0)) / max(len(best.plan), 1)
        return float(np.clip(gap, 1e-4 * self._cost_scale, 0.05 * self._cost_scale))

    def _cycle(self, setups: Bools, patterns: Bools, schedule: Schedule) -> Plan | None:
        network, heat = self._network, self._heat()
        hot, cold = schedule.hot * heat, schedule.cold * heat
        surcharge = schedule.surcharge * hot / self._cost_scale
        price = self._pricing.prices + surcharge * self._price_scale
        best_cost, best = inf, setups

        def run(price: Floats, temperature: float, effort: float) -> None:
            nonlocal setups, best_cost, best
            network.load(setups, price)
            for _ in range(calls := int(effort // _LONGEST_CALL) + 1):
                self._session.budget.check()
                network.anneal(patterns, temperature, int(effort / calls))
            setups = network.setups
            if network.cost < best_cost and not network.excess:
                best_cost, best = network.cost, setups

        steps = int(np.clip(self._effort / (300 * self._cells + 2e5), 6, 150))
        pace = min(150 / steps, 2.0)
        for done in np.arange(steps) / steps:
            run(price, hot * (cold / hot) ** done, self._effort / steps)
            change = np.where(network.overload > 0, schedule.rise, schedule.fall ** (done - 1))
            price = np.minimum(price * change**pace, self._pricing.prices + 1e3 * self._price_scale)
        for origin in (setups, best) if best_cost < inf and self._small else (setups,):
            setups = origin
            for factor, share in _QUENCH:
                run(factor * (price + 0.1 * self._price_scale), share * cold, self._effort / 50)
        self._last = setups
        if best_cost == inf:
            return None
        network.load(best, 1000 * (price + self._price_scale))
        return network.plan()
