import os
import signal
import sys

import pytest

import lsopt as api
from lsopt.records.record import read_record
from tests.command_line import (
    ENDLESS,
    QUICK,
    children,
    finish,
    is_running,
    lsopt,
    result,
    start,
    wait_until,
)

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")
# Like a solver that holds the interpreter's lock and heeds no signal.
DEAF = "import ctypes\ndef extend(model):\n    open('deaf', 'w')\n    ctypes.PyDLL(None).sleep(999)"


@pytest.fixture
def searching(tmp_path):
    process = start(tmp_path, *ENDLESS, "hydra.run.dir=run", start_new_session=True)
    wait_until((tmp_path / "run/result.json").exists, process)
    wait_until(lambda: result(tmp_path / "run")["objective"], process)
    yield process
    process.kill()


def test_ctrl_c_leaves_a_complete_folder_that_replays(tmp_path, searching):
    second = lsopt(tmp_path, *QUICK, "hydra.run.dir=run", status=2)
    assert "another run" in second.stderr
    os.killpg(searching.pid, signal.SIGINT)
    done = finish(searching)
    assert done.returncode == 0 and "Traceback" not in done.stderr
    record = read_record(tmp_path / "run")
    assert record.state == "interrupted"
    assert record.trace[-1].best == record.objective
    assert api.verify("tr6-30", tmp_path / "run/plan.xlsx").feasible
    assert "trace is the same" in lsopt(tmp_path, "replay", "run").stdout


def test_kill_9_leaves_a_valid_plan_and_no_process(tmp_path, searching):
    [worker] = children(searching.pid)
    searching.kill()
    finish(searching)
    wait_until(lambda: not is_running(worker))
    assert api.verify("tr6-30", tmp_path / "run/plan.csv").feasible
    assert read_record(tmp_path / "run").state == "unfinished"


def test_a_crash_keeps_the_best_plan(tmp_path, searching):
    [worker] = children(searching.pid)
    os.kill(worker, signal.SIGSEGV)
    assert "crashed" in finish(searching).stderr
    record = read_record(tmp_path / "run")
    assert record.state == "failed"
    assert api.verify("tr6-30", tmp_path / "run/plan.csv").objective == record.objective


def test_tlim_ends_a_search_that_is_deaf(tmp_path):
    (tmp_path / "deaf.py").write_text(DEAF)
    lsopt(tmp_path, *QUICK, "model=deaf.py", "tlim=1", "hydra.run.dir=run", status=1)
    assert (result(tmp_path / "run")["state"], result(tmp_path / "run")["status"]) == (
        "finished",
        "no_plan",
    )


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_a_deaf_search_does_not_outlive_its_run(tmp_path, how):
    (tmp_path / "deaf.py").write_text(DEAF)
    process = start(tmp_path, *ENDLESS, "model=deaf.py")
    wait_until((tmp_path / "deaf").exists, process)
    [worker] = children(process.pid)
    process.send_signal(how)
    assert finish(process).returncode == (1 if how == signal.SIGTERM else -how)
    wait_until(lambda: not is_running(worker))


def test_a_run_stopped_before_its_first_plan_keeps_the_plan_that_it_started_from(tmp_path):
    (tmp_path / "deaf.py").write_text(DEAF)
    plan = "product,machine,period,setup,quantity\n"
    (tmp_path / "plan.csv").write_text(plan)
    process = start(tmp_path, *ENDLESS, "model=deaf.py", "start=plan.csv", "hydra.run.dir=.")
    wait_until((tmp_path / "deaf").exists, process)
    process.terminate()
    assert "left as it was" in finish(process).stdout
    assert (tmp_path / "plan.csv").read_text() == plan
