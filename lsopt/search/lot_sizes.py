"""Rows that only say what sizes a lot may have, found by their shape whoever wrote them."""

from typing import NamedTuple

import numpy as np

from lsopt.arrays import Floats, Ints
from lsopt.search.anatomy import Anatomy, pattern


class Multiples(NamedTuple):
    """Rows such as x = 5 n, where the integer n is in no other: x then moves in steps of 5."""

    rows: Ints
    counter: Ints  # columns
    amount: Ints
    step: Floats


class LotSizes(NamedTuple):
    """By route and period, of a lot above 0. `rows` say no more than this."""

    least: Floats
    most: Floats
    step: Floats  # 0 for any size
    rows: Ints


def whole_multiples(anatomy: Anatomy) -> Multiples:
    program = anatomy.program
    rows, (count, amount), ratio = _ratios(anatomy)
    uses = anatomy.live_rows @ pattern(program.matrix)
    kept = (program.row_lower[rows] == program.row_upper[rows]) & (uses[count] == 1)
    kept &= ~anatomy.is_setup[count]
    first = np.flatnonzero(kept)[np.unique(amount[kept], return_index=True)[1]]
    return Multiples(rows[first], count[first], amount[first], ratio[first])


def lot_sizes(anatomy: Anatomy) -> LotSizes:
    problem, program = anatomy.problem, anatomy.program
    x, width = problem.quantity, len(program.cost)
    # The binary that is 1 wherever the lot is above 0.
    opener = np.full(width, -1)
    carried, runs = (anatomy.columns(name, x.shape) for name in ("carried", "runs"))
    opener[x] = np.where(runs >= 0, runs, np.where(carried >= 0, -1, problem.setup))
    rows, (binary, amount), ratio = _ratios(anatomy)
    own = opener[amount] == binary
    rows, amount, ratio = rows[own], amount[own], ratio[own]
    rises = program.matrix[rows] @ (opener >= 0) > 0
    has_lower, has_upper = (np.isfinite(s[rows]) for s in (program.row_lower, program.row_upper))
    floors, caps = np.where(rises, has_lower, has_upper), np.where(rises, has_upper, has_lower)

    least, most, step = program.lower.copy(), program.upper.copy(), 1.0 * program.integer
    np.maximum.at(least, amount[floors], ratio[floors])
    np.minimum.at(most, amount[caps], ratio[caps])
    multiples = whole_multiples(anatomy)
    step[multiples.amount] = multiples.step
    plain = (program.cost[multiples.counter] == 0) & np.isin(multiples.amount, x)
    least, most, step = least[x], np.minimum(most[x], problem.lot_limit), step[x]
    batches = np.maximum(np.ceil(least / np.where(step > 0, step, 1) - 1e-9), 1)
    least = np.where(step > 0, batches * step, least)
    return LotSizes(least, most, step, np.append(rows, multiples.rows[plain]))


def _ratios(anatomy: Anatomy) -> tuple[Ints, Ints, Floats]:
    """Rows that compare a continuous column with a positive multiple of an integer one."""
    program = anatomy.program
    sides = np.stack([program.row_lower, program.row_upper])
    at_zero = ((sides == 0) | np.isinf(sides)).all(axis=0)
    rows = np.flatnonzero(anatomy.live_rows & at_zero & (np.diff(program.matrix.indptr) == 2))
    part = program.matrix[rows]
    columns, weights = part.indices.reshape(-1, 2), part.data.reshape(-1, 2)
    order = np.argsort(~program.integer[columns], axis=1, kind="stable")
    columns, weights = (np.take_along_axis(a, order, axis=1).T for a in (columns, weights))
    ratio = -weights[0] / weights[1]
    kept = program.integer[columns[0]] & ~program.integer[columns[1]] & (ratio > 0)
    return rows[kept], columns[:, kept], ratio[kept]
