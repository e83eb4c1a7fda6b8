"""The bill of materials as a graph, walked with no recursion however deep it is."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lsopt.arrays import Floats, Ints, sum_rows


class Layer(NamedTuple):
    """The products of one level, and the lines of the bill that say what they use."""

    products: Ints
    parent: Ints
    component: Ints
    quantity: Floats

    def add_use(self, use: Floats, made: Floats) -> None:
        """Add to `use`, by component and period, what making these amounts takes."""
        np.add.at(use, self.component, self.quantity[:, None] * made[self.parent])


@dataclass(frozen=True)
class Structure:
    """The lines of the bill, sorted by parent."""

    size: int  # the number of products
    parent: Ints
    component: Ints
    quantity: Floats

    @cached_property
    def levels(self) -> Ints:
        """The longest way down to each product from one with no parent; -1 in or below a circle."""
        first = np.searchsorted(self.parent, np.arange(self.size + 1)).tolist()
        component = self.component.tolist()
        parents_left = np.bincount(self.component, minlength=self.size)
        levels = np.where(parents_left == 0, 0, -1).tolist()
        queue, waiting = np.flatnonzero(parents_left == 0).tolist(), parents_left.tolist()
        for p in queue:
            for c in component[first[p] : first[p + 1]]:
                waiting[c] -= 1
                if not waiting[c]:
                    levels[c] = levels[p] + 1
                    queue.append(c)
        return np.array(levels, dtype=np.int64)

    @cached_property
    def layers(self) -> list[Layer]:
        """From the finished goods down."""

        def by_level(levels: Ints) -> list[Ints]:
            order = np.argsort(levels, kind="stable")
            return np.split(order, np.searchsorted(levels[order], np.arange(1, depth + 1)))

        depth = int(self.levels.max(initial=0))
        groups = zip(by_level(self.levels), by_level(self.levels[self.parent]), strict=True)
        return [
            Layer(products, self.parent[lines], self.component[lines], self.quantity[lines])
            for products, lines in groups
        ]

    def lines_of(self, parent: int) -> slice:
        return slice(*np.searchsorted(self.parent, [parent, parent + 1]).tolist())

    def circle(self) -> list[int]:
        """Products of which each uses the next and the last uses the first; empty if none do."""
        stuck = self.levels[self.parent] < 0
        above = dict(zip(self.component[stuck].tolist(), self.parent[stuck].tolist(), strict=True))
        if not above:
            return []
        seen: dict[int, int] = {}
        product = min(above)
        while product not in seen:
            seen[product] = len(seen)
            product = above[product]
        return [product, *list(seen)[: seen[product] : -1]]

    def use(self, made: Floats) -> Floats:
        """By component and period, what making these amounts takes."""
        return sum_rows(self.quantity[:, None] * made[self.parent], self.component, self.size)

    def inside(self, by_component: Floats) -> Floats:
        """By parent and period, the sum of a figure over the components of one unit."""
        amounts = self.quantity[:, None] * by_component[self.component]
        return sum_rows(amounts, self.parent, self.size)
