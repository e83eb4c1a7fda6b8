"""The choices that define a run, checked before any work starts."""

import math
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

from lsopt.errors import InputError

ALGORITHMS = ("auto", "hybrid", "tabu", "rf", "rf-one-product", "mip")
SOLVERS = ("glpk", "highs", "gurobi", "cplex")
FORMULATIONS = ("tight", "paper")
CLOCKS = ("wall", "cpu")
AUTO_PARTS = (
    "annealing",
    "fix_and_optimize",
    "cuts",
    "packing",
    "adaptation",
    "guidance",
    "memory",
    "recombination",
)
_MOST_THREADS = 256


@dataclass(frozen=True)
class Settings:
    algo: str = "auto"
    solver: str = "glpk"
    formulation: str = "tight"
    model: str = "standard"  # a bundled name, "file.py" or "file.py:function"
    model_options: Mapping[str, Any] = field(default_factory=dict)
    tlim: float = 60
    clock: str = "wall"
    iterations: int | None = None
    gap: float = 0
    seed: int = 1
    destruction: tuple[float, float] = (0, 1)  # hybrid
    tenure: tuple[int, int | None] = (1, None)  # hybrid and tabu; None is |P| |M| |T|
    without: tuple[str, ...] = ()  # parts of auto to switch off
    freeze: int = 0  # in this many first periods, make what the start plan makes
    deliver_all: bool = False  # forbid demand that is never delivered
    threads: int = 1  # "all" is taken too, and becomes the number of cores

    def __post_init__(self) -> None:
        if str(self.threads) == "all":
            object.__setattr__(self, "threads", min(usable_cores(), _MOST_THREADS))
        _check_number("threads", self.threads, Integral, 1, _MOST_THREADS, " or all")
        _check_choice("algo", self.algo, ALGORITHMS)
        _check_choice("solver", self.solver, SOLVERS)
        _check_choice("formulation", self.formulation, FORMULATIONS)
        _check_choice("clock", self.clock, CLOCKS)
        for part in self.without:
            _check_choice("algo.without", part, AUTO_PARTS)
        _check_number("tlim", self.tlim, Real, 0)
        if self.tlim == 0:
            raise InputError("tlim must be above 0")
        _check_number("gap", self.gap, Real, 0, 1)
        _check_number("seed", self.seed, Integral, -math.inf)
        _check_number("freeze", self.freeze, Integral, 0)
        if not isinstance(self.deliver_all, bool):
            raise InputError(f"deliver_all must be true or false, not {self.deliver_all!r}")
        if self.iterations is not None:
            _check_number("iterations", self.iterations, Integral, 0)
        for name in ("destruction", "tenure"):
            pair = getattr(self, name)
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise InputError(f"{name} must be a pair (min, max), not {pair!r}")
        _check_number("algo.destruction.min", self.destruction[0], Real, 0, 1)
        _check_number("algo.destruction.max", self.destruction[1], Real, self.destruction[0], 1)
        _check_number("algo.tenure.min", self.tenure[0], Integral, 0)
        if self.tenure[1] is not None:
            _check_number("algo.tenure.max", self.tenure[1], Integral, self.tenure[0])


def usable_cores() -> int:
    """Those that this process may run on, as under Slurm or `taskset`."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _check_choice(key: str, value: object, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f"{key} must be one of {', '.join(choices)}, not {value!r}")


def _check_number(
    key: str, value: Any, kind: type, low: float, high: float = math.inf, or_else: str = ""
) -> None:
    if isinstance(value, kind) and not isinstance(value, bool) and low <= value <= high:  # type: ignore[operator]
        return
    wanted = "a whole number" if kind is Integral else "a number"
    if high < math.inf:
        wanted += f" from {low} to {high}"
    elif low > -math.inf:
        wanted += f" of {low} or more"
    raise InputError(f"{key} must be {wanted}{or_else}, not {value!r}")
