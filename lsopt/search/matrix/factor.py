"""LU factors of a basis. It is nearly triangular, so singletons go first and little is left."""

from typing import Any

from lsopt.search.jit import helper, index
from lsopt.search.matrix.basis import (
    L_COLUMNS,
    L_ROWS,
    NEGLIGIBLE,
    U_COLUMNS,
    U_ROWS,
    Basis,
    lowest_bit,
)

# The rows of the work space.
_ORDER, _PIVOT_ROW, _ROW_COUNT, _COLUMN_COUNT, _ROW_START, _STACK, _MARK = range(7)
WORK_ROWS = 7
_THRESHOLD = 0.02  # of a column's largest entry, for one to serve as its pivot
_LONGEST = 6  # columns of the nucleus are sorted by length up to this


@helper
def factorise(b: Basis, starts: Any, columns: Any, space: Any) -> bool:
    """False if the basis is singular, or its factors do not fit. `basic` gets a new order."""
    size = len(b.basic)
    singletons = _order_columns(b, starts, columns, space)
    quarter = len(b.entries) // 4
    b.starts[L_COLUMNS, 0], b.starts[U_COLUMNS, 0] = 0, quarter
    for row in range(size):
        b.slot_of_row[row] = b.newest[row] = -1
        space[_MARK, row] = 0
    for slot in range(size):
        left = size if slot >= singletons else _length(starts, space[_ORDER, slot])
        if max(b.starts[L_COLUMNS, slot] + quarter, b.starts[U_COLUMNS, slot]) + left > 2 * quarter:
            return False
        if not _eliminate_column(b, starts, columns, space, slot, min(slot, singletons)):
            return False
    for e in range(b.starts[L_COLUMNS, size]):
        b.entries[e].index = b.slot_of_row[b.entries[e].index]
    for slot in range(size):
        b.basic[slot] = space[_ORDER, slot]
    _transpose(b, U_COLUMNS, U_ROWS, 2 * quarter)
    _transpose(b, L_COLUMNS, L_ROWS, 3 * quarter)
    b.counts[0].etas = 0
    b.counts[0].effort += 20 * size
    return True


@helper
def _length(starts: Any, variable: int) -> int:
    return index(starts[variable + 1] - starts[variable])


@helper
def _order_columns(b: Basis, starts: Any, columns: Any, space: Any) -> int:
    """Column singletons, row singletons, then the rest. Returns how many singletons there are."""
    size = len(b.basic)
    in_row, in_column, row_start = space[_ROW_COUNT], space[_COLUMN_COUNT], space[_ROW_START]
    for row in range(size + 1):
        in_row[row] = 0
    for old in range(size):
        in_column[old] = _length(starts, b.basic[old])
        for e in range(starts[b.basic[old]], starts[b.basic[old] + 1]):
            in_row[columns[e].index] += 1
    end = 0
    for row in range(size + 1):
        end += in_row[row]
        row_start[row] = end
    for old in range(size):
        for e in range(starts[b.basic[old]], starts[b.basic[old] + 1]):
            row_start[columns[e].index] -= 1
            b.entries[row_start[columns[e].index]].index = old

    # A count below 0 marks a row or column that has its place.
    placed = 0
    for by_column in (True, False):
        stack, waiting = space[_STACK], 0
        for n in range(size):
            if (in_column[n] if by_column else in_row[n]) == 1:
                stack[waiting] = n
                waiting += 1
        while waiting:
            waiting -= 1
            old = row = stack[waiting]
            if (in_column[old] if by_column else in_row[row]) != 1:
                continue
            if by_column:
                for e in range(starts[b.basic[old]], starts[b.basic[old] + 1]):
                    if in_row[columns[e].index] > 0:
                        row = columns[e].index
            else:
                for e in range(row_start[row], row_start[row + 1]):
                    if in_column[b.entries[e].index] > 0:
                        old = b.entries[e].index
            space[_ORDER, placed], space[_PIVOT_ROW, placed] = b.basic[old], row
            placed += 1
            in_row[row] = in_column[old] = -1
            for e in range(row_start[row], row_start[row + 1]):
                in_column[b.entries[e].index] -= 1
                if by_column and in_column[b.entries[e].index] == 1:
                    stack[waiting] = b.entries[e].index
                    waiting += 1
            for e in range(starts[b.basic[old]], starts[b.basic[old] + 1]):
                in_row[columns[e].index] -= 1
                if not by_column and in_row[columns[e].index] == 1:
                    stack[waiting] = columns[e].index
                    waiting += 1

    singletons = placed
    for length in range(_LONGEST + 1):
        for old in range(size):
            if placed < size and min(in_column[old], _LONGEST) == length:
                space[_ORDER, placed], space[_PIVOT_ROW, placed] = b.basic[old], -1
                placed += 1
    return singletons


