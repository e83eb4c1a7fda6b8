"""Recursions along a chain: a product's cumulative production, or the load of a machine's period.

A message is the least cost of reaching each state of a boundary. Backward messages are stored
mirrored, so that both directions only ever advance. At a temperature above 0 every minimum is
soft, -T log Σ exp(-cost / T), which keeps the ascent from sticking at a corner.
"""

from math import exp, log
from typing import Any

import numpy as np

from lsopt.search.jit import helper, index, routine

BOUNDARY = np.dtype([(name, "i8") for name in ("start", "first", "size")])
# Where a chain meets a variable. Slot 0 is "no lot", and slot 1 is the grid point `first`.
PORT = np.dtype(
    [
        *((name, "i8") for name in ("start", "first", "size", "before", "after")),
        ("overtime", "f8"),  # the cost of one grid step that takes no capacity
        ("is_step", "?"),  # otherwise the variable is the state itself
    ],
    align=True,
)
NEVER = 1e30
_REACH = 12  # temperatures; a term further above the least adds nothing to a soft minimum


@routine
def marginals(d: Any, port: Any, backward: int, temperature: float, costs: Any) -> None:
    """For each slot, the least cost of the chain that takes it, without the slot's own price."""
    entering = d.boundaries[port.after if backward else port.before]
    leaving = d.boundaries[port.before if backward else port.after]
    shift = _shift(entering, leaving, backward)
    message = d.messages[backward, entering.start : entering.start + entering.size]
    ahead, beliefs = d.scratch[0, : leaving.size], d.scratch[1, : entering.size]
    _mirror(d.messages[1 - backward, leaving.start :], ahead)
    costs[:] = NEVER
    if not port.is_step:
        for state in range(len(ahead)):
            slot = _slot_of(port, leaving, backward, state)
            if 0 < slot < len(costs) and 0 <= state - shift < len(message):
                costs[slot] = message[state - shift] + ahead[state]
        return
    _mirror(d.messages[1 - backward, entering.start :], beliefs)
    for state in range(len(message)):
        beliefs[state] += message[state]
        if 0 <= state + shift < len(ahead):
            costs[0] = _softer(costs[0], message[state] + ahead[state + shift], temperature)
    sums = d.scratch[2, : len(costs) - 1]
    _correlate(costs[1:], sums, message, beliefs, ahead, shift + port.first, 1, temperature)
    _soften(costs[1:], sums, temperature)
    if port.overtime < NEVER:
        for slot in range(2, len(costs)):
            costs[slot] = _softer(costs[slot], costs[slot - 1] + port.overtime, temperature)


@routine
def advance(d: Any, port: Any, backward: int, temperature: float, beliefs: Any) -> None:
    """Work out the message beyond the port. `beliefs` tell which slots are likely."""
    entering = d.boundaries[port.after if backward else port.before]
    leaving = d.boundaries[port.before if backward else port.after]
    shift = _shift(entering, leaving, backward)
    message = d.messages[backward, entering.start : entering.start + entering.size]
    new = d.messages[backward, leaving.start : leaving.start + leaving.size]
    prices = d.prices[port.start : port.start + port.size]
    new[:] = NEVER
    if not port.is_step:
        for state in range(len(new)):
            slot = _slot_of(port, leaving, backward, state)
            if 0 < slot < len(prices) and 0 <= state - shift < len(message):
                new[state] = min(message[state - shift] + prices[slot], NEVER)
        return
    steps, likely = prices[1:], beliefs[1:]
    if port.overtime < NEVER:
        steps, likely = d.scratch[0, : port.size - 1], d.scratch[1, : port.size - 1]
        steps[-1], likely[-1] = prices[-1], beliefs[-1]
        for n in range(len(steps) - 2, -1, -1):
            steps[n] = _softer(prices[n + 1], steps[n + 1] + port.overtime, temperature)
            likely[n] = min(beliefs[n + 1], likely[n + 1])
    sums = d.scratch[2, : len(new)]
    _lower(new, prices[0], message, -shift)
    _correlate(new, sums, steps, likely, message, -shift - port.first, -1, temperature)
    if temperature > 0:
        _gather(sums, new, prices[0], message, -shift, temperature)
    _soften(new, sums, temperature)


@helper
def _shift(entering: Any, leaving: Any, backward: int) -> int:
    """How far the windows of two boundaries are apart."""
    ends: int = leaving.first + leaving.size - entering.first - entering.size
    return ends if backward else index(entering.first - leaving.first)


@helper
def _slot_of(port: Any, boundary: Any, backward: int, state: int) -> int:
    place: int = boundary.size - 1 - state if backward else state
    return index(1 + place + boundary.first - port.first)


@helper
def _mirror(message: Any, copy: Any) -> None:
    for state in range(len(copy)):
        copy[state] = message[len(copy) - 1 - state]


@routine
def _correlate(
    out: Any, sums: Any, terms: Any, beliefs: Any, values: Any, at: int, sign: int, heat: float
) -> None:
    """Lower out[i] to terms[j] + values[i + at + sign j]. Only likely terms enter the sums."""
    least = NEVER
    for j in range(len(terms)):
        least = min(least, beliefs[j])
        if terms[j] < NEVER:
            _lower(out, terms[j], values, at + sign * j)
    sums[:] = 0.0
    for j in range(len(terms) if heat > 0 else 0):
        if beliefs[j] < least + _REACH * heat:
            _gather(sums, out, terms[j], values, at + sign * j, heat)


@helper
def _lower(out: Any, term: float, values: Any, at: int) -> None:
    first, last = max(-at, 0), min(len(out), len(values) - at)
    if first < last:
        # Slices that start at 0 let the compiler use vector instructions.
        ours, theirs = out[first:last], values[first + at : last + at]
        for i in range(len(ours)):
            cost = term + theirs[i]
            ours[i] = cost if cost < ours[i] else ours[i]


@helper
def _gather(sums: Any, least: Any, term: float, values: Any, at: int, heat: float) -> None:
    first, last = max(-at, 0), min(len(sums), len(values) - at)
    if first < last:
        ours, floor, theirs = sums[first:last], least[first:last], values[first + at : last + at]
        scale = 1 / (16 * heat)
        for i in range(len(ours)):
            z = (term + theirs[i] - floor[i]) * scale
            z = z if z < 1.0 else 1.0
            weight = 1 - z * (1 - 0.45 * z)  # to the 16th, this is near exp(-16 z) and far quicker
            weight *= weight
            weight *= weight
            weight *= weight
            ours[i] += weight * weight


@helper
def _soften(least: Any, sums: Any, temperature: float) -> None:
    for i in range(len(least)):
        if sums[i] > 1.02:
            least[i] -= temperature * log(sums[i])


@helper
def _softer(one: float, other: float, temperature: float) -> float:
    distance = abs(one - other)
    if distance >= 0.5 * _REACH * temperature:
        return min(one, other)
    return min(one, other) - temperature * log(1 + exp(-distance / temperature))
