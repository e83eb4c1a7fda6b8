"""Several threads: the same promises as one."""

import os
import signal
import sys
import threading
import time
from math import inf

import pytest

import lsopt
from lsopt.errors import InputError
from lsopt.plant.result import whole_work
from lsopt.records.record import read_record
from lsopt.runs.replay import replay
from lsopt.search.annealing.annealer import Annealer
from lsopt.search.budget import Budget
from lsopt.search.run import run_search
from lsopt.settings import Settings, usable_cores
from tests import command_line
from tests.test_exactness import check_proof

CASES = [
    ("plant-12-6-12-1", "glpk"),
    ("plant-12-6-12-1", "highs"),
    ("factory-30-5-12-1", "glpk"),
    ("plant-150-6-20-1", "glpk"),
]


def course(result):
    return [step._replace(seconds=0) for step in result.trace], list(result.plan), result.bound


def lanes_alive():
    return [thread for thread in threading.enumerate() if thread.name == "lsopt-lane"]


@pytest.mark.parametrize(("name", "solver"), CASES)
def test_the_same_seed_threads_and_iterations_give_the_same_run(name, solver):
    pytest.importorskip("highspy" if solver == "highs" else "swiglpk")
    first, second = (lsopt.solve(name, threads=3, iterations=7, solver=solver) for _ in range(2))
    assert course(first) == course(second)
    assert {turn.lane for turn in whole_work(first).turns} == {0, 1, 2}


@pytest.mark.parametrize(("name", "solver"), CASES)
def test_a_run_that_the_clock_ended_replays(name, solver):
    pytest.importorskip("highspy" if solver == "highs" else "swiglpk")
    instance, settings = lsopt.read(name), Settings(threads=2, tlim=2.5, solver=solver)
    first = run_search(instance, settings, Budget(settings.tlim))
    second = run_search(instance, settings, Budget(inf, replay=whole_work(first)))
    assert course(first) == course(second) and not lanes_alive()


@pytest.mark.parametrize("seed", range(20))
def test_threads_prove_the_optimum_of_brute_force(seed):
    check_proof(seed, threads=2, iterations=200)


@pytest.mark.skipif(sys.platform != "linux", reason="sets the affinity")
def test_a_signal_keeps_the_plan_and_the_record_replays_on_one_core(tmp_path):
    keys = ("instance=plant-12-6-12-1", "threads=3", "tlim=600", "output.xlsx=false")
    process = command_line.start(tmp_path, *keys, "output.html=false", "hydra.run.dir=run")
    trace = tmp_path / "run/trace.csv"
    command_line.wait_until(lambda: trace.exists() and trace.read_text().count("\n") > 8, process)
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in command_line.finish(process).stderr
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        again = replay(read_record(tmp_path / "run"))
    finally:
        os.sched_setaffinity(0, cores)
    assert (again.same_plan, again.first_different_step) == (True, None)


@pytest.mark.parametrize("on_main", [False, True])
def test_an_error_on_any_thread_ends_them_all(monkeypatch, on_main):
    work = Annealer.work

    def failing(self):
        if (threading.current_thread() is threading.main_thread()) == on_main:
            time.sleep(0.1)
            raise KeyboardInterrupt if on_main else MemoryError
        return work(self)

    monkeypatch.setattr(Annealer, "work", failing)
    with pytest.raises(KeyboardInterrupt if on_main else MemoryError):
        lsopt.solve("plant-12-6-12-1", threads=2, iterations=10**6, tlim=600)
    assert not lanes_alive()


def test_all_becomes_a_number_and_anything_else_is_refused():
    assert Settings(threads="all").threads == usable_cores()
    for bad in (0, 1.5, "many", True):
        with pytest.raises(InputError, match="threads must be a whole number from 1 to 256 or all"):
            Settings(threads=bad)


def test_an_algorithm_that_uses_one_thread_says_so():
    updates, settings = [], Settings(algo="rf", threads=2)
    run_search(lsopt.read("plant-3-2-4-1"), settings, Budget(inf), None, updates.append)
    assert any("runs on one thread" in update.note for update in updates)
