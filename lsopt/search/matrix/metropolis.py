"""The annealing loop: propose, cost exactly, and keep or undo."""

from typing import Any

import numpy as np

from lsopt.search.chance import below, uniform
from lsopt.search.jit import helper, index, kernel, routine
from lsopt.search.matrix.basis import Basis
from lsopt.search.matrix.carry import may_matter, rechain
from lsopt.search.matrix.pivots import OPTIMAL, dual_simplex, primal_simplex, settle
from lsopt.search.matrix.proposals import KINDS, Shop, propose
from lsopt.search.matrix.tableau import Tableau, log, rebound, restore, set_setup, widen

# A move that takes many times the usual pivots is nearly never accepted, so it is given up.
_FEW, _PATIENCE = 10, 4
_LEAST_SHARE, _FADE = 0.02, 0.999
_WINDFALL = 30  # temperatures; a larger gain counts as no more
_NEAR = 3  # periods around a flip in which whole numbers are chosen anew
_MANY = 100  # flips
_MOST_FREED = 40
_HAND_OVER = 0.7  # the share of moved lots that keep their batches
_RECOUNT = 0.15  # the share of moves that change no lot, only whole numbers


@kernel
def anneal(
    lp: Tableau, b: Basis, shop: Shop, patterns: Any, focus: Any, temperature: float, effort: int
) -> bool:
    """Metropolis moves until `effort` more is spent. False after numerical trouble."""
    counts, state = b.counts[0], lp.state[0]
    end = counts.effort + effort
    while counts.effort < end:
        counts.effort += 100
        count = propose(shop, patterns, focus)
        kind = shop.kinds[_size_class(count)]
        if count == 0 or not _earns_effort(shop, kind):
            _unmark(shop, count, True)
            continue
        before, first_step, first_pivot = state.objective, counts.effort, state.pivots
        cutoff = before - temperature * np.log(uniform(shop)) - state.cost_tolerance
        freed = 0
        if len(shop.stepped) and not (uniform(shop) < _HAND_OVER and _hand_over(lp, shop, count)):
            freed = _free_near_flips(lp, shop, count)
        if freed and uniform(shop) < _RECOUNT:
            count = _unmark(shop, count, True)
        most = index(_FEW + _PATIENCE * state.usual_pivots * (count + freed))
        accepted = _make_move(lp, b, shop, count, freed, cutoff, most)
        if accepted and state.pivots > first_pivot:
            pivots = (state.pivots - first_pivot) / (count + freed)
            state.usual_pivots += 0.01 * (pivots - state.usual_pivots)
        _unmark(shop, count, not accepted)
        if not accepted:
            restore(lp, b)
        gain = min(before - state.objective, _WINDFALL * temperature + state.cost_tolerance)
        _record(shop, kind, counts.effort - first_step, gain)
        if not settle(lp, b, False):
            return False
    return True


@helper
def _size_class(count: int) -> int:
    return index(min(2 * np.log2(max(count, 1)), KINDS - 1))


@helper
def _earns_effort(shop: Shop, kind: Any) -> bool:
    """Moves of each size get effort by their part in the recent gains, and a little regardless."""
    total = shop.kinds[KINDS]
    return (
        kind.effort <= total.effort * (_LEAST_SHARE + 1.5 * kind.gain / (total.gain + 1e-300))
        or uniform(shop) < 0.01
    )


@helper
def _record(shop: Shop, kind: Any, effort: int, gain: float) -> None:
    for entry in (kind, shop.kinds[KINDS]):
        entry.effort += effort
        entry.gain += max(gain, 0.0)
    if gain > 0:
        for entry in shop.kinds:
            entry.effort *= _FADE
            entry.gain *= _FADE


@helper
def _make_move(
    lp: Tableau, b: Basis, shop: Shop, count: int, freed: int, cutoff: float, pivots: int
) -> bool:
    """What the move allows is used first, by the primal method: the dual one would start each new
    lot at its largest size, far from the optimum. What the move forbids or takes comes after."""
    for n in range(count):
        lot = shop.cells[shop.flips[n]]
        if lot.is_open and np.isnan(lp.variables[lot.quantity].pin):
            widen(lp, index(lot.quantity), 0.0, lot.most)
    if lp.state[0].eager and primal_simplex(lp, b, pivots) != OPTIMAL:
        return False
    apply_flips(lp, b, shop, count)
    for n in range(freed):
        rebound(lp, b, shop.freed[n])
    for n in range(-1, freed):
        is_disturbed = n < 0 or pin(lp, b, shop, shop.freed[n])
        if is_disturbed and dual_simplex(lp, b, cutoff, pivots) != OPTIMAL:
            return False
    return True


