"""The dual simplex method on a network with gains, with a way back to the last commit.

With setups fixed, every column of the standard model touches at most two rows, so it is an arc
between two nodes. A basis then gives each node one arc, and following those arcs leads to a loop or
around a cycle. A pivot touches only the nodes behind the arc that leaves. The objective only rises,
so a change that costs too much is known after a pivot or two.

Node 0 is the outside: an arc with one row has its head there, with weight 0.
"""

from typing import Any, NamedTuple

import numpy as np

from lsopt.search.jit import helper, index

ARC = np.dtype(
    [
        *(
            (name, "f8")
            for name in ("flow", "lower", "upper", "cost", "tail_weight", "head_weight")
        ),
        ("saved_flow", "f8"),
        ("tail", "i4"),
        ("head", "i4"),
        *((name, "?") for name in ("changed", "listed", "is_open")),
    ],
    align=True,
)
NODE = np.dtype(
    [
        *((name, "f8") for name in ("price", "saved_price", "share")),
        ("visit", "i8"),
        *((name, "i4") for name in ("arc", "saved_arc", "first", "degree")),
        ("changed", "?"),
    ],
    align=True,
)
STATE = np.dtype(
    [
        *((name, "f8") for name in ("objective", "saved_objective", "tolerance")),
        *((name, "i8") for name in ("changed_arcs", "changed_nodes", "visit", "effort")),
        ("random", "u8"),
    ],
    align=True,
)


class Graph(NamedTuple):
    arcs: Any
    nodes: Any
    state: Any  # one record
    incident: Any  # from each node's `first`: its arcs, but for closed ones outside the basis
    changed_arcs: Any
    changed_nodes: Any
    behind: Any  # work space of a pivot
    candidates: Any


@helper
def set_flow(g: Graph, a: int, flow: float) -> None:
    arc, state = g.arcs[a], g.state[0]
    if not arc.changed:
        arc.changed = True
        g.changed_arcs[state.changed_arcs] = a
        state.changed_arcs += 1
    state.objective += arc.cost * (flow - arc.flow)
    arc.flow = flow


@helper
def absorb(g: Graph, v: int, amount: float) -> None:
    """Raise the right-hand side of node v, and let the basic arcs make up for it."""
    state = g.state[0]
    state.visit += 1
    while v != 0 and amount != 0:
        node = g.nodes[v]
        if node.visit == state.visit:
            # Around a cycle, what is left shrinks or grows by the same factor at every turn.
            amount /= 1 - _cycle_gain(g, v)
            last = v
            while True:
                v, amount = _pass_on(g, v, amount)
                if v == last:
                    return
        node.visit = state.visit
        v, amount = _pass_on(g, v, amount)


@helper
def _pass_on(g: Graph, v: int, amount: float) -> tuple[int, float]:
    a = index(g.nodes[v].arc)
    onward, here, there = _ends(g, a, v)
    set_flow(g, a, g.arcs[a].flow + amount / here)
    return onward, -there * amount / here


@helper
def _ends(g: Graph, a: int, v: int) -> tuple[int, float, float]:
    """The other node of arc a, its weight at v, and its weight there."""
    arc = g.arcs[a]
    if arc.tail == v:
        return index(arc.head), arc.tail_weight, arc.head_weight
    return index(arc.tail), arc.head_weight, arc.tail_weight


@helper
def _cycle_gain(g: Graph, start: int) -> float:
    gain, v = 1.0, start
    while True:
        v, here, there = _ends(g, index(g.nodes[v].arc), v)
        gain *= -there / here
        if v == start:
            return gain


@helper
def _move_flow(g: Graph, a: int, flow: float) -> None:
    """Set the flow of an arc outside the basis."""
    arc = g.arcs[a]
    change = flow - arc.flow
    set_flow(g, a, flow)
    absorb(g, index(arc.tail), -arc.tail_weight * change)
    absorb(g, index(arc.head), -arc.head_weight * change)


@helper
def _is_basic(g: Graph, a: int) -> bool:
    return g.nodes[g.arcs[a].tail].arc == a or g.nodes[g.arcs[a].head].arc == a


@helper
def _reduced_cost(g: Graph, a: int) -> float:
    arc = g.arcs[a]
    tail, head = g.nodes[arc.tail], g.nodes[arc.head]
    return arc.cost - tail.price * arc.tail_weight - head.price * arc.head_weight


@helper
def set_bounds(g: Graph, a: int, lower: float, upper: float) -> None:
    """`upper` must be finite. The caller restores the bounds itself before a rollback."""
    arc = g.arcs[a]
    arc.lower, arc.upper = lower, upper
    if not arc.listed:
        arc.listed = True
        for v in (arc.tail, arc.head):
            if v != 0:
                g.incident[g.nodes[v].first + g.nodes[v].degree] = a
                g.nodes[v].degree += 1
    if _is_basic(g, a):
        set_flow(g, a, arc.flow)
    else:
        _move_flow(g, a, upper if _reduced_cost(g, a) < 0 else lower)


