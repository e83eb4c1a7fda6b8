"""Where the entries of one set or parameter are among the tokens.

Every form of AMPL data (list, slice, table, transposed table) is a grid of entries in which each
index, and the value, is a token at `first + row * row_step + column * column_step`.
"""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from lsopt.arrays import Ints

Stride = tuple[int, int, int]  # first, row_step, column_step
NO_VALUE: Stride = (-1, 0, 0)  # for a set's members outside a matrix


@dataclass
class Entries:
    name: str
    indices: str  # a letter for each index
    is_set: bool
    start: int  # the position of the name, where it first appears
    default: int | None = None  # the position of the default value
    grids: "array[int]" = field(default_factory=lambda: array("q"))

    def add_grid(self, rows: int, columns: int, keys: Iterable[Stride], value: Stride) -> None:
        self.grids.extend((rows, columns))
        for key in keys:
            self.grids.extend(key)
        self.grids.extend(value)

    def positions(self) -> tuple[list[Ints], Ints]:
        """The positions of each entry's indices and of its value, in the order of the file."""
        grids = np.array(self.grids, dtype=np.int64).reshape(-1, 5 + 3 * len(self.indices))
        sizes = grids[:, 0] * grids[:, 1]

        def spread(by_grid: Ints) -> Ints:
            return np.repeat(by_grid, sizes)

        within: Ints = np.arange(int(sizes.sum())) - spread(sizes.cumsum() - sizes)
        columns = spread(grids[:, 1])
        row, column = within // columns, within % columns
        *keys, value = (
            spread(grids[:, k]) + row * spread(grids[:, k + 1]) + column * spread(grids[:, k + 2])
            for k in range(2, grids.shape[1], 3)
        )
        return keys, value

    def run_around(self, position: int) -> tuple[range, int]:
        """The rows of the grid that holds a position, and their width. Empty if there is none."""
        step = 5 + 3 * len(self.indices)
        for at in range(0, len(self.grids), step):
            strides = self.grids[at + 2 : at + step]
            moving = [
                (first, width)
                for first, width in zip(strides[::3], strides[1::3], strict=True)
                if width
            ]
            if moving:
                start, width = min(moving)
                if position in (run := range(start, start + self.grids[at] * width)):
                    return run, width
        return range(0), 1


def first_repeat(keys: Ints) -> tuple[int, int] | None:
    """The first key that has come before: the index of the earlier one, then its own."""
    order = np.argsort(keys, kind="stable")
    repeats = order[1:][np.diff(keys[order]) == 0]
    if not len(repeats):
        return None
    second = int(repeats.min())
    return int(np.argmax(keys == keys[second])), second
