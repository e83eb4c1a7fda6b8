"""The test set of Trigeiro, Thomas and McClain (1989): one machine, setup times and no backlog.

A file has the numbers of products and periods; a 1; the capacity; a line for each product with unit
time, holding cost, setup time and setup cost; the demand, with a line for each period, in blocks
of 15 products; and then free text.
"""

import math
import re

import numpy as np

from lsopt.errors import InputError
from lsopt.files.text import quoted, to_number
from lsopt.plant.instance import Instance, numbered_periods
from lsopt.plant.limits import check_dimensions
from lsopt.rules.catalogue import blank_instance

_BLOCK = 15


def is_trigeiro(text: str) -> bool:
    return re.match(r"\s*[0-9]+[^\S\n]+[0-9]+[^\S\n]*(?:\n|$)", text) is not None


def parse_trigeiro(text: str, file: str) -> Instance:
    lines = _Lines(text, file)
    products, periods = map(int, lines.take(2, "the numbers of products and periods"))
    if min(products, periods) < 1:
        raise lines.error("an instance needs at least one product and one period")
    check_dimensions(lines.place, products, 1, periods)
    if lines.take(1, "the number of machines") != [1]:
        raise lines.error("a Trigeiro file has one machine, so this line must be 1")
    (capacity,) = lines.take(1, "the capacity")
    items = [_take_product(lines, p) for p in range(products)]
    demand = _take_demand(lines, products, periods)
    lines.expect_end(f"{products} products and {periods} periods")

    names = tuple(f"P{p + 1}" for p in range(products))
    instance = blank_instance(names, ("M1",), numbered_periods(periods))
    unit_time, holding_cost, setup_time, setup_cost = np.array(items).T
    instance.capacity[:] = capacity
    instance.rate[:] = 1 / unit_time
    instance.holding_cost[:] = holding_cost[:, None]
    instance.setup_time[:] = setup_time[:, None]
    instance.setup_cost[:] = setup_cost[:, None]
    instance.demand[:] = demand
    return instance


class _Lines:
    """The lines that are not blank, taken one at a time."""

    def __init__(self, text: str, file: str) -> None:
        self.file, self.place = file, file
        self.rest = ((n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip())

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    def next_words(self) -> list[str]:
        number, line = next(self.rest, (0, ""))
        if number:
            self.place = f"{self.file}, line {number}"
        return line.split()

    def take(self, count: int, what: str, or_count: int = 0) -> list[float]:
        words = self.next_words()
        if not words:
            raise self.error(f"the Trigeiro file ends here, before {what}")
        for word in words:
            if not 0 <= to_number(word) < math.inf:
                raise self.error(f"{what}: {quoted(word)} is not a number of 0 or more")
        if len(words) not in (count, or_count):
            raise self.error(f"{what}: expected {count} numbers, found {len(words)}")
        return [to_number(word) for word in words]

    def expect_end(self, size: str) -> None:
        words = self.next_words()
        if words and not any(math.isnan(to_number(word)) for word in words):
            raise self.error(f"there is more demand than the {size} of the first line call for")


def _take_product(lines: _Lines, p: int) -> list[float]:
    item = lines.take(4, f"unit time, holding cost, setup time and setup cost of product {p + 1}")
    if item[0] < 1e-300:
        raise lines.error(f"the unit time of product {p + 1} must be above 0")
    return item


def _take_demand(lines: _Lines, products: int, periods: int) -> list[tuple[float, ...]]:
    demand: list[tuple[float, ...]] = []
    while left := products - len(demand):
        # Some copies have all products on one line; the first line of a block tells.
        block = [lines.take(min(left, _BLOCK), "the demand of period 1", or_count=left)]
        for t in range(1, periods):
            block.append(lines.take(len(block[0]), f"the demand of period {t + 1}"))
        demand += zip(*block, strict=True)
    return demand
