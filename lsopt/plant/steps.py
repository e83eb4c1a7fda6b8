"""The steps of a routing. Each but the last is a product that the next uses and none can stock.

The name of such a product holds all that is needed to show it, so that any format keeps it.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

_STEP = re.compile(r"(.+) \(step (.+), before (.+)\)", re.DOTALL)


class Shown(NamedTuple):
    """A product as its planner knows it."""

    product: str
    step: str = ""  # empty if the product is made in one step
    is_finished: bool = True  # False for the work between two steps


def step_name(product: str, step: str, following: str) -> str:
    return f"{product} (step {step}, before {following})"


def shown_products(products: Sequence[str]) -> list[Shown]:
    known = set(products)
    matches = {name: m for name in products if (m := _STEP.fullmatch(name)) and m[1] in known}
    earlier = {(m[1], m[2]) for m in matches.values()}
    last = {m[1]: m[3] for m in matches.values() if (m[1], m[3]) not in earlier}
    return [
        Shown(m[1], m[2], False) if (m := matches.get(name)) else Shown(name, last.get(name, ""))
        for name in products
    ]
