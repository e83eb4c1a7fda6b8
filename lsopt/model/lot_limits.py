"""The big-M of constraint (8): how large a lot may be, in each formulation."""

from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from typing import Any, NamedTuple


class _Room(NamedTuple):
    """What limits one lot. With costs that are not negative, no optimum needs a larger one."""

    machine: float  # a whole period's output
    after_setup: float  # the same, less the setup time
    overtime: bool
    horizon: float  # all that the product can use
    remaining: float  # the same, less what must have been made before


def _paper(room: _Room) -> float:
    return room.remaining if room.overtime else room.machine


def _tight(room: _Room) -> float:
    return room.remaining if room.overtime else min(room.remaining, room.after_setup)


def _extended(room: _Room) -> float:
    # An extension may want more than the demand, as whole batches do.
    return room.machine + room.horizon if room.overtime else room.machine


def _limits(
    choose: Callable[[_Room], float], m: Any, poll: Callable[[], None]
) -> dict[tuple[str, str, int], float]:
    limits = {}
    for p in m.PRODUCTS:
        poll()
        for index, room in _rooms(m, p):
            firm = m.firm_quantity[index]
            limits[index] = choose(room) if firm is None else firm
    return limits


def _rooms(m: Any, p: str) -> Iterator[tuple[tuple[str, str, int], _Room]]:
    most = max(m.net_requirement[p, t] + m.safety_stock[p, t] for t in m.PERIODS)
    most = max(most, m.net_requirement[p, m.PERIODS.last()] + (m.final_stock[p] or 0))
    made = 0
    for t in m.PERIODS:
        for machine in m.MACHINES_OF[p]:
            rate, capacity, least = (
                m.rate[p, machine],
                m.capacity[machine, t],
                m.min_lot[p, machine],
            )
            room = _Room(
                machine=rate * capacity,
                after_setup=rate * max(capacity - m.setup_time[p, machine, t], 0),
                overtime=m.overtime_cost[machine, t] < inf,
                horizon=max(most, least),
                remaining=max(most - made, least),
            )
            yield (p, machine, t), room
        if m.backlog_cost[p, t] == inf:
            made = max(made, m.net_requirement[p, t])


LOT_LIMITS = {
    "paper": partial(_limits, _paper),
    "tight": partial(_limits, _tight),
    "extended": partial(_limits, _extended),
}
