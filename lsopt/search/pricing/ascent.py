"""Search for the capacity prices that give the highest bound."""

from collections.abc import Iterator

import numpy as np

from lsopt.arrays import Floats
from lsopt.plant.instance import Instance
from lsopt.search.pricing.relaxation import CapacityRelaxation, Priced

_MOMENTUM = 0.93
_FIRST_STEP, _LAST_STEP = 0.04, 0.0004  # as shares of the price scale


def cost_scale(instance: Instance) -> float:
    """What a typical decision to set up, or not, is worth."""
    carrying = (instance.holding_cost * instance.demand).mean()
    setup = instance.setup_cost.sum() / max(instance.setup_cost.size, 1)
    return float(max(setup, 0.3 * carrying)) or 1.0


def price_scale(instance: Instance) -> float:
    """That worth, spread over the machine time of one period's demand."""
    time = instance.demand[instance.route_product] / instance.rate[:, None] + instance.setup_time
    return cost_scale(instance) / (float(time.sum() / max(time.size, 1)) or 1.0)


def ascend(
    relaxation: CapacityRelaxation, steps: int, scale: float
) -> Iterator[tuple[Floats, Priced]]:
    """Subgradient steps with momentum. Their length depends on no plan, so none is needed yet."""
    instance = relaxation.instance
    typical = instance.capacity.mean(axis=1, keepdims=True)
    typical = np.maximum(typical, 1e-2 * typical.mean() or 1.0)
    prices, velocity = np.zeros((2, *instance.capacity.shape))
    step, energy = _FIRST_STEP, 0.0
    for _ in range(steps):
        priced = relaxation.solve(prices)
        yield prices, priced
        slope = priced.overload / typical
        slope[
            ((prices <= 0) & (slope < 0)) | ((prices >= instance.overtime_cost) & (slope > 0))
        ] = 0
        if not slope.any():
            return
        energy = 0.7 * (energy or (slope**2).mean()) + 0.3 * (slope**2).mean()
        slope /= np.sqrt(energy)
        velocity = _MOMENTUM * velocity + (1 - _MOMENTUM) * slope
        # Steps grow with a price, so that one far above the scale is reached as well.
        prices = prices + step * (scale + 3 * prices) * (velocity + 0.1 * slope)
        prices = np.clip(prices, 0, instance.overtime_cost)
        step *= (_LAST_STEP / _FIRST_STEP) ** (1 / steps)
