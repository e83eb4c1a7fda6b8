"""Price the capacities: a proven bound, and single-product plans to build from."""

from collections import deque
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.instance import Instance
from lsopt.rules.catalogue import PARAMETERS
from lsopt.search.budget import OutOfTime
from lsopt.search.pricing.ascent import ascend, cost_scale, price_scale
from lsopt.search.pricing.relaxation import CapacityRelaxation
from lsopt.search.session import Session

_STEPS = 200
_TIME_SHARE = 0.3  # binds only when tlim is far too short for the plant
_LATE_PATTERNS, _SHAKEN_PATTERNS = 8, 24
_SHAKE = 0.005  # of the price scale


@dataclass
class Pricing:
    session: Session
    prices: Floats
    patterns: Bools
    price_scale: float
    cost_scale: float
    amounts = None

    def try_to_prove_infeasible(self) -> None:
        prove_overloaded(self.session)


def price_capacities(session: Session) -> Pricing:
    instance, budget = session.instance, session.budget
    relaxation, scale = CapacityRelaxation(instance), price_scale(instance)
    patterns: deque[Bools] = deque(maxlen=_LATE_PATTERNS)
    bound = -np.inf
    best_prices: Floats = np.zeros(instance.capacity.shape)
    with budget.share(_TIME_SHARE), suppress(OutOfTime):
        for step, (prices, priced) in enumerate(ascend(relaxation, _STEPS, scale)):
            if priced.bound > bound:
                bound, best_prices = priced.bound, prices
            if step % 4 == 0:
                patterns.append(priced.setups)
            if step % 20 == 0:
                session.prove(bound)
            budget.check()
    session.prove(bound)
    shaken = []
    with budget.share(_TIME_SHARE), suppress(OutOfTime):
        for _ in range(_SHAKEN_PATTERNS):
            budget.check()
            noise = session.rng.normal(
                0, _SHAKE * scale + 0.2 * best_prices.mean(), best_prices.shape
            )
            shaken.append(
                relaxation.solve(np.clip(best_prices + noise, 0, instance.overtime_cost)).setups
            )
    found = np.array([*reversed(patterns), *shaken])
    return Pricing(session, best_prices, found, scale, cost_scale(instance))


def prove_overloaded(session: Session) -> None:
    """End the run if prices exist at which the least machine time costs more than there is.

    With every other cost at 0, any plan would cost 0, so a bound above 0 shows that none exists.
    """
    instance = session.instance
    for prices, priced in ascend(CapacityRelaxation(_without_costs(instance)), 2 * _STEPS, 1.0):
        session.budget.check()
        if priced.bound > 1e-6 * (1 + (prices * instance.capacity).sum()):
            session.prove_infeasible((_shortage(instance, prices, priced.bound),))


def _without_costs(instance: Instance) -> Instance:
    costs = (name for name in PARAMETERS if name.endswith("_cost") and instance.has(name))
    free = {name: np.where(np.isinf(getattr(instance, name)), np.inf, 0) for name in costs}
    return replace(instance, **free)  # type: ignore[arg-type]


def _shortage(instance: Instance, prices: Floats, bound: float) -> str:
    if not prices.any():
        return "Some product cannot be made in time, whatever the load on its machines."
    machines, periods = np.nonzero(prices > 0.05 * prices.max())
    names = [instance.machines[m] for m in np.unique(machines)]
    listed = ", ".join(names[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")
    return (
        f"The machines are short of at least {bound / prices.max():.4g} time units in all, "
        f"chiefly {listed} by period {instance.periods[periods.max()]}."
    )
