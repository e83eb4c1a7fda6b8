"""Get the kernels ready without losing sight of the clock.

The first run after an install compiles them, which takes seconds and cannot be interrupted. So it
happens in a thread, which may outlast a short run and still leave the result in the cache.
`python -m lsopt.search.annealing.startup` does it ahead of time.
"""

import gc
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache

import numpy as np

from lsopt.plant.instance import blank_instance
from lsopt.search.budget import Budget


def await_kernels(budget: Budget) -> None:
    budget.check()
    while not wait([_compilation()], timeout=0.02).done:
        budget.poll()
    _compilation().result()


@cache
def _compilation() -> Future[None]:
    executor = ThreadPoolExecutor(1, "lsopt-compile")
    future = executor.submit(_call_every_kernel)
    executor.shutdown(wait=False)
    return future


def _call_every_kernel() -> None:
    from lsopt.search.annealing.network import Network
    from lsopt.search.pricing.relaxation import CapacityRelaxation

    instance = blank_instance(("product",), ("machine",), ("1", "2"))
    instance.capacity[:] = instance.demand[:] = 1
    prices = np.zeros(instance.capacity.shape)
    setups = CapacityRelaxation(instance).solve(prices).setups
    network = Network(instance, seed=1)
    network.load(setups, prices)
    network.anneal(setups[None], temperature=0, effort=0)
    gc.collect()  # the compiler leaves tens of megabytes in cycles


if __name__ == "__main__":
    _call_every_kernel()
