"""Cycles of simulated annealing in which overload has a price, until the end of each."""

import os
from math import inf

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plans.plan import Plan
from lsopt.search.annealing.network import Network, NumericalTrouble
from lsopt.search.auto.elite import Elite
from lsopt.search.pricing.ascent import cost_scale, price_scale
from lsopt.search.pricing.prices import Pricing, prove_overloaded
from lsopt.search.session import Session

X = eval(os.environ.get("X", "{}"))
_LONGEST_CALL = 10_000_000  # effort between two looks at the clock
_QUENCH = ((3, 0.4), (10, 0.2), (1000, 0.0))  # price factor, and share of the last temperature


class Annealer:
    share = 1.0

    def __init__(self, session: Session, elite: Elite, pricing: Pricing) -> None:
        instance = session.instance
        self._session, self._elite, self._pricing = session, elite, pricing
        self._network = Network(instance, int(session.rng.integers(2**62)))
        self._cost_scale, self._price_scale = cost_scale(instance), price_scale(instance)
        self._cells = cells = instance.setup_cost.size
        self._effort = max(2e6, 100.0 * cells)
        self._longest = max(X.get("cap", 1.5e8), 4000.0 * cells)
        self._last = pricing.patterns[0]
        self._cycles = 0
        self._odds = np.array(X.get("odds", [X.get("b", 0.1), 0.15, 0.15, 0.35, 0.25]))

    def work(self) -> float:
        before = self._network.effort
        try:
            plan = self._cycle(*self._start())
        except NumericalTrouble:
            plan, self._last = None, self._session.rng.choice(self._pricing.patterns)
        self._elite.report("annealing", plan)
        self._cycles += 1
        if self._cycles == 2 and not self._elite.members:
            prove_overloaded(self._session)
        self._effort = min(2.5 * self._effort, self._longest)
        self._longest *= 1.01
        return self._network.effort - before + 1

    def _start(self) -> tuple[Bools, float, float]:
        """The first setups, and the first and last temperature.

        What the best plan loses to the bound, for each of its lots, is the size of the choices
        that are still open, so it sets the temperature on plants of every size.
        """
        session, rng = self._session, self._session.rng
        if self._cycles == 0 or not self._elite.members:
            heat = self._cost_scale * (0.002 if self._cycles == 0 else 0.03)
            return self._last, 3 * heat, heat
        best = self._elite.members[0]
        gap = (best.cost - (session.result.bound or 0)) / max(len(best.plan), 1)
        heat = float(np.clip(gap, 1e-4 * self._cost_scale, X.get("hcap", 0.05) * self._cost_scale))
        low, high = X.get("hot", (2.5, 7))
        return self._elite.draw().setups, rng.uniform(low, high) * heat, X.get("cold", 0.6) * heat

    def _cycle(self, setups: Bools, hot: float, cold: float) -> Plan | None:
        network = self._network
        elite = [member.setups for member in self._elite.members] * X.get("rep", 2)
        if "recombination" in self._session.settings.without:
            elite = []
        patterns = np.array([*self._pricing.patterns, *elite])
        slices = int(np.clip(self._effort / (300 * self._cells + 2e5), 6, X.get("K", 150)))
        price = self._pricing.prices + min(X.get("p0", 5) * hot / self._cost_scale, 1) * self._price_scale
        best_cost, best = inf, setups

        def run(price: Floats, temperature: float, effort: float) -> None:
            nonlocal setups, best_cost, best
            network.load(setups, price)
            for _ in range(calls := int(effort // _LONGEST_CALL) + 1):
                self._session.budget.check()
                network.anneal(patterns, self._odds, temperature, effort / calls)
            setups = network.setups
            if network.cost < best_cost and not network.excess:
                best_cost, best = network.cost, setups

        # Prices rise where a machine is overloaded and sink elsewhere, at one pace for a cycle.
        pace = min(150 / slices, 2.0)
        up, down = X.get("up", 1.2) ** pace, X.get("dn", 1.03) ** -pace
        for step in range(slices):
            run(price, hot * (cold / hot) ** (step / slices), self._effort / slices)
            price = price * np.where(network.overload > 0, up, down)
        for origin in (setups, best) if best_cost < inf and self._cells < 5000 else (setups,):
            setups = origin
            for factor, share in _QUENCH:
                run(factor * (price + 0.1 * self._price_scale), share * cold, self._effort / 50)
        self._last = setups
        if best_cost == inf:
            return None
        network.load(best, 1000 * (price + self._price_scale))
        return network.plan()
