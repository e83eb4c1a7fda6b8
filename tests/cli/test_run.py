import csv
import os
import shutil
import struct
import subprocess
import sys

import pytest

import lsopt as api
from lsopt.files.bundled import bundled_path
from tests.command_line import DEAR_SETUPS, QUICK, contents, finish, lsopt, result, start


def test_a_run_writes_the_contracts_folder_and_the_plan_of_the_python_interface(tmp_path):
    done = lsopt(tmp_path, *QUICK, "seed=3", "clock=cpu")
    [run] = (tmp_path / "outputs").iterdir()
    names = {".hydra", "result.json", "plan.csv", "trace.csv", "plan.xlsx", "report.html"}
    assert {path.name for path in run.iterdir()} == names
    expected = api.solve("pp08a", algo="hybrid", formulation="paper", iterations=2, seed=3)
    stored = result(run)
    assert (
        stored["objective"] == expected.objective == api.verify("pp08a", run / "plan.csv").objective
    )
    assert (stored["format_version"], stored["status"], stored["seed"]) == (1, "feasible", 3)
    assert stored["gap"] == pytest.approx(1 - stored["bound"] / stored["objective"])
    header, *rows = csv.reader((run / "trace.csv").read_text().splitlines())
    assert header[:5] == ["iteration", "seconds", "current", "best", "move"]
    assert [row[0] for row in rows] == ["0", "1", "2"]
    assert run.name in done.stdout
    assert "\r" not in done.stderr


def test_a_record_names_no_folder_and_replays_after_a_move_without_the_originals(tmp_path):
    home = tmp_path / "secret user"
    home.mkdir()
    instance, model, run = home / "usine, été [1].dat", home / "mine.py", home / "run (${x"
    shutil.copy(bundled_path("pp08a"), instance)
    model.write_text(DEAR_SETUPS)
    lots = api.solve("pp08a", algo="rf", formulation="paper").plan
    rows = [",".join(map(str, row)) for row in (api.Lot._fields, *lots)]
    (home / "first.csv").write_text("\n".join(rows))
    paths = (f"instance={instance}", f"model={model}", f"start={home / 'first.csv'}")
    lsopt(home, *QUICK, *paths, "model.options.surcharge=7", f"hydra.run.dir={run}")
    for file, content in contents(run).items():
        assert b"secret" not in content and os.fsencode(sys.prefix) not in content, file

    judge = ("verify", "pp08a", run / "plan.csv", "--model", model, "--option", "surcharge=7")
    plain = api.verify("pp08a", run / "plan.csv").objective
    setups = len((run / "plan.csv").read_text().splitlines()) - 1
    assert result(run)["objective"] == pytest.approx(plain + 7 * setups)
    assert f"Cost {plain + 7 * setups:.10g}" in lsopt(home, *judge).stdout

    moved = run.rename(tmp_path / "moved")
    shutil.rmtree(home)
    before = contents(moved)
    told = lsopt(tmp_path, "replay", "moved").stdout
    assert "plan is the same" in told and "trace is the same" in told and "changed" not in told
    assert contents(moved) == before


def test_reusing_a_folder_keeps_what_is_needed_and_nothing_stale(tmp_path):
    run, here = tmp_path / "run", "hydra.run.dir=run"
    lsopt(tmp_path, *QUICK, here)
    (run / "notes.txt").write_text("mine")
    first, plan = contents(run), (run / "plan.csv").read_text()

    lsopt(tmp_path, *QUICK, here, "instance=missing.dat", status=2)
    assert contents(run) == first

    lsopt(tmp_path, *QUICK, here, "start=run/plan.csv", "output.xlsx=false", "output.html=false")
    assert result(run)["objective"] <= api.verify("pp08a", run / "lsopt-inputs/start.csv").objective
    assert (run / "lsopt-inputs/start.csv").read_text() == plan
    assert not (run / "plan.xlsx").exists() and not (run / "report.html").exists()

    (tmp_path / "short.dat").write_text(
        "param T := 1; set PRODUCTS := a; set MACHINES := m; "
        "param capacity := m 1 1; param demand := a 1 5;"
    )
    done = lsopt(tmp_path, "instance=short.dat", here, "output.html=false", status=1)
    assert (result(run)["status"], result(run)["objective"]) == ("infeasible", None)
    assert result(run)["reasons"][0] in done.stdout
    left = {str(file.relative_to(run)) for file in contents(run) if ".hydra" not in file.parts}
    assert left == {"result.json", "trace.csv", "notes.txt", "lsopt-inputs/short.dat"}


@pytest.mark.parametrize(
    ("argument", "cause"),
    [
        ("instance=missing.dat", "no such file"),
        ("seed=1,2", "add -m"),
        ("hydra.run.dir=file/run", "cannot write the folder file/run"),
        ("model=file.py", "line 1"),
    ],
)
def test_bad_input_gives_status_2_and_leaves_no_folder(tmp_path, argument, cause):
    (tmp_path / "file").touch()
    (tmp_path / "file.py").write_text("1 / 0")
    done = lsopt(tmp_path, *QUICK, argument, status=2)
    assert cause in done.stderr.splitlines()[-1]
    assert {path.name for path in tmp_path.iterdir()} == {"file", "file.py"}


def test_a_closed_pipe_does_not_cost_the_run(tmp_path):
    process = start(tmp_path, *QUICK, "hydra.run.dir=run")
    process.stdout.close()
    process.stderr.close()
    assert process.wait() == 0
    assert result(tmp_path / "run")["state"] == "finished"


@pytest.mark.skipif(sys.platform != "linux", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(tmp_path):
    import fcntl
    import termios

    master, terminal = os.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    command = [sys.executable, "-m", "lsopt", *QUICK]
    assert finish(subprocess.Popen(command, cwd=tmp_path, stderr=terminal)).returncode == 0
    assert b"%|" in os.read(master, 65536)
    os.close(master)
    os.close(terminal)
