"""The pieces of the sentences that the verifier and the diagnosis say."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from lsopt.arrays import Bools
from lsopt.plant.flows import Flows
from lsopt.plant.instance import Instance

_MOST_OF_A_KIND = 4
_MOST_NAMES = 8


def when(instance: Instance, t: int) -> str:
    """Such as "period 3" or "Week 11"."""
    label = instance.periods[t]
    return f"period {label}" if label.isdigit() else label


def route_name(instance: Instance, route: int) -> str:
    product, machine = instance.route_product[route], instance.route_machine[route]
    return f"{instance.products[product]} on {instance.machines[machine]}"


def lot_name(instance: Instance, route: int, t: int) -> str:
    return f"{route_name(instance, route)} in period {instance.periods[t]}"


def stock_name(instance: Instance, product: int, t: int) -> str:
    return f"product {instance.products[product]} at the end of period {instance.periods[t]}"


def broken_lots(flows: Flows, broken: Bools) -> Iterator[tuple[str, int, int]]:
    """The start of a sentence for each of these lots, with its route and period."""
    for r, t in np.argwhere(broken):
        yield f"{lot_name(flows.instance, r, t)}: makes {flows.quantity[r, t]:.10g}", r, t


def capped(sentences: Iterable[str]) -> tuple[str, ...]:
    first = list(islice(sentences, _MOST_OF_A_KIND + 1))
    if len(first) > _MOST_OF_A_KIND:
        first[-1] = "There are more problems of this kind."
    return tuple(first)


def listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def amount(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".") if 1 <= value < 1e15 else f"{value:.3g}"
