"""What annealing asks of the linear program that costs its moves, and of the prices behind it."""

from typing import Protocol

from lsopt.arrays import Bools, Floats
from lsopt.plant.plan import Plan


class NumericalTrouble(Exception):
    """The engine's simplex method did not reach an optimum. It can be loaded again."""


class Engine(Protocol):
    """It may break some limits at a price. `prices` and `overload` have an entry for each."""

    def load(self, setups: Bools, prices: Floats, amounts: Floats | None = None) -> None: ...

    def anneal(self, patterns: Bools, temperature: float, effort: int) -> None: ...

    @property
    def setups(self) -> Bools:
        """By route and period: where there may be a lot, with a paid or a carried setup."""

    @property
    def amounts(self) -> Floats | None:
        """The other choices that a linear program cannot make, such as whole batches."""

    def amounts_of(self, plan: Plan) -> Floats | None: ...

    @property
    def overload(self) -> Floats: ...

    @property
    def excess(self) -> float:
        """0 if no rule is broken."""

    @property
    def cost(self) -> float:
        """Penalties included."""

    @property
    def effort(self) -> int: ...

    def choices(self, setups: Bools) -> int:
        """How many decisions these lots amount to; at least 1."""

    def plan(self) -> Plan: ...


class Guide(Protocol):
    """What pricing has learned."""

    @property
    def prices(self) -> Floats: ...

    @property
    def price_scale(self) -> Floats | float:
        """The price at which a limit begins to change the plan."""

    @property
    def cost_scale(self) -> float:
        """What a typical decision to set up, or not, is worth."""

    @property
    def patterns(self) -> Bools:
        """[pattern, route, period]: each product's best setups at prices like these."""

    @property
    def amounts(self) -> Floats | None:
        """An engine's `amounts` for the first pattern."""

    def try_to_prove_infeasible(self) -> None: ...
