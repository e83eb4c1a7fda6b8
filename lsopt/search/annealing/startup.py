"""Get the kernels ready without losing sight of the clock.

Compiling takes longer than a short run and cannot be interrupted, so another process does it, once
for each install. `python -m lsopt.search.annealing.startup` does it ahead of time.
"""

import gc
import sys
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from math import inf

import numpy as np

from lsopt.plant.instance import Instance
from lsopt.rules.catalogue import blank_instance
from lsopt.search.budget import Budget, OutOfTime
from lsopt.search.compiler import compile_here, compile_in_background
from lsopt.search.kernel_cache import is_cached, writable_folder


def _smallest_instance() -> Instance:
    instance = blank_instance(("product",), ("machine",), ("1", "2"))
    instance.capacity[:] = instance.demand[:] = 1
    return instance


def _call_network_kernels() -> None:
    from lsopt.search.annealing.network import Network
    from lsopt.search.pricing.relaxation import CapacityRelaxation

    instance = _smallest_instance()
    prices = np.zeros(instance.capacity.shape)
    setups = CapacityRelaxation(instance).solve(prices).setups
    network = Network(instance, seed=1)
    network.load(setups, prices)
    network.anneal(setups[None], temperature=0, effort=0)


def _call_matrix_kernels() -> None:
    from lsopt.model.compile import compile_problem
    from lsopt.search.anatomy import Anatomy
    from lsopt.search.matrix.engine import MatrixEngine
    from lsopt.search.pricing.rows import RowRelaxation
    from lsopt.search.pricing.steps import ROW, step_prices

    in_batches = _smallest_instance().with_values(lot_multiple=np.ones(1))
    anatomy = Anatomy(compile_problem(in_batches, "tight"))
    relaxation = RowRelaxation(anatomy)
    prices = relaxation.first_prices()
    step_prices(np.zeros(0, ROW), prices, relaxation.solve(prices)[1], 0.0)
    engine = MatrixEngine(anatomy, Budget(inf), seed=1)
    engine.load(~engine.setups, engine.price_scale)
    engine.anneal(engine.setups[None], temperature=0, effort=0)


def _call_packing_kernels() -> None:
    from lsopt.search.packing.tree import Tree

    instance = _smallest_instance()
    Tree(instance, Budget(inf), np.zeros(instance.capacity.shape)).expand(best=1.0, known=0.0)


# Each function calls its group's kernels with the types that a search gives them.
GROUPS: dict[str, Callable[[], None]] = {
    "network": _call_network_kernels,
    "packing": _call_packing_kernels,
    "matrix": _call_matrix_kernels,
}


def await_kernels(budget: Budget, group: str = "network") -> None:
    """Load the group, once it is compiled. One checkpoint; raises OutOfTime."""
    budget.check()
    while _is_on_its_way(group):
        budget.poll()
        time.sleep(0.05)
    while not wait([_loading(group)], timeout=0.02).done:
        budget.poll()
    _loading(group).result()


def kernels_compiled(budget: Budget, group: str = "network") -> bool:
    """Whether `await_kernels` would not have to wait for the compiler, which this sets going.

    The answer is a checkpoint, so a replay gets the same one whatever its cache holds.
    """
    try:
        with budget.until(-inf if _is_on_its_way(group) else inf):
            budget.check()
    except OutOfTime:
        return False
    return True


def _is_on_its_way(group: str) -> bool:
    return not is_cached(group) and compile_in_background(group)


@cache
def _loading(group: str) -> Future[None]:
    """Where there is no cache, this thread does the compiling."""
    executor = ThreadPoolExecutor(1, "lsopt-kernels")
    future = executor.submit(GROUPS[group])
    future.add_done_callback(lambda _: gc.collect())  # Numba leaves tens of megabytes in cycles
    executor.shutdown(wait=False)
    return future


def main() -> None:
    """Compile every group. A run names the one that it waits for, which then comes first."""
    wanted = sys.argv[1:]
    if writable_folder() is None and not all(map(is_cached, GROUPS)):
        sys.exit("No folder can hold the compiled kernels. Name one in NUMBA_CACHE_DIR.")
    for group in sorted(GROUPS, key=lambda name: name not in wanted):
        compile_here(group, GROUPS[group], wait=not wanted)


if __name__ == "__main__":
    main()
