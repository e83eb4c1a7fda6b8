"""Branch-and-bound over a handful of integer columns, with warm LP solves.

A library spends milliseconds on setting up a MIP, and relax-and-fix asks for thousands whose whole
tree takes a few simplex steps.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from lsopt.arrays import Floats, Ints
from lsopt.solvers.protocol import Outcome, Solution
from lsopt.solvers.watch import Watch

INTEGRALITY = 1e-9


def enumerate_tree(
    relax: Callable[[Floats, Floats], Solution],
    values: Callable[[], Floats],
    columns: Ints,
    bounds: tuple[Floats, Floats],
    watch: Watch,
) -> Solution:
    """Search depth first. `relax` solves the LP with the given bounds on `columns`."""
    open_nodes = [(-inf, *bounds)]
    nodes = 0
    while open_nodes:
        watch.prove(min(node[0] for node in open_nodes))
        bound, lower, upper = open_nodes.pop()
        if bound >= watch.wanted_below:
            continue
        if watch.limits.nodes is not None and nodes >= max(watch.limits.nodes, 1):
            return Solution(Outcome.NODE_LIMIT, nodes=nodes)
        nodes += 1
        solution = relax(lower, upper)
        if solution.outcome not in (Outcome.OPTIMAL, Outcome.INFEASIBLE):
            return Solution(solution.outcome, nodes=nodes)
        if solution.objective >= watch.wanted_below:
            continue
        point = values()
        children = _branch(np.clip(point[columns], lower, upper), lower, upper)
        open_nodes += [(solution.objective, *child) for child in children]
        if not children:
            watch.offer(point, solution.objective)
    if watch.values is None:
        return Solution(Outcome.INFEASIBLE, nodes=nodes)
    watch.prove(watch.objective)
    return Solution(Outcome.OPTIMAL, nodes=nodes)


def _branch(point: Floats, lower: Floats, upper: Floats) -> list[tuple[Floats, Floats]]:
    """Split on the most fractional column, with the nearer side last so that it comes first."""
    distance = np.abs(point - np.rint(point))
    if not (distance > INTEGRALITY).any():
        return []
    column = distance.argmax()
    raised, lowered = lower.copy(), upper.copy()
    raised[column], lowered[column] = np.ceil(point[column]), np.floor(point[column])
    children = [(lower, lowered), (raised, upper)]
    return children if point[column] % 1 >= 0.5 else children[::-1]