@helper
def _eliminate_column(
    b: Basis, starts: Any, columns: Any, space: Any, slot: int, nucleus: int
) -> bool:
    """One step of left-looking elimination. Here the work vector is indexed by row."""
    variable, open_rows, upper = space[_ORDER, slot], 0, b.starts[U_COLUMNS, slot]
    for e in range(starts[variable], starts[variable + 1]):
        row = columns[e].index
        if 0 <= b.slot_of_row[row] < nucleus:
            b.entries[upper].index, b.entries[upper].value = b.slot_of_row[row], columns[e].value
            upper += 1
        else:
            open_rows = _scatter(b, space, row, columns[e].value, open_rows)
    for w in range(nucleus >> 6, (slot >> 6) + 1):
        while b.bits[w]:
            earlier = 64 * w + lowest_bit(b.bits[w])
            b.bits[w] &= b.bits[w] - 1
            value, b.work[b.row_of_slot[earlier]] = b.work[b.row_of_slot[earlier]], 0
            if abs(value) > NEGLIGIBLE:
                b.entries[upper].index, b.entries[upper].value = earlier, value
                upper += 1
                for e in range(b.starts[L_COLUMNS, earlier], b.starts[L_COLUMNS, earlier + 1]):
                    entry = b.entries[e]
                    open_rows = _scatter(b, space, entry.index, -value * entry.value, open_rows)
                    b.counts[0].effort += 1
    b.starts[U_COLUMNS, slot + 1] = upper

    pivot_row = space[_PIVOT_ROW, slot]
    if pivot_row < 0:
        pivot_row = _sparsest_row(b, space, open_rows)
    pivot = b.work[pivot_row] if pivot_row >= 0 else 0.0
    lower = b.starts[L_COLUMNS, slot]
    for n in range(open_rows):
        row = space[_STACK, n]
        if row != pivot_row and abs(b.work[row]) > NEGLIGIBLE:
            b.entries[lower].index, b.entries[lower].value = row, b.work[row] / pivot
            lower += 1
            # What is eliminated with this pivot moves on to that row.
            space[_ROW_COUNT, row] += max(space[_ROW_COUNT, pivot_row] - 2, -1)
        b.work[row] = space[_MARK, row] = 0
    b.starts[L_COLUMNS, slot + 1] = lower
    b.slot_of_row[pivot_row], b.row_of_slot[slot] = slot, pivot_row
    b.inverse_pivot[slot] = 1 / pivot
    return abs(pivot) > 1e-11


@helper
def _scatter(b: Basis, space: Any, row: int, amount: float, open_rows: int) -> int:
    b.work[row] += amount
    slot = b.slot_of_row[row]
    if slot >= 0:
        b.bits[slot >> 6] |= 1 << (slot & 63)
    elif not space[_MARK, row]:
        space[_MARK, row], space[_STACK, open_rows] = 1, row
        open_rows += 1
    return open_rows


@helper
def _sparsest_row(b: Basis, space: Any, open_rows: int) -> int:
    largest, chosen = 0.0, -1
    for n in range(open_rows):
        largest = max(largest, abs(b.work[space[_STACK, n]]))
    for n in range(open_rows):
        row = space[_STACK, n]
        sparser = chosen < 0 or space[_ROW_COUNT, row] < space[_ROW_COUNT, chosen]
        if sparser and abs(b.work[row]) >= _THRESHOLD * largest:
            chosen = row
    return chosen


@helper
def _transpose(b: Basis, source: int, target: int, first: int) -> None:
    size, starts = len(b.basic), b.starts[target]
    for slot in range(size + 1):
        starts[slot] = 0
    for e in range(b.starts[source, 0], b.starts[source, size]):
        starts[b.entries[e].index] += 1
    for slot in range(size + 1):
        first += starts[slot]
        starts[slot] = first
    for slot in range(size):
        for e in range(b.starts[source, slot], b.starts[source, slot + 1]):
            other = b.entries[e].index
            starts[other] -= 1
            b.entries[starts[other]].index = slot
            b.entries[starts[other]].value = b.entries[e].value
