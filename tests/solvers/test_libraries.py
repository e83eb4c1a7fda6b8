"""The traps of single libraries: licences, HiGHS's thread pool, and solves that will not stop."""

import os
import subprocess
import sys
from math import inf

import pytest
from pytest import approx

from lsopt.errors import SolverUnavailableError
from lsopt.solvers import PACKAGES, solver_class, watch
from lsopt.solvers.protocol import Limits, Outcome, Solution
from tests.solvers.programs import knapsack, knapsack_optimum, lp_optimum, make_program


def installed(name):
    pytest.importorskip(PACKAGES[name])
    return solver_class(name)


def run_python(code, **variables):
    variables = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)} | variables
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=variables, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize("method", ["solve_lp", "solve_mip"])
@pytest.mark.parametrize("name", ["gurobi", "cplex"])
def test_a_model_past_the_free_licence_blames_the_licence(name, method):
    program = make_program([1] * 2500, [(1, [1] * 2500, inf)], upper=1, integer=True)
    try:
        solution = getattr(installed(name)(program), method)(Limits())
    except SolverUnavailableError as error:
        assert "2500 variables" in str(error) and "licence" in str(error)
        assert "solver=glpk" in str(error)
    else:  # a full licence
        assert solution.objective == approx(1)


def test_a_missing_gurobi_licence_says_what_to_do(tmp_path):
    installed("gurobi")
    code = "from lsopt.solvers.gurobi import environment; environment()"
    run = run_python(code, GRB_LICENSE_FILE=str(tmp_path / "absent.lic"))
    assert "SolverUnavailableError: solver=gurobi has no usable licence" in run.stderr
    assert "GRB_LICENSE_FILE" in run.stderr and not run.stdout


def test_highs_works_before_and_after_the_users_own_threads():
    solver = installed("highs")(knapsack(0))
    import highspy

    def users_own_run():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 3)
        highs.minimize(highs.addVariable(lb=2))
        return highs.getObjectiveValue()

    highspy.Highs.resetGlobalScheduler(True)  # the peers' tests leave a pool of one thread
    try:
        assert users_own_run() == 2
        assert solver.solve_lp(Limits()).objective == approx(lp_optimum(knapsack(0)))
        assert users_own_run() == 2
        assert solver.solve_mip(Limits()).objective == approx(knapsack_optimum(knapsack(0)))
        assert users_own_run() == 2
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def test_highs_lp_time_does_not_add_up():
    program = knapsack(0, items=300, constraints=60)
    solver = installed("highs")(program)
    solver.solve_lp(Limits())
    highs, columns = solver._lp._highs, program.integer.nonzero()[0]
    while highs.getRunTime() < 0.6:
        for most in (0.6, 1):
            solver.set_bounds(columns, program.lower, most * program.upper)
            assert solver.solve_lp(Limits(seconds=0.5)).outcome is Outcome.OPTIMAL


@pytest.mark.parametrize("method", ["solve_lp", "solve_mip"])
def test_a_solver_is_usable_after_its_worker_was_abandoned(method, monkeypatch):
    program = knapsack(0, items=600, constraints=100)
    solver, answers = installed("highs")(program), iter([False])
    monkeypatch.setattr(watch, "GRACE_SECONDS", 0)
    limits = Limits(seconds=0.5, should_stop=lambda: next(answers, True))
    assert getattr(solver, method)(limits).outcome is Outcome.INTERRUPTED
    assert solver.solve_lp(Limits()).objective == approx(lp_optimum(program))
    solver.close()


def test_a_solve_that_ignores_interrupts_is_left_behind():
    released = watch.Semaphore(0)
    deaf = watch.Watch(Limits(seconds=0.01))
    ending = deaf.supervise(released.acquire, interrupt=lambda: None)
    released.release()
    assert ending == Solution(Outcome.INTERRUPTED) and deaf.abandoned


def test_python_exits_cleanly_while_an_abandoned_solve_runs():
    installed("highs")
    run = run_python(
        "import time\n"
        "from lsopt.solvers import highs, protocol\n"
        "from tests.solvers.programs import market_split\n"
        "class SlowExit:\n"
        "    def __del__(self, sleep=time.sleep): sleep(0.5)\n"
        "time.slow_exit = SlowExit()\n"
        "highs.HighsBinding.interrupt = lambda self: None\n"
        "stop = time.monotonic() + 0.2\n"
        "limits = protocol.Limits(should_stop=lambda: time.monotonic() > stop)\n"
        "print(highs.HighsSolver(market_split()).solve_mip(limits).outcome.name)\n"
        "raise SystemExit(7)\n"
    )
    assert (run.returncode, run.stdout, run.stderr) == (7, "INTERRUPTED\n", "")
