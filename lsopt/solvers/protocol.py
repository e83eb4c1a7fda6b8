"""What the search asks of a solver: keep one program in memory and solve it again, warm."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from math import inf
from typing import Protocol

from scipy.sparse import csr_array

from lsopt.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Program:
    """Minimise cost·x + offset within the column and row bounds, which may be infinite."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    offset: float = 0.0


class Outcome(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()  # proven; with a cutoff, nothing costs less than the cutoff
    UNBOUNDED = auto()
    NODE_LIMIT = auto()
    INTERRUPTED = auto()  # by the time limit or by `should_stop`
    FAILED = auto()  # numerical trouble: nothing is known


@dataclass(frozen=True)
class Solution:
    """Costs include the offset. A MIP that stops early still reports its best solution."""

    outcome: Outcome
    objective: float = inf  # inf when there is no solution
    bound: float = -inf  # proven, and never above the cutoff
    nodes: int = 0

    @property
    def found(self) -> bool:
        return self.objective < inf


@dataclass(frozen=True)
class Limits:
    """When to stop. Only `seconds` and `should_stop` may make two equal calls end differently."""

    seconds: float = inf  # of wall time
    should_stop: Callable[[], bool] = lambda: False  # cheap; asked often, from any thread
    nodes: int | None = None
    cutoff: float = inf  # only solutions that cost less are wanted
    gap: float = 0.0  # relative; reaching it counts as OPTIMAL
    # Gets the values and the proven bound at each better solution. If it raises, the solver
    # stops and the exception comes out of `solve_mip`.
    on_solution: Callable[[Floats, float], None] | None = None


class Solver(Protocol):
    """In-process, silent, on one thread. The same calls always give the same answers."""

    def __init__(self, program: Program) -> None: ...

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None: ...

    def set_integer(self, columns: Ints, integer: bool) -> None: ...

    def add_rows(self, matrix: csr_array, lower: Floats, upper: Floats) -> None: ...

    def remove_rows(self, rows: Ints) -> None:
        """Later rows move up. Removing slack rows keeps the solver warm."""

    def solve_lp(self, limits: Limits) -> Solution:
        """Solve with integrality ignored, from the last basis. Only time limits apply."""

    def solve_mip(self, limits: Limits) -> Solution:
        """Solve with integrality. The program may have no integer column."""

    def values(self) -> Floats:
        """The columns of the last solution found. Ask before changing the program."""

    def duals(self) -> Floats:
        """By row, after an optimal LP: reduced costs are cost - matrix.T @ duals."""

    def close(self) -> None:
        """Free the solver's memory."""
