"""One subgradient step for rows of any kind and size: each is measured against its own history."""

from typing import Any

import numpy as np

from lsopt.search.jit import kernel

ROW = np.dtype(
    [(name, "f8") for name in ("lower", "upper", "least", "most", "scale", "drift", "energy")]
)
_MOMENTUM, _MEMORY = 0.92, 0.96


@kernel
def step_prices(rows: Any, prices: Any, activity: Any, length: float) -> None:
    for n in range(len(rows)):
        row, price = rows[n], prices[n]
        slope = 0.0
        if price > 0 or (price == 0 and activity[n] > row.upper + 1e-7):
            slope = activity[n] - row.upper
        elif price < 0 or activity[n] < row.lower - 1e-7:
            slope = activity[n] - row.lower
        if (price >= row.most and slope > 0) or (price <= row.least and slope < 0):
            slope = 0.0
        if slope == 0 and abs(row.drift) < 1e-3:
            continue
        row.energy = _MEMORY * row.energy + (1 - _MEMORY) * slope**2 if row.energy else slope**2
        slope /= np.sqrt(row.energy)
        row.drift = _MOMENTUM * row.drift + (1 - _MOMENTUM) * slope
        # Steps grow with a price, so that one far above the scale is reached as well.
        moved = price + length * (row.scale + 3 * abs(price)) * (row.drift + 0.1 * slope)
        if moved * price < 0 and row.lower < row.upper:
            moved = row.drift = 0.0
        prices[n] = min(max(moved, row.least), row.most)
