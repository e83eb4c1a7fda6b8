"""Move prices between the chains until they agree on each variable.

A variable is a lot or a product's cumulative production. Its points are its breakpoints: the grid
points of both chains, the kinks of its cost, and "no lot". A chain sees a point as a mixture of the
two slots around it. Prices prove a bound if at every point they add up to no more than its cost.
"""

from typing import Any, NamedTuple

import numpy as np

from lsopt.search.jit import helper, kernel, routine
from lsopt.search.packing.chains import NEVER, advance, marginals

VARIABLE = np.dtype([(name, "i8") for name in ("point", "points", "port", "ports")])
_LIKELY = 25  # temperatures
_ROUNDS = 2  # with one, the prices swing
SCRATCH_ROWS = 9


class Web(NamedTuple):
    variables: Any
    ports: Any
    boundaries: Any
    slot: Any  # [side, point]: the slot at or below the point, in the product's and machine's port
    share: Any  # of the slot above
    cost: Any
    belief: Any  # by point: how much more than the best a plan through it seems to cost
    prices: Any  # by slot
    messages: Any
    scratch: (
        Any  # rows 0 to 2 for chains, 3 and 4 their beliefs, 5 and 6 the points', 7 and 8 other
    )


@kernel
def sweep(d: Web, backward: int, temperature: float, most: float, revival: float) -> None:
    """Visit every variable, and renew the messages. With `most` above 0, also move the prices.

    No belief of a chain counts as more than `most`. A point stays within `revival` of its slots,
    so that it can come back.
    """
    for n in range(len(d.variables)):
        variable = d.variables[len(d.variables) - 1 - n if backward else n]
        for side in range(variable.ports):
            if most > 0:
                _believe(d, d.ports[variable.port + side], side, backward, temperature, most)
            elif temperature > 0:
                _spread(d, variable, side, temperature, True)
        if most > 0:
            _agree(d, variable, temperature, revival)
        for side in range(variable.ports):
            port = d.ports[variable.port + side]
            advance(d, port, backward, temperature, d.scratch[5 + side, : port.size])


@kernel
def settle(d: Web) -> None:
    """Change the products' prices so that they prove a bound, and as much as they can."""
    for variable in d.variables:
        port = d.ports[variable.port]
        room = d.scratch[0, : port.size + 1]
        room[:] = NEVER
        for j in range(variable.point, variable.point + variable.points):
            left = d.cost[j]
            for side in range(variable.ports):
                left -= _at(d, side, j, d.prices[d.ports[variable.port + side].start :])
            _lower_around(d, 0, j, room, left)
        for slot in range(port.size):
            d.prices[port.start + slot] += room[slot]


@kernel
def regrets(d: Web, out: Any) -> None:
    """For each point, what a plan through it costs above the bound, at least.

    The prices must be settled, with messages at temperature 0 in both directions.
    """
    for variable in d.variables:
        for side in range(variable.ports):
            _believe(d, d.ports[variable.port + side], side, 0, 0.0, NEVER)
        for j in range(variable.point, variable.point + variable.points):
            out[j] = d.cost[j]
            for side in range(variable.ports):
                prices = d.prices[d.ports[variable.port + side].start :]
                out[j] += _at(d, side, j, d.scratch[3 + side]) - _at(d, side, j, prices)


@routine
def _believe(d: Web, port: Any, side: int, backward: int, temperature: float, most: float) -> None:
    """What the chain would lose by each slot, into scratch row 3 + side."""
    costs, least = d.scratch[3 + side, : port.size], NEVER
    marginals(d, port, backward, temperature, costs)
    for slot in range(port.size):
        costs[slot] += d.prices[port.start + slot]
        least = min(least, costs[slot])
    for slot in range(port.size):
        costs[slot] = min(costs[slot] - least, most)


@routine
def _agree(d: Web, variable: Any, temperature: float, revival: float) -> None:
    """Mirror descent on the points' beliefs. If the grids were one, a round would average them."""
    first, last = variable.point, variable.point + variable.points
    for done in range(_ROUNDS + 1):
        for side in range(variable.ports):
            port = d.ports[variable.port + side]
            _spread(d, variable, side, temperature, side == 0)
            old, new = d.scratch[3 + side], d.scratch[5 + side]
            for slot in range(port.size):
                if new[slot] < NEVER:
                    d.prices[port.start + slot] += new[slot] - old[slot]
                    old[slot] = new[slot]
        if done == _ROUNDS:
            return
        least = NEVER
        for j in range(first, last):
            left, ceiling = d.cost[j], -NEVER
            for side in range(variable.ports):
                left -= _at(d, side, j, d.prices[d.ports[variable.port + side].start :])
                slot, new = d.slot[side, j], d.scratch[5 + side]
                ceiling = max(ceiling, new[slot], new[slot + (d.share[side, j] > 0)])
            d.scratch[7, j - first] = ceiling
            d.belief[j] += left / variable.ports
            least = min(least, d.belief[j])
        for j in range(first, last):
            d.belief[j] = min(d.belief[j] - least, d.scratch[7, j - first] + revival)


@routine
def _spread(d: Web, variable: Any, side: int, temperature: float, weighs: bool) -> None:
    """The beliefs of the slots that follow from those of the points, into scratch row 5 + side."""
    size = d.ports[variable.port + side].size
    beliefs, mass, weights = d.scratch[5 + side, : size + 1], d.scratch[2, : size + 1], d.scratch[8]
    beliefs[:], mass[:] = NEVER, 0.0
    for n in range(variable.points):
        j = variable.point + n
        _lower_around(d, side, j, beliefs, d.belief[j])
        if d.belief[j] < _LIKELY * temperature:
            if weighs:
                weights[n] = np.exp(-d.belief[j] / temperature)
            mass[d.slot[side, j]] += (1 - d.share[side, j]) * weights[n]
            mass[d.slot[side, j] + 1] += d.share[side, j] * weights[n]
    for slot in range(size):
        if mass[slot] > 0:
            beliefs[slot] = -temperature * np.log(mass[slot])


@helper
def _at(d: Web, side: int, j: int, by_slot: Any) -> float:
    slot, share = d.slot[side, j], d.share[side, j]
    return float((1 - share) * by_slot[slot] + (share * by_slot[slot + 1] if share else 0.0))


@helper
def _lower_around(d: Web, side: int, j: int, by_slot: Any, value: float) -> None:
    slot = d.slot[side, j]
    by_slot[slot] = min(by_slot[slot], value)
    if d.share[side, j]:
        by_slot[slot + 1] = min(by_slot[slot + 1], value)
