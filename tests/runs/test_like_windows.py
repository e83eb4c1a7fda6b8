"""The command without GLPK symbols, POSIX signals or folder locks, and with files held open."""

import os
import signal
import time
from pathlib import Path

import pytest

import lsopt as api
from lsopt.records.record import read_record
from lsopt.runs.signals import Abandoned, abandoned_when
from tests.command_line import ENDLESS, QUICK, contents, finish, lsopt, start, wait_until


@pytest.fixture
def held(tmp_path, monkeypatch):
    folder = tmp_path / "held"
    folder.mkdir()
    monkeypatch.setenv("HELD_FILES", str(folder))
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent / "like_windows"), os.pathsep)
    return folder


def test_a_run_replays_and_is_not_touched_while_excel_holds_its_workbook(tmp_path, held):
    lsopt(tmp_path, *QUICK, "hydra.run.dir=run")
    assert api.verify("pp08a", tmp_path / "run/plan.xlsx").feasible
    assert "trace is the same" in lsopt(tmp_path, "replay", "run").stdout
    before = contents(tmp_path / "run")
    (held / "plan.xlsx").touch()
    refusal = lsopt(tmp_path, *QUICK, "seed=2", "hydra.run.dir=run", status=2).stderr
    assert f"{Path('run/plan.xlsx')} is open in another program" in refusal
    assert contents(tmp_path / "run") == before


@pytest.mark.skipif(os.name != "posix", reason="sends Ctrl-C")
def test_files_that_are_opened_during_a_run_go_under_other_names(tmp_path, held):
    run = tmp_path / "run"
    process = start(tmp_path, *ENDLESS, "hydra.run.dir=run")
    try:
        wait_until(lambda: (run / "result.json").exists() and read_record(run).objective, process)
        assert "another run" in lsopt(tmp_path, *QUICK, "hydra.run.dir=run", status=2).stderr
        (held / "plan.csv").touch()
        (held / "plan.xlsx").touch()
        seen = api.verify("tr6-30", run / "plan.csv").objective
        (tmp_path / "mine").write_text("a planner's edits")
        (tmp_path / "mine").rename(run / "plan.xlsx")
        process.send_signal(signal.SIGINT)
    finally:
        done = finish(process)
    assert done.returncode == 0 and "This run's is plan-2.xlsx" in done.stderr
    assert (run / "plan.xlsx").read_text() == "a planner's edits"
    best = read_record(run).objective
    assert api.verify("tr6-30", run / "plan-2.xlsx").objective == pytest.approx(best)
    assert seen == best or api.verify("tr6-30", run / "plan-2.csv").objective == best


@pytest.mark.parametrize("missing", [(), ("pthread_kill", "SIGALRM")])
def test_a_late_block_is_abandoned(missing, monkeypatch):
    for name in missing:
        monkeypatch.delattr(signal, name, raising=False)
    begun = []
    with pytest.raises(Abandoned), abandoned_when(lambda: bool(begun)):
        for _ in range(6000):
            begun.append(time.sleep(0.01))
    assert begun
