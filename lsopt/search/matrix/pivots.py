"""The simplex method on a tableau: dual after a change of bounds, primal after one of costs."""

import numpy as np

from lsopt.search.jit import helper, index, kernel
from lsopt.search.matrix.basis import Basis, add, exchange, has_room, push, solve_column, solve_row
from lsopt.search.matrix.factor import factorise
from lsopt.search.matrix.tableau import (
    TOLERANCE,
    Tableau,
    absorb,
    commit,
    consider,
    gain,
    reduced_cost,
    scatter,
    shift_basics,
    shift_duals,
    shift_value,
    suspect,
)

OPTIMAL, UNFINISHED, CUT_OFF, FAILED = range(4)
_SMALLEST_PIVOT = 1e-7
_CANDIDATES = 40  # of the newest suspects, the worst leaves


@kernel
def dual_simplex(lp: Tableau, b: Basis, cutoff: float, pivots: int) -> int:
    """The objective only rises, so a change that costs too much is known early."""
    absorb(lp, b)
    for _ in range(pivots):
        if lp.state[0].objective >= cutoff:
            return CUT_OFF
        leaving = _worst_suspect(lp)
        if leaving < 0:
            return OPTIMAL
        if not has_room(b):
            break
        outcome = _dual_pivot(lp, b, leaving, cutoff)
        if outcome != UNFINISHED:
            return outcome
    return UNFINISHED


@helper
def _worst_suspect(lp: Tableau) -> int:
    state = lp.state[0]
    leaving, worst, seen = index(-1), 0.0, 0
    for n in range(state.suspects - 1, -1, -1):
        v = lp.variables[lp.suspects[n]]
        violation = max(v.lower - v.value, v.value - v.upper)
        if violation <= TOLERANCE or v.slot < 0:
            v.suspect = False
            state.suspects -= 1
            lp.suspects[n] = lp.suspects[state.suspects]
            continue
        if v.upper == v.lower:
            violation += 1e6  # emptying a closed lot is cheap, and often settles the matter
        if violation > worst:
            leaving, worst = lp.suspects[n], violation
        seen += 1
        if seen == _CANDIDATES:
            break
    return leaving


@helper
def _dual_pivot(lp: Tableau, b: Basis, leaving: int, cutoff: float) -> int:
    state, out = lp.state[0], lp.variables[leaving]
    bound, slot = min(max(out.value, out.lower), out.upper), index(out.slot)
    excess = out.value - bound
    push(b, slot, 1.0, b.counts[0].etas)
    solve_row(b)

    entering, least, entry, cost = index(-1), np.inf, 0.0, 0.0
    for n in range(_fill_row(lp, b)):
        j = lp.touched[n]
        v = lp.variables[j]
        v.touched = False
        rises = v.entry * excess > 0
        if abs(v.entry) > _SMALLEST_PIVOT and (v.value < v.upper if rises else v.value > v.lower):
            reduced = reduced_cost(lp, j)
            # The tolerance makes the larger entry win a tie.
            ratio = (max(reduced if rises else -reduced, 0.0) + state.cost_tolerance) / abs(v.entry)
            if ratio < least:
                entering, least, entry, cost = j, ratio, v.entry, reduced
    if entering < 0 or state.objective + cost * excess / entry >= cutoff:
        return CUT_OFF
    shift_duals(lp, b, cost / entry)
    scatter(lp, b, entering, 1.0)
    solve_column(b)
    shift_basics(lp, b, -excess / entry)
    if abs(out.value - bound) > 1e-6 * (1 + abs(excess)):  # the row and the column disagree
        return FAILED
    shift_value(lp, entering, excess / entry)
    _swap(lp, b, slot, entering, bound)
    suspect(lp, entering)
    return UNFINISHED


@helper
def _fill_row(lp: Tableau, b: Basis) -> int:
    """Give each variable that could enter its entry in the pivot row, and list it in `touched`."""
    count = 0
    for n in range(b.counts[0].found):
        row, weight = lp.rows[b.row_of_slot[b.found[n].index]], b.found[n].value
        b.counts[0].effort += 2 * (row.end - row.first)
        for e in range(row.first, row.end):
            v = lp.variables[lp.row_entries[e].variable]
            if v.slot < 0:
                if not v.touched:
                    v.touched, v.entry = True, 0.0
                    lp.touched[count] = lp.row_entries[e].variable
                    count += 1
                v.entry += weight * lp.row_entries[e].value
    return count


