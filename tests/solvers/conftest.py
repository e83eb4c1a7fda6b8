import pytest

from lsopt.solvers import PACKAGES, solver_class


@pytest.fixture(params=list(PACKAGES))
def solver_name(request):
    pytest.importorskip(PACKAGES[request.param])
    return request.param


@pytest.fixture
def load(solver_name):
    """Loads a program into each real solver in turn, and closes it after the test."""
    solvers = []

    def load(program):
        solvers.append(solver_class(solver_name)(program))
        return solvers[-1]

    yield load
    for solver in solvers:
        solver.close()
