"""`lsopt benchmark`, with real processes."""

import argparse
import json
import shutil
from dataclasses import replace

import pytest

from lsopt.bench import runner
from lsopt.bench.cases import Case
from lsopt.bench.evaluation import measure_evaluation
from lsopt.bench.measurement import FAILED, SKIPPED, STOPPED, Job, load
from lsopt.bench.peers import PEERS, Peer
from lsopt.bench.runner import Runner
from lsopt.bench.suites import SUITES, Suite
from lsopt.cli import benchmark
from lsopt.errors import InputError
from lsopt.files.instances import write
from tests.brute_force import optimum_of_seed
from tests.random_instances import random_instance

SEED = 6  # a feasible instance


@pytest.fixture(autouse=True)
def without_waiting_for_the_compiler(monkeypatch):
    monkeypatch.setattr(runner, "is_cached", lambda group: True)


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write(random_instance(SEED), tmp_path / "my plant.dat")

    def command(*arguments):
        parser = argparse.ArgumentParser()
        benchmark.add_arguments(parser)
        assert benchmark.run(parser.parse_args(["--output=results", *arguments])) == 0
        return capsys.readouterr()

    return command


def test_compares_stores_and_skips_finished_jobs(command, tmp_path, monkeypatch):
    monkeypatch.setitem(PEERS, "scip", Peer("SCIP", "no_such_package", PEERS["scip"].solve))
    arguments = [str(tmp_path / "my plant.dat"), "--seeds=1", "--peers=glpk,scip", "--jobs=2"]
    first = command(*arguments)
    rows = {line.split()[2]: line for line in first.out.splitlines()[2:5]}
    assert f"{optimum_of_seed(SEED):.2f}" in rows["lsopt"]
    assert f"{optimum_of_seed(SEED):.2f}" in rows["GLPK"]
    assert "not installed" in rows["SCIP"]

    stored = [path.read_text() for path in (tmp_path / "results").iterdir()]
    assert len(stored) == 2 and not any(str(tmp_path) in text for text in stored)
    assert all(json.loads(text)["hardware"] and json.loads(text)["versions"] for text in stored)
    assert command(*arguments) == (first.out, "")
    assert command(*arguments, "--format=markdown").out.startswith("| instance | solver |")


def test_a_suite_takes_its_model_files_from_a_folder_and_shows_saved_results(command, tmp_path):
    (tmp_path / "files/models").mkdir(parents=True)
    (tmp_path / "files/models/fee.py").write_text("def extend(m): m.total_cost.expr += 1000")
    names = ("my plant.dat+fee", "multilsb/SET1_01", "pp08a")
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(SUITES, "mine", Suite(names, (20,), ("glpk",), (1,), is_brief=True))
        first = command("mine", "--data=files", "--only=fee,SET", "--jobs=2").out
        patch.setitem(SUITES, "mine", replace(SUITES["mine"], names=("my plant+fee", "pp08a")))
        saved = command("mine", "--saved")
    row = first.splitlines()[2]
    assert row.startswith("my plant+fee") and row.count(f"{optimum_of_seed(SEED) + 1000:.2f}") == 2
    assert "files lacks data/multilsb/SET1_01.dat" in first
    assert row in saved.out and "Not measured: pp08a." in saved.out and not saved.err


def test_scaling_prints_a_table_and_draws_a_plot(command, tmp_path):
    table = command("scaling", "my plant.dat", "--peers=glpk", "--jobs=2").out
    assert "s to 2%" in table and "GLPK" in table and "not reached" not in table
    assert (tmp_path / "results/scaling.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["pp08a", "no-such-plant"], "no such file"),
        (["--peers=xpress"], "not one of"),
        (["--seeds=1-3"], "whole numbers"),
        (["--tlim=0"], "above 0"),
        (["--tlim=nan"], "above 0"),
        (["multilsb"], "--data must name a folder with data/multilsb/SET1_01.dat"),
        (["models-30", "--data=."], "lacks models/warehouse.py"),
        (["short", "--only=nothing"], "matches none of"),
        (["short", "--saved"], "holds no result"),
        (["scaling", "--saved"], "takes no --saved"),
        (["--jobs=0"], "1 or more"),
        (["evaluation", "pp08a"], "takes no instance"),
        (["pp08a", "--output=my plant.dat"], "cannot write"),
    ],
)
def test_refuses_bad_arguments_before_any_job(command, tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        command(*arguments)
    assert not list(tmp_path.rglob("*.json"))


def test_gurobi_is_skipped_past_its_free_licence(tmp_path):
    pytest.importorskip("gurobipy")
    job = Job("tr24-30", "", "gurobi", None, 0.5)
    [run] = Runner(tmp_path, print).run_all([(job, Case("tr24-30"))])
    if run.state != SKIPPED and run.bound is not None:
        pytest.skip("Gurobi has a full licence here")
    assert run.note == "too large for its licence" and load(job, tmp_path) is None


@pytest.mark.parametrize(("ending", "state"), [("time.sleep(600)", STOPPED), ("1 / 0", FAILED)])
def test_a_job_that_hangs_or_crashes_keeps_its_plans(tmp_path, monkeypatch, ending, state):
    (tmp_path / "broken_worker.py").write_text(
        "import time\n"
        "from lsopt.bench import worker\n"
        "def broken(job, source, journal):\n"
        f"    journal.start_clock(); journal.write(cost=12.0); {ending}\n"
        "worker.run_lsopt, worker.OVERRUN_SECONDS = broken, 0.5\n"
        "main = worker.main\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(runner, "WORKER", "broken_worker")
    job = Job("pp08a", "", "lsopt", 1, 0.1)
    [run] = Runner(tmp_path, print).run_all([(job, Case("pp08a"))])
    assert (run.state, run.cost) == (state, 12)
    assert load(job, tmp_path) == (run if state == STOPPED else None)


@pytest.mark.skipif(shutil.which("glpsol") is None, reason="needs glpsol")
def test_both_ways_of_evaluation_give_the_same_costs(tmp_path):
    record = measure_evaluation(tmp_path, "pp08a", flips=6)
    assert record["agreeing"] == record["flips"] == 6 and record["feasible"] > 0
    assert measure_evaluation(tmp_path, "pp08a").items() >= record.items()
