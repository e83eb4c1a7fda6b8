"""What the searches of one run tell each other. Nothing here changes once it is posted."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from lsopt.arrays import Bools, Floats
from lsopt.plant.plan import Plan


@dataclass(frozen=True, eq=False)
class Member:
    cost: float
    setups: Bools
    plan: Plan


class RowPrices(NamedTuple):
    prices: Floats  # of each row of the program; 0 for one that is not priced
    patterns: Bools
    columns: Floats  # the plan behind the newest pattern


class Board(NamedTuple):
    elite: tuple[Member, ...] = ()
    iteration: int = 0
    loose_bound: float = -inf  # the best bound that ignores packing
    row_prices: RowPrices | None = None
    chances: Floats | None = None  # of a lot, by route and period, in the packing relaxation