@helper
def _swap(lp: Tableau, b: Basis, slot: int, entering: int, bound: float) -> None:
    out = lp.variables[b.basic[slot]]
    shift_value(lp, b.basic[slot], bound - out.value)
    out.value, out.slot, lp.variables[entering].slot = bound, -1, slot
    exchange(b, slot, entering)
    lp.state[0].pivots += 1


@kernel
def primal_simplex(lp: Tableau, b: Basis, pivots: int) -> int:
    """From the eager variables, until there is none."""
    state = lp.state[0]
    for _ in range(pivots):
        entering, cost, seen = index(-1), 0.0, 0
        for n in range(state.eager - 1, -1, -1):
            j = lp.eager[n]
            reduced = gain(lp, j)
            if reduced == 0:
                lp.variables[j].eager = False
                state.eager -= 1
                lp.eager[n] = lp.eager[state.eager]
                continue
            if abs(reduced) > abs(cost):
                entering, cost = j, reduced
            seen += 1
            if seen == _CANDIDATES:
                break
        b.counts[0].effort += 4 * seen
        if entering < 0:
            return OPTIMAL
        if not has_room(b):
            break
        if not _primal_pivot(lp, b, entering, cost):
            return FAILED
    return UNFINISHED


@helper
def _primal_pivot(lp: Tableau, b: Basis, entering: int, cost: float) -> bool:
    moving = lp.variables[entering]
    direction = 1.0 if cost < 0 else -1.0
    room = moving.upper - moving.value if cost < 0 else moving.value - moving.lower
    scatter(lp, b, entering, 1.0)
    solve_column(b)
    slot, least, length, bound = index(-1), room, room, 0.0
    for n in range(b.counts[0].found):
        v, fall = lp.variables[b.basic[b.found[n].index]], direction * b.found[n].value
        if abs(fall) > _SMALLEST_PIVOT:
            stop = v.lower if fall > 0 else v.upper
            reach = max((v.value - stop) / fall, 0.0)
            if reach + 0.1 * TOLERANCE / abs(fall) < least:
                least = reach + 0.1 * TOLERANCE / abs(fall)
                slot, length, bound = b.found[n].index, reach, stop
    if length == np.inf:
        return False
    shift_basics(lp, b, -direction * length)
    shift_value(lp, entering, direction * length)
    if slot < 0:
        moving.value = moving.upper if cost < 0 else moving.lower
    else:
        _swap(lp, b, slot, entering, bound)
        push(b, slot, 1.0, b.counts[0].etas)
        solve_row(b)
        shift_duals(lp, b, cost)
        for n in range(_fill_row(lp, b)):
            lp.variables[lp.touched[n]].touched = False
            consider(lp, lp.touched[n])
    return True


@kernel
def settle(lp: Tableau, b: Basis, afresh: bool) -> bool:
    """Commit, and factorise anew if asked or once the etas have grown. False if that fails."""
    etas = b.counts[0].etas
    grown = 2 * etas > len(b.etas) or b.etas[etas].start > 3 * len(b.basic) + 200
    if afresh or grown:
        if not factorise(b, lp.starts, lp.columns, lp.space):
            return False
        for slot in range(len(b.basic)):
            lp.variables[b.basic[slot]].slot = slot
    commit(lp, b)
    return True


@kernel
def recompute(lp: Tableau, b: Basis) -> None:
    """After a fresh factorisation: values, duals and the objective, free of earlier rounding."""
    state = lp.state[0]
    state.objective = state.offset
    for j in range(len(lp.variables)):
        v = lp.variables[j]
        if v.value != 0:
            state.objective += v.cost * v.value
            scatter(lp, b, j, v.value)
        if v.conflict != 0:
            state.objective += lp.domains[j].penalty * v.conflict
    absorb(lp, b)
    for slot in range(len(b.basic)):
        add(b, slot, reduced_cost(lp, b.basic[slot]))
        suspect(lp, b.basic[slot])
    solve_row(b)
    shift_duals(lp, b, 1.0)
    for j in range(len(lp.variables)):
        if lp.variables[j].listed:
            consider(lp, j)
    b.counts[0].effort += 2 * len(lp.variables)
