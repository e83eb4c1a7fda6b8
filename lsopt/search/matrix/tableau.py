"""A linear program whose every change is logged, so that it can return to the last commit.

Its rows read `matrix @ values = 0`. Setups are variables that are always fixed. A row of the model
with only one other variable, such as x <= M y, is a `limit`: a bound that moves with the setups.
"""

from typing import Any, NamedTuple

import numpy as np

from lsopt.search.jit import helper, index, routine
from lsopt.search.matrix.basis import Basis, add, solve_column, undo_exchange

# `pin` holds a variable that has a `step` at a multiple of it, and is nan while it is free.
# `conflict` is by how much the limits' lower bound exceeds their upper one.
_LOGGED = ("value", "lower", "upper", "pin", "conflict")
VARIABLE = np.dtype(
    [
        *((name, "f8") for name in ("value", "lower", "upper", "cost", "entry")),
        ("slot", "i4"),
        *((name, "?") for name in ("logged", "listed", "suspect", "touched", "eager")),
        *((name, "f8") for name in ("pin", "conflict")),
    ],
    align=True,
)
DOMAIN = np.dtype(
    [
        *((name, "f8") for name in ("least", "most", "step", "penalty")),
        ("cell", "i4"),
        ("period", "i4"),
    ],
    align=True,
)
LOG = np.dtype([*((name, "f8") for name in _LOGGED), ("variable", "i8")], align=True)
ROW = np.dtype(
    [("dual", "f8"), ("saved_dual", "f8"), ("first", "i4"), ("end", "i4"), ("logged", "?")],
    align=True,
)
ROW_ENTRY = np.dtype([("value", "f8"), ("variable", "i4"), ("origin", "i4")], align=True)
LIMIT = np.dtype(
    [("lower", "f8"), ("upper", "f8"), ("shift", "f8"), ("variable", "i8")], align=True
)
STATE = np.dtype(
    [
        *((name, "f8") for name in ("objective", "saved_objective", "offset", "cost_tolerance")),
        *(
            (name, "i8")
            for name in ("logged", "logged_rows", "suspects", "eager", "saved_etas", "pivots")
        ),
        ("usual_pivots", "f8"),  # for each flip of a move that is accepted
        ("random", "u8"),
    ],
    align=True,
)
TOLERANCE = 1e-9  # variables are scaled to about 1
_FAR = 1e4  # stands in for a missing bound that a freed variable would run to


class Tableau(NamedTuple):
    state: Any  # one record
    variables: Any
    domains: Any
    starts: Any  # by variable, into `columns`
    columns: Any
    rows: Any  # from `first` to `end`: the entries of the variables that are not fixed
    row_entries: Any
    places: Any  # of each column entry among the row entries
    limits: Any  # sorted by variable
    first_limit: Any
    shift_starts: Any  # by variable, into `shifts`: the limits that a setup moves
    shifts: Any
    log: Any
    row_log: Any
    suspects: Any  # basic variables that may be out of bounds
    eager: Any  # other variables, whose reduced cost may ask them to move
    touched: Any  # work space
    space: Any


@helper
def log(lp: Tableau, j: int) -> None:
    v, state = lp.variables[j], lp.state[0]
    if not v.logged:
        v.logged = True
        entry = lp.log[state.logged]
        entry.variable, entry.value, entry.lower, entry.upper = j, v.value, v.lower, v.upper
        entry.pin, entry.conflict = v.pin, v.conflict
        state.logged += 1


@helper
def shift_value(lp: Tableau, j: int, change: float) -> None:
    log(lp, j)
    lp.variables[j].value += change
    lp.state[0].objective += lp.variables[j].cost * change


@helper
def suspect(lp: Tableau, j: int) -> None:
    v, state = lp.variables[j], lp.state[0]
    if not v.suspect and max(v.lower - v.value, v.value - v.upper) > TOLERANCE:
        v.suspect = True
        lp.suspects[state.suspects] = j
        state.suspects += 1


@helper
def shift_basics(lp: Tableau, b: Basis, factor: float) -> None:
    """Move the basic variables along the last solved column."""
    for n in range(b.counts[0].found):
        j = b.basic[b.found[n].index]
        shift_value(lp, j, factor * b.found[n].value)
        suspect(lp, j)


@helper
def shift_duals(lp: Tableau, b: Basis, factor: float) -> None:
    """Move the duals along the last solved row."""
    state = lp.state[0]
    for n in range(b.counts[0].found):
        i = b.row_of_slot[b.found[n].index]
        if not lp.rows[i].logged:
            lp.rows[i].logged = True
            lp.row_log[state.logged_rows] = i
            state.logged_rows += 1
        lp.rows[i].dual += factor * b.found[n].value


@helper
def scatter(lp: Tableau, b: Basis, j: int, factor: float) -> None:
    for e in range(lp.starts[j], lp.starts[j + 1]):
        add(b, b.slot_of_row[lp.columns[e].index], factor * lp.columns[e].value)


@helper
def absorb(lp: Tableau, b: Basis) -> None:
    """Let the basic variables make up for the moves of the others since the last call."""
    solve_column(b)
    shift_basics(lp, b, -1.0)


@helper
def reduced_cost(lp: Tableau, j: int) -> float:
    cost = lp.variables[j].cost
    for e in range(lp.starts[j], lp.starts[j + 1]):
        cost -= lp.rows[lp.columns[e].index].dual * lp.columns[e].value
    return cost


@helper
def _move(lp: Tableau, b: Basis, j: int, value: float) -> None:
    change = value - lp.variables[j].value
    if change != 0:
        shift_value(lp, j, change)
        lp.variables[j].value = value
        scatter(lp, b, j, change)


