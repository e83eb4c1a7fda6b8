"""Solves with a sparse basis, in time that grows with the answer and not with the matrix.

The basis is LU factors followed by one eta column for each pivot since, so that a pivot is undone
by dropping its eta. Vectors are indexed by slot, the order of elimination. A bit marks each slot
that may not be 0, which lets a solve visit those alone and in order.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from lsopt.search.jit import helper, index, routine

COUNTS = np.dtype([(name, "i8") for name in ("etas", "effort", "found")], align=True)
ENTRY = np.dtype([("value", "f8"), ("index", "i8")], align=True)
ETA = np.dtype(
    [("pivot", "f8"), ("sum", "f8"), ("slot", "i4"), ("start", "i4"), ("left", "i8")], align=True
)
ETA_ENTRY = np.dtype([("value", "f8"), ("slot", "i4"), ("eta", "i4"), ("older", "i8")], align=True)
L_COLUMNS, U_COLUMNS, U_ROWS, L_ROWS = range(4)
NEGLIGIBLE = 1e-12
_instruction: Callable[..., Callable[[int], int]] = intrinsic
_FALSE = ir.Constant(ir.IntType(1), 0)


class Basis(NamedTuple):
    counts: Any  # one record
    basic: Any  # by slot: the variable
    slot_of_row: Any
    row_of_slot: Any
    inverse_pivot: Any
    starts: Any  # [triangle, slot], into `entries`
    entries: Any
    etas: Any
    eta_entries: Any
    newest: Any  # by slot: its last eta entry, or -1
    work: Any
    bits: Any
    found: Any  # the last solve's answer, as entries


def blank_basis(rows: int, entries: int, etas: int) -> Basis:
    return Basis(
        np.zeros(1, COUNTS),
        np.arange(rows),
        np.arange(rows),
        np.arange(rows),
        np.ones(rows),
        np.zeros((4, rows + 1), np.int64),
        np.zeros(entries, ENTRY),
        np.zeros(etas + 1, ETA),
        np.zeros(4 * rows + 400 * etas, ETA_ENTRY),
        np.full(rows, -1),
        np.zeros(rows),
        np.zeros(rows // 64 + 1, np.int64),
        np.zeros(rows, ENTRY),
    )


@_instruction
def lowest_bit(_: Any, word: Any) -> Any:
    return word(word), lambda _, builder, __, a: builder.cttz(a[0], _FALSE)


@_instruction
def _leading_zeros(_: Any, word: Any) -> Any:
    return word(word), lambda _, builder, __, a: builder.ctlz(a[0], _FALSE)


@helper
def add(b: Basis, slot: int, amount: float) -> None:
    b.work[slot] += amount
    b.bits[slot >> 6] |= 1 << (slot & 63)


@routine
def solve_column(b: Basis) -> None:
    """Turn the work vector into the inverse times it, and move that to `found`."""
    _ascend(b, L_COLUMNS, False)
    _descend(b, U_COLUMNS, True)
    counts = b.counts[0]
    for n in range(counts.etas):
        eta = b.etas[n]
        if abs(b.work[eta.slot]) > NEGLIGIBLE:
            b.work[eta.slot] = value = b.work[eta.slot] / eta.pivot
            counts.effort += b.etas[n + 1].start - eta.start
            for e in range(eta.start, b.etas[n + 1].start):
                add(b, index(b.eta_entries[e].slot), -value * b.eta_entries[e].value)
    _gather(b)


@routine
def solve_row(b: Basis) -> None:
    """The same with the transpose. Unless there is no eta, `push` must have filled the vector."""
    for n in range(b.counts[0].etas - 1, -1, -1):
        eta = b.etas[n]
        before = b.work[eta.slot]
        if before != 0 or eta.sum != 0:
            push(b, index(eta.slot), (before - eta.sum) / eta.pivot - before, n)
            eta.sum = 0
    _ascend(b, U_ROWS, True)
    _descend(b, L_ROWS, False)
    _gather(b)


@helper
def push(b: Basis, slot: int, amount: float, etas: int) -> None:
    """Add to the work vector, and to its products with the first so many etas."""
    add(b, slot, amount)
    e = b.newest[slot]
    while e >= 0:
        entry = b.eta_entries[e]
        if entry.eta < etas:
            b.etas[entry.eta].sum += amount * entry.value
        e = entry.older
        b.counts[0].effort += 1


@helper
def has_room(b: Basis) -> bool:
    etas = b.counts[0].etas
    return etas + 1 < len(b.etas) and b.etas[etas].start + len(b.basic) <= len(b.eta_entries)


@helper
def exchange(b: Basis, slot: int, entering: int) -> None:
    """Put a variable in a slot. `found` must hold its solved column."""
    counts = b.counts[0]
    eta = b.etas[counts.etas]
    eta.slot, eta.left, eta.sum = slot, b.basic[slot], 0
    end = index(eta.start)
    for n in range(counts.found):
        other, value = b.found[n].index, b.found[n].value
        if other == slot:
            eta.pivot = value
        else:
            entry = b.eta_entries[end]
            entry.value, entry.slot, entry.eta = value, other, counts.etas
            entry.older, b.newest[other] = b.newest[other], end
            end += 1
    counts.etas += 1
    b.etas[counts.etas].start = end
    b.basic[slot] = entering


@helper
def undo_exchange(b: Basis) -> None:
    counts = b.counts[0]
    counts.etas -= 1
    eta = b.etas[counts.etas]
    for e in range(eta.start, b.etas[counts.etas + 1].start):
        b.newest[b.eta_entries[e].slot] = b.eta_entries[e].older
    b.basic[eta.slot] = eta.left


@helper
def _ascend(b: Basis, triangle: int, divide: bool) -> None:
    for w in range(len(b.bits)):
        pending = b.bits[w]
        while pending:
            bit = lowest_bit(pending)
            _eliminate(b, triangle, 64 * w + bit, divide)
            pending = b.bits[w] & (-2 << bit)


@helper
def _descend(b: Basis, triangle: int, divide: bool) -> None:
    for w in range(len(b.bits) - 1, -1, -1):
        pending = b.bits[w]
        while pending:
            bit = 63 - _leading_zeros(pending)
            _eliminate(b, triangle, 64 * w + bit, divide)
            pending = b.bits[w] & ~(-1 << bit)


@helper
def _eliminate(b: Basis, triangle: int, slot: int, divide: bool) -> None:
    value = b.work[slot]
    if abs(value) > NEGLIGIBLE:
        if divide:
            b.work[slot] = value = value * b.inverse_pivot[slot]
        first, last = b.starts[triangle, slot], b.starts[triangle, slot + 1]
        b.counts[0].effort += 1 + last - first
        for e in range(first, last):
            add(b, b.entries[e].index, -value * b.entries[e].value)


@helper
def _gather(b: Basis) -> None:
    count = 0
    for w in range(len(b.bits)):
        pending = b.bits[w]
        while pending:
            slot = 64 * w + lowest_bit(pending)
            pending &= pending - 1
            if abs(b.work[slot]) > NEGLIGIBLE:
                b.found[count].index, b.found[count].value = slot, b.work[slot]
                count += 1
            b.work[slot] = 0
        b.bits[w] = 0
    b.counts[0].found = count
    b.counts[0].effort += 2 * count + (len(b.bits) + b.counts[0].etas) // 2