@helper
def optimise(g: Graph, cutoff: float, pivots: int) -> bool:
    """Whether an optimum below the cutoff was reached within that many pivots."""
    state = g.state[0]
    for _ in range(pivots):
        if state.objective >= cutoff:
            return False
        leaving, worst = -1, state.tolerance
        state.effort += state.changed_arcs // 4
        for n in range(state.changed_arcs):
            arc = g.arcs[g.changed_arcs[n]]
            violation = max(arc.lower - arc.flow, arc.flow - arc.upper)
            if violation > state.tolerance and arc.upper == 0:
                violation += 1e12  # emptying a closed lot is cheap, and often settles the matter
            if violation > worst:
                leaving, worst = g.changed_arcs[n], violation
        if leaving < 0:
            return True
        if not _pivot(g, leaving, cutoff):
            return False
    return False


@helper
def _pivot(g: Graph, leaving: int, cutoff: float) -> bool:
    arc, state = g.arcs[leaving], g.state[0]
    root = index(arc.tail if g.nodes[arc.tail].arc == leaving else arc.head)
    bound = min(max(arc.flow, arc.lower), arc.upper)
    behind, candidates = _collect_behind(g, root, leaving)
    row_change = _row_entry(g, leaving) * (arc.flow - bound)

    entering, least = -1, np.inf
    for n in range(candidates):
        a = g.candidates[n]
        entry = _row_entry(g, a)
        direction = -1.0 if g.arcs[a].flow > g.arcs[a].lower else 1.0
        if direction * entry * row_change > 0:
            ratio = max(direction * _reduced_cost(g, a), 0.0) / abs(entry)
            if ratio < least:
                entering, least = a, ratio
    accepted = entering >= 0 and state.objective + least * abs(row_change) < cutoff
    start = index(g.arcs[entering].tail)
    if g.nodes[start].share == 0:
        start = index(g.arcs[entering].head)
    step = least if row_change > 0 else -least
    for n in range(behind):
        node = g.nodes[g.behind[n]]
        if accepted:
            if not node.changed:
                node.changed = True
                g.changed_nodes[state.changed_nodes] = g.behind[n]
                state.changed_nodes += 1
            node.price += step * node.share
        node.share = 0
    if accepted:
        _turn_path(g, start, entering, root)
        _move_flow(g, leaving, bound)
    return accepted


@helper
def _collect_behind(g: Graph, root: int, leaving: int) -> tuple[int, int]:
    """Find the nodes whose arcs lead to the root, their shares in its row, and the arcs at them."""
    g.behind[0], g.nodes[root].share = root, 1.0
    done, behind, candidates = 0, 1, 0
    while done < behind:
        v = g.behind[done]
        node = g.nodes[v]
        done += 1
        g.state[0].effort += node.degree
        for n in range(node.first, node.first + node.degree):
            a = index(g.incident[n])
            if a == node.arc or a == leaving:
                continue
            other, here, there = _ends(g, a, v)
            if g.nodes[other].arc == a:
                g.nodes[other].share = -node.share * here / there
                g.behind[behind] = other
                behind += 1
            elif g.arcs[a].lower < g.arcs[a].upper:
                g.candidates[candidates] = a
                candidates += 1
    return behind, candidates


@helper
def _row_entry(g: Graph, a: int) -> float:
    arc = g.arcs[a]
    at_tail = g.nodes[arc.tail].share * arc.tail_weight
    entry = at_tail + g.nodes[arc.head].share * arc.head_weight
    # What is left of two terms that cancel is rounding, and would make the basis singular.
    return entry if abs(entry) > 1e-7 * abs(at_tail) else 0.0


@helper
def _turn_path(g: Graph, v: int, a: int, root: int) -> None:
    while v != root:
        former = index(g.nodes[v].arc)
        g.nodes[v].arc = a
        v, a = _ends(g, former, v)[0], former
    g.nodes[root].arc = a


@helper
def settle(g: Graph, keep: bool) -> None:
    """Commit the changes since the last call, or roll them back."""
    state = g.state[0]
    for n in range(state.changed_nodes):
        node = g.nodes[g.changed_nodes[n]]
        node.changed = False
        node.price = node.saved_price = node.price if keep else node.saved_price
        node.arc = node.saved_arc = node.arc if keep else node.saved_arc
    for n in range(state.changed_arcs):
        a = g.changed_arcs[n]
        arc = g.arcs[a]
        arc.changed = False
        arc.flow = arc.saved_flow = arc.flow if keep else arc.saved_flow
        if arc.upper == 0 and arc.listed and not _is_basic(g, a):
            _unlist(g, a)
    state.effort += state.changed_arcs + 30
    state.changed_nodes = state.changed_arcs = 0
    state.objective = state.saved_objective = state.objective if keep else state.saved_objective


@helper
def _unlist(g: Graph, a: int) -> None:
    g.arcs[a].listed = False
    for v in (g.arcs[a].tail, g.arcs[a].head):
        node = g.nodes[v]
        for n in range(node.first + node.degree - 1, node.first - 1, -1):
            if g.incident[n] == a:
                node.degree -= 1
                g.incident[n] = g.incident[node.first + node.degree]
                break
