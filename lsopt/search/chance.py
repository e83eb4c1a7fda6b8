"""Random numbers for the kernels. `holder.state[0].random` is the generator's state."""

from typing import Any

import numpy as np

from lsopt.search.jit import helper, index


@helper
def uniform(holder: Any) -> float:
    """In (0, 1), by Knuth's 64-bit linear congruential generator."""
    state = holder.state[0]
    state.random = state.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (index(state.random >> np.uint64(24)) + 0.5) / 2.0**40


@helper
def below(holder: Any, limit: int) -> int:
    return index(uniform(holder) * limit)
