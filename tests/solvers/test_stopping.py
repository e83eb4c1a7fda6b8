"""Time limits, interruption and silence, on every solver. The MIPs here would run for hours."""

import signal
import threading
import time
from math import inf

import pytest
from pytest import approx

from lsopt.solvers.protocol import Limits, Outcome
from tests.solvers.programs import cost_of, knapsack, lp_optimum, market_split, random_program


@pytest.mark.parametrize("method", ["solve_lp", "solve_mip"])
@pytest.mark.parametrize("limits", [Limits(seconds=0), Limits(should_stop=lambda: True)])
def test_does_not_start_when_told_to_stop(load, limits, method):
    solver = load(market_split())
    assert getattr(solver, method)(limits).outcome is Outcome.INTERRUPTED
    assert solver.solve_lp(Limits()).outcome is Outcome.OPTIMAL


def test_should_stop_keeps_the_best_solution(load):
    program, seen = market_split(), []
    solver = load(program)
    limits = Limits(should_stop=lambda: bool(seen), on_solution=lambda x, _: seen.append(x))
    solution = solver.solve_mip(limits)
    assert solution.outcome is Outcome.INTERRUPTED
    assert solution.bound <= solution.objective <= cost_of(program, seen[-1]) + 1e-6
    assert cost_of(program, solver.values(), integral=True) == approx(solution.objective)


def test_a_shorter_time_limit_gives_a_prefix_of_the_solutions(load):
    def solutions(seconds, enough):
        seen = []
        limits = Limits(
            seconds,
            should_stop=lambda: len(seen) >= enough,
            on_solution=lambda values, bound: seen.append((values.tolist(), bound)),
        )
        assert load(market_split()).solve_mip(limits).outcome is Outcome.INTERRUPTED
        return seen

    short = solutions(0.2, enough=inf)
    long = solutions(60, enough=max(len(short), 1))
    assert long and long[: len(short)] == short


def test_earlier_solves_do_not_count_against_the_time_limit(load):
    program = market_split()
    solver = load(program)
    solver.solve_mip(Limits(seconds=0.4))
    assert solver.solve_lp(Limits(seconds=0.3)).objective == approx(lp_optimum(program), abs=1e-6)


@pytest.mark.parametrize("error", [LookupError, KeyboardInterrupt])
def test_an_exception_in_on_solution_comes_out(load, error):
    def refuse(values, bound):
        raise error

    solver = load(market_split())
    with pytest.raises(error):
        solver.solve_mip(Limits(on_solution=refuse))
    assert solver.solve_mip(Limits(nodes=5)).outcome is Outcome.NODE_LIMIT


@pytest.fixture
def ctrl_c_soon():
    """Presses Ctrl-C in a moment, and gives the list in which the caller's handler notes it."""
    caught = []
    previous = signal.signal(signal.SIGINT, lambda *_: caught.append(True))
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    timer.start()
    yield caught
    timer.join()
    signal.signal(signal.SIGINT, previous)


def test_ctrl_c_in_a_mip_reaches_the_callers_handler(load, ctrl_c_soon):
    limits = Limits(seconds=10, should_stop=lambda: bool(ctrl_c_soon))
    assert load(market_split()).solve_mip(limits).outcome is Outcome.INTERRUPTED
    assert ctrl_c_soon


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("delay", [0.02, 0.05, 0.08])
def test_ctrl_c_in_a_mip_comes_out_as_keyboard_interrupt(load, delay):
    solver = load(market_split())
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(delay, signal.raise_signal, [signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            solver.solve_mip(Limits(seconds=10))
    finally:
        timer.join()
        signal.signal(signal.SIGINT, previous)


def test_ctrl_c_in_an_lp_reaches_the_callers_handler(load, ctrl_c_soon):
    program, deadline = knapsack(0, items=300, constraints=90), time.monotonic() + 10
    while not ctrl_c_soon and time.monotonic() < deadline:
        assert load(program).solve_lp(Limits()).outcome is Outcome.OPTIMAL
    assert ctrl_c_soon


def test_prints_nothing_and_writes_no_file(load, capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for program in (random_program(0), market_split()):
        load(program).solve_lp(Limits())
        load(program).solve_mip(Limits(nodes=10))
    assert capfd.readouterr() == ("", "")
    assert not list(tmp_path.iterdir())
