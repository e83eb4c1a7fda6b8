"""Short names for the array types, and sums along the periods."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def sum_rows(values: Floats, group: Ints, groups: int) -> Floats:
    """Add up the rows of each group."""
    periods = values.shape[1]
    cells = (group[:, None] * periods + np.arange(periods)).ravel()
    sums = np.bincount(cells, values.ravel(), groups * periods)
    return sums.astype(np.float64, copy=False).reshape(groups, periods)


def from_here_on(values: NDArray[Any], combine: np.ufunc = np.add) -> NDArray[Any]:
    """For each period, the sum (or the least, or the most) of it and all later ones."""
    return combine.accumulate(values[:, ::-1], axis=1)[:, ::-1]


def delayed(values: NDArray[Any], by: Ints | int, fill: Any = 0) -> NDArray[Any]:
    """Each row moved this many periods later, or earlier if the number is negative."""
    periods = values.shape[1]
    source = np.broadcast_to(np.arange(periods) - np.reshape(by, (-1, 1)), values.shape)
    moved = np.take_along_axis(values, source.clip(0, periods - 1), axis=1)
    return np.where((source >= 0) & (source < periods), moved, fill)
