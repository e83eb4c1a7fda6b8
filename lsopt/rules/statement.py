"""What a rule sees of the Pyomo model while it is being stated.

Variables and expressions are NumPy arrays of Pyomo objects, shaped like the instance's arrays, with
0 where there is no variable. So a rule reads as its formula does, and does not import Pyomo.
"""

from math import inf
from typing import Any, Literal, Protocol

from numpy.typing import NDArray

from lsopt.arrays import Bools, Floats, Ints
from lsopt.plant.instance import Instance
from lsopt.rules.scope import Scope

Terms = NDArray[Any]
Domain = Literal["real", "integer", "binary"]


class Statement(Protocol):
    instance: Instance
    scope: Scope
    lot_limit: Floats
    # The parts of Problem 9's constraints that a rule may add to.
    ready: Terms  # by route: 1 if the lot may be made
    arrivals: Terms  # by product
    given_up: Terms  # by product: demand that is never delivered
    gains: Terms  # by product: whatever else enters the stock, less what leaves it
    load: Terms  # by machine

    def __getitem__(self, name: str) -> Terms:
        """A variable."""

    def variable(
        self,
        name: str,
        indices: str,
        where: Bools | None = None,
        domain: Domain = "real",
        upper: Floats | float = inf,
        price: Floats | float = 0,
    ) -> None:
        """It is never negative, and is held at 0 where its price is infinite."""

    def bound(self, name: str, lower: Floats | float = 0, upper: Floats | float = inf) -> None:
        """Narrow a variable's bounds."""

    def require(
        self,
        name: str,
        indices: str,
        left: Terms,
        sense: Literal["<=", "==", ">="],
        right: Floats | float,
        where: Bools | None = None,
        soft: bool = False,
    ) -> None:
        """A search may break a soft constraint, at a penalty, on its way to a feasible plan."""

    def total(self, group: Ints, groups: int, *parts: Terms) -> Terms:
        """Add up, for each period, the rows of each group."""

    def add(self, *parts: Terms) -> Terms:
        """As `+` would, but faster for many terms."""