@helper
def set_setup(lp: Tableau, b: Basis, j: int, value: float) -> None:
    v = lp.variables[j]
    change = value - v.value
    if change != 0:
        _move(lp, b, j, value)
        v.lower = v.upper = value
        for e in range(lp.shift_starts[j], lp.shift_starts[j + 1]):
            limit = lp.limits[lp.shifts[e].index]
            limit.shift += change * lp.shifts[e].value
            rebound(lp, b, limit.variable)


@routine
def rebound(lp: Tableau, b: Basis, j: int) -> None:
    """Work out a variable's bounds anew, and put it on the one that keeps the duals feasible."""
    v, domain = lp.variables[j], lp.domains[j]
    lower, upper = domain.least, domain.most
    for n in range(lp.first_limit[j], lp.first_limit[j + 1]):
        limit = lp.limits[n]
        lower, upper = max(lower, limit.lower + limit.shift), min(upper, limit.upper + limit.shift)
    b.counts[0].effort += 4 + (lp.first_limit[j + 1] - lp.first_limit[j]) // 2
    if domain.step > 0:
        lower = np.ceil(lower / domain.step - 1e-9) * domain.step
        upper = np.floor(upper / domain.step + 1e-9) * domain.step
    conflict = lower - upper if lower > upper + TOLERANCE else 0.0
    if upper < lower + TOLERANCE:
        upper = lower
    if not np.isnan(v.pin):
        lower = upper = min(max(v.pin, lower), upper)
    if lower == v.lower and upper == v.upper and conflict == v.conflict:
        return
    log(lp, j)
    lp.state[0].objective += domain.penalty * (conflict - v.conflict)
    v.lower, v.upper, v.conflict = lower, upper, conflict
    if lower < upper and not v.listed:
        _list(lp, j, True)
    if v.slot >= 0:
        suspect(lp, j)
        return
    cost, tolerance = reduced_cost(lp, j), lp.state[0].cost_tolerance
    if cost < -tolerance and upper == np.inf:
        v.upper = max(lower, v.value) + _FAR
    if cost > tolerance and lower == -np.inf:
        v.lower = min(upper, v.value) - _FAR
    value = v.upper if cost < -tolerance else v.lower if cost > tolerance else v.value
    _move(lp, b, j, min(max(value, v.lower), v.upper))


@routine
def widen(lp: Tableau, j: int, lower: float, upper: float) -> None:
    """Loosen a variable's bounds and leave it where it is, for the primal method to move."""
    v = lp.variables[j]
    log(lp, j)
    v.lower, v.upper = min(v.lower, lower), max(v.upper, upper)
    if v.lower < v.upper and not v.listed:
        _list(lp, j, True)
    consider(lp, j)


@helper
def gain(lp: Tableau, j: int) -> float:
    """The reduced cost of a variable outside the basis that it pays to move; otherwise 0."""
    v = lp.variables[j]
    cost = reduced_cost(lp, j) if v.slot < 0 else 0.0
    can_move = v.value < v.upper if cost < 0 else v.value > v.lower
    return cost if can_move and abs(cost) > 10 * lp.state[0].cost_tolerance else 0.0


@helper
def consider(lp: Tableau, j: int) -> None:
    if not lp.variables[j].eager and gain(lp, j) != 0:
        lp.variables[j].eager = True
        lp.eager[lp.state[0].eager] = j
        lp.state[0].eager += 1


@helper
def _list(lp: Tableau, j: int, listed: bool) -> None:
    lp.variables[j].listed = listed
    for e in range(lp.starts[j], lp.starts[j + 1]):
        row = lp.rows[lp.columns[e].index]
        row.end += 1 if listed else -1
        edge, place = index(row.end - listed), index(lp.places[e])
        mine, other = lp.row_entries[edge], lp.row_entries[place]
        other.value, other.variable, other.origin = mine.value, mine.variable, mine.origin
        lp.places[other.origin] = place
        mine.value, mine.variable, mine.origin = lp.columns[e].value, j, e
        lp.places[e] = edge


@routine
def commit(lp: Tableau, b: Basis) -> None:
    state = lp.state[0]
    for n in range(state.logged):
        v = lp.variables[lp.log[n].variable]
        v.logged = False
        if v.listed and v.lower == v.upper:
            _list(lp, lp.log[n].variable, False)
    for n in range(state.logged_rows):
        row = lp.rows[lp.row_log[n]]
        row.logged, row.saved_dual = False, row.dual
    b.counts[0].effort += state.logged + state.logged_rows
    state.logged = state.logged_rows = 0
    state.saved_objective, state.saved_etas = state.objective, b.counts[0].etas


@helper
def restore(lp: Tableau, b: Basis) -> None:
    """Go back to the last commit, which must have been optimal. Commit again afterwards."""
    state = lp.state[0]
    while b.counts[0].etas > state.saved_etas:
        slot = b.etas[b.counts[0].etas - 1].slot
        lp.variables[b.basic[slot]].slot = -1
        undo_exchange(b)
        lp.variables[b.basic[slot]].slot = slot
    for n in range(state.logged):
        entry = lp.log[n]
        j = entry.variable
        v = lp.variables[j]
        for e in range(lp.shift_starts[j], lp.shift_starts[j + 1]):
            lp.limits[lp.shifts[e].index].shift += (entry.value - v.value) * lp.shifts[e].value
        v.value, v.lower, v.upper = entry.value, entry.lower, entry.upper
        v.pin, v.conflict, v.suspect = entry.pin, entry.conflict, False
    for n in range(state.logged_rows):
        lp.rows[lp.row_log[n]].dual = lp.rows[lp.row_log[n]].saved_dual
    for n in range(state.eager):
        lp.variables[lp.eager[n]].eager = False
    state.objective, state.suspects, state.eager = state.saved_objective, 0, 0
