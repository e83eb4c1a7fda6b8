"""The solvers, each in its own file behind one protocol."""

from importlib import import_module

from lsopt.errors import SolverUnavailableError
from lsopt.solvers.protocol import Solver

PACKAGES = {"glpk": "swiglpk", "highs": "highspy", "gurobi": "gurobipy", "cplex": "cplex"}


def solver_class(name: str) -> type[Solver]:
    """Import a solver only when it is asked for, since most are optional."""
    try:
        import_module(PACKAGES[name])
    except ImportError as error:
        raise SolverUnavailableError(
            f"solver={name} needs the package {PACKAGES[name]} ({error}). "
            f"Install it with: pip install {PACKAGES[name]}"
        ) from None
    solver: type[Solver] = getattr(import_module(f"lsopt.solvers.{name}"), f"{name.title()}Solver")
    return solver
