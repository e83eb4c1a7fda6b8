"""Fitting the prices of capacity into a run's time, after its search."""

from lsopt.arrays import Floats
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.search.capacity_prices import capacity_prices, seconds_to_price
from lsopt.settings import Settings

_FREE_SECONDS = 0.3  # of the grace that the supervisor gives a worker with a plan
_MOST_SHARE = 0.05  # of tlim
_ALWAYS_SECONDS = 2  # may be taken, whatever their share, if the search has left them
_MOST_SECONDS = 60


def seconds_kept_for_prices(instance: Instance, settings: Settings) -> float:
    """Nothing is kept for prices that would not fit anyway."""
    needed = max(1.5 * seconds_to_price(instance, settings) - _FREE_SECONDS, 0.0)
    return needed if needed <= _share(settings) else 0.0


def prices_after(instance: Instance, settings: Settings, plan: Plan, left: float) -> Floats | None:
    """`left` is what the search has not used of its time."""
    seconds = min(left, max(_share(settings), _ALWAYS_SECONDS)) + _FREE_SECONDS
    return capacity_prices(instance, settings, plan, seconds)


def _share(settings: Settings) -> float:
    return min(_MOST_SHARE * settings.tlim, _MOST_SECONDS)
