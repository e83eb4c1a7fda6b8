"""What a run returns, and the updates that build it up while the search goes on."""

from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple

from lsopt.arrays import Floats
from lsopt.plant.plan import Plan

PROVEN_GAP = 1e-6


class Status(str, Enum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    NO_PLAN = "no_plan"

    def __str__(self) -> str:
        return self.value


class Step(NamedTuple):
    """One row of the trace. Iteration 0 is construction; a cost is None with no feasible plan."""

    iteration: int
    seconds: float
    current: float | None
    best: float | None
    move: str
    bound: float | None


class Turn(NamedTuple):
    """One thread's turn to share its news."""

    lane: int
    timeouts: tuple[int, ...]  # of that thread, since its last turn

    def __str__(self) -> str:
        return ":".join(map(str, (self.lane, *self.timeouts)))

    @classmethod
    def parse(cls, text: str) -> "Turn":
        lane, *timeouts = map(int, text.split(":"))
        return cls(lane, tuple(timeouts))


@dataclass(frozen=True)
class Work:
    """How far a search got, in counted checkpoints: all that a replay needs to stop as it did."""

    checkpoints: int = 0
    timeouts: tuple[int, ...] = ()  # the checkpoints at which time had run out
    turns: tuple[Turn, ...] = ()  # given to a replay; a search reports them one by one


@dataclass(frozen=True)
class Update:
    """One piece of news from a search. A field that is None or empty has not changed."""

    work: Work
    step: Step | None = None
    plan: Plan | None = None  # a verified plan, better than the last
    costs: dict[str, float] | None = None  # of that plan
    bound: float | None = None
    counters: dict[str, int] | None = None
    infeasible: bool = False
    reasons: tuple[str, ...] = ()
    note: str = ""  # a line for the log
    capacity_prices: Floats | None = None  # of the last plan, once the search has ended
    turn: Turn | None = None


@dataclass(repr=False)
class Result:
    """The best verified plan and the best proven bound. What is unknown is None."""

    plan: Plan | None = None
    costs: dict[str, float] | None = None
    bound: float | None = None
    reasons: tuple[str, ...] = ()  # why there is no plan, in a planner's terms
    counters: dict[str, int] = field(default_factory=dict)
    trace: list[Step] = field(default_factory=list)
    seconds: float = 0.0
    work: Work = field(default_factory=Work)
    _infeasible: bool = False
    capacity_prices: Floats | None = field(default=None, compare=False)  # by machine and period
    _turns: list[Turn] = field(default_factory=list)

    @property
    def objective(self) -> float | None:
        return None if self.costs is None else sum(self.costs.values())

    @property
    def gap(self) -> float | None:
        objective = self.objective
        if objective is None or self.bound is None:
            return None
        excess = objective - self.bound
        return 0.0 if excess <= 1e-9 else excess / max(abs(objective), 1e-9)

    @property
    def status(self) -> Status:
        if self.plan is None:
            return Status.INFEASIBLE if self._infeasible else Status.NO_PLAN
        return (
            Status.OPTIMAL if self.gap is not None and self.gap <= PROVEN_GAP else Status.FEASIBLE
        )

    @property
    def iterations(self) -> int:
        return self.trace[-1].iteration if self.trace else 0

    def __repr__(self) -> str:
        return f"<Result: {self.status}, objective {self.objective}, bound {self.bound}>"


def whole_work(result: Result) -> Work:
    return replace(result.work, turns=tuple(result._turns))


def apply_update(result: Result, update: Update) -> None:
    """Applied in order to an empty Result, a search's updates give that search's result."""
    result.work = update.work
    if update.step is not None:
        result.trace.append(update.step)
    if update.plan is not None:
        result.plan, result.costs = update.plan, update.costs
    if update.bound is not None:
        result.bound = update.bound
    if update.counters is not None:
        result.counters = update.counters
    if update.infeasible:
        result._infeasible, result.bound = True, None
    if update.capacity_prices is not None:
        result.capacity_prices = update.capacity_prices
    if update.turn is not None:
        result._turns.append(update.turn)
    result.reasons += update.reasons