@routine
def apply_flips(lp: Tableau, b: Basis, shop: Shop, count: int) -> None:
    """Bring the tableau's setups in line with the first so many cells of `flips`."""
    for n in range(count):
        lot, period = shop.cells[shop.flips[n]], shop.flips[n] % shop.periods
        if lot.runs >= 0:
            set_setup(lp, b, index(lot.runs), 1.0 * lot.is_open)
        if shop.carries[lot.machine] and (count > _MANY or may_matter(lp, shop, shop.flips[n])):
            span = shop.spans[lot.machine]
            span[0], span[1] = min(span[0], period), max(span[1], period)
        else:
            set_setup(lp, b, index(lot.setup), 1.0 * lot.is_open)
    for n in range(count):
        machine = index(shop.cells[shop.flips[n]].machine)
        span = shop.spans[machine]
        if span[1] >= 0:
            rechain(lp, b, shop, machine, span[0], span[1])
            span[0], span[1] = shop.periods, -1


@helper
def _unmark(shop: Shop, count: int, undo: bool) -> int:
    for n in range(count):
        lot = shop.cells[shop.flips[n]]
        lot.flipped, lot.is_open = False, lot.is_open != undo
    return 0


@helper
def _hand_over(lp: Tableau, shop: Shop, count: int) -> bool:
    """If every flip is half of a lot that moves, pin each new lot at the old one's size."""
    for n in range(0, count, 2):
        new, old = shop.cells[shop.flips[n]], shop.cells[shop.flips[min(n + 1, count - 1)]]
        if not new.is_open or old.is_open or new.product != old.product:
            return False
    for n in range(0, count, 2):
        j = index(shop.cells[shop.flips[n]].quantity)
        size = lp.variables[shop.cells[shop.flips[n + 1]].quantity].value
        step = lp.domains[j].step
        if step > 0:
            log(lp, j)
            lp.variables[j].pin = step * np.rint(size / step)
    return True


@helper
def _free_near_flips(lp: Tableau, shop: Shop, count: int) -> int:
    """Unpin the whole numbers of the products that change, and a few that belong to none."""
    freed = index(0)
    for n in range(count):
        product, period = shop.cells[shop.flips[n]].product, shop.flips[n] % shop.periods
        for k in range(shop.step_starts[product], shop.step_starts[product + 1]):
            j = shop.stepped[k]
            in_use = lp.variables[j].value != 0 or _is_open(lp, shop, j)
            if in_use and abs(lp.domains[shop.stepped[k]].period - period) <= _NEAR:
                freed = _free(lp, shop, freed, j)
    first, shared = shop.step_starts[-2], shop.step_starts[-1] - shop.step_starts[-2]
    for _ in range(min(shared, 3 * shop.periods)):
        k = first + below(shop, shared)
        if (
            abs(lp.domains[shop.stepped[k]].period - shop.flips[below(shop, count)] % shop.periods)
            <= 1
        ):
            freed = _free(lp, shop, freed, shop.stepped[k])
    return freed


@helper
def _is_open(lp: Tableau, shop: Shop, j: int) -> bool:
    """Whether a variable at 0 could leave it: it is no lot's quantity, or that lot is open."""
    cell = lp.domains[j].cell
    return cell < 0 or shop.cells[cell].is_open


@helper
def _free(lp: Tableau, shop: Shop, freed: int, j: int) -> int:
    if freed == _MOST_FREED or np.isnan(lp.variables[j].pin):
        return freed
    domain = lp.domains[j]
    widen(lp, j, domain.least, domain.most if domain.cell < 0 else shop.cells[domain.cell].most)
    lp.variables[j].pin = np.nan
    place = freed  # early periods are rounded first, so that later ones can make up for it
    while place and lp.domains[shop.freed[place - 1]].period > lp.domains[j].period:
        shop.freed[place] = shop.freed[place - 1]
        place -= 1
    shop.freed[place] = j
    return freed + 1


@kernel
def pin(lp: Tableau, b: Basis, shop: Shop, j: int) -> bool:
    """Hold a variable at a multiple of its step, more likely the one above. True if it moves."""
    steps = lp.variables[j].value / lp.domains[j].step
    whole = np.floor(steps + 1e-7)
    moves = steps - whole > 1e-7
    if moves and steps - whole > uniform(shop) ** 3:
        whole += 1
    set_pin(lp, b, j, whole * lp.domains[j].step)
    return moves


@helper
def set_pin(lp: Tableau, b: Basis, j: int, value: float) -> None:
    log(lp, j)
    lp.variables[j].pin = value
    rebound(lp, b, j)


@kernel
def release(lp: Tableau, b: Basis) -> None:
    """Give the variables of a blank tableau their bounds."""
    for j in range(len(lp.variables)):
        rebound(lp, b, j)


@kernel
def jump(lp: Tableau, b: Basis, shop: Shop, count: int, stepped: Any, pins: Any) -> None:
    for n in range(len(stepped)):
        set_pin(lp, b, stepped[n], pins[n])
    apply_flips(lp, b, shop, count)
