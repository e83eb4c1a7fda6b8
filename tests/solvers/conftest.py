import pytest

from lsopt.solvers import PACKAGES, solver_class


@pytest.fixture(params=[*PACKAGES, "glpk without ctypes"])
def solver_name(request, monkeypatch):
    if request.param not in PACKAGES:
        monkeypatch.setattr("lsopt.solvers.glpk_native.native", None)
        return "glpk"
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
