import json
import shutil

import pytest

from lsopt.errors import InputError
from lsopt.files.bundled import bundled_path
from lsopt.records.record import read_record
from lsopt.runs.replay import replay
from tests.command_line import QUICK, lsopt, result


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    shutil.copy(bundled_path("pp08a"), folder / "own.dat")
    lsopt(folder, *QUICK, "instance=own.dat", "hydra.run.dir=run")
    return folder / "run"


@pytest.fixture
def run(original, tmp_path):
    return shutil.copytree(original, tmp_path / "run")


def edit(run, **changes):
    (run / "result.json").write_text(json.dumps(result(run) | changes))


def test_a_run_that_tlim_stopped_replays(tmp_path):
    lsopt(tmp_path, *QUICK, "iterations=null", "tlim=3", "clock=cpu", "hydra.run.dir=run")
    again = replay(read_record(tmp_path / "run"))
    assert (again.same_plan, again.first_different_step, again.changes) == (True, None, [])


def test_changed_data_is_named(run):
    shutil.copy(bundled_path("tr6-15"), run / "lsopt-inputs/own.dat")
    told = lsopt(run, "replay", ".", status=1).stdout
    assert "The data has changed" in told and "plan differs" in told
    assert "solver" not in told


def test_changed_software_is_named_even_if_the_plan_is_the_same(run):
    edit(run, versions=result(run)["versions"] | {"lsopt": "0.0.1", "solver": "swiglpk 4.8"})
    again = replay(read_record(run))
    assert again.same_plan
    assert [change.split(" has ")[0] for change in again.changes] == ["lsopt", "The solver"]


def test_an_edited_plan_and_trace_differ(run):
    for name in ("plan.csv", "trace.csv"):
        (run / name).write_text("".join((run / name).read_text().splitlines(True)[:-1]))
    again = replay(read_record(run))
    assert (again.same_plan, again.first_different_step) == (False, 2)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"inputs": {"files": {"model": "../other.py"}}}, "outside the record"),
        ({"inputs": {"files": {"instance": "lsopt-inputs/gone.dat"}}}, "missing"),
        ({"settings": {"model": "../other.py"}}, "not among the record's files"),
        ({"work": {"checkpoints": "many"}}, "damaged"),
        ({"format_version": 2}, "newer lsopt"),
        ({"objective": "low"}, "objective"),
    ],
)
def test_a_damaged_record_is_refused(run, changes, cause):
    edit(run, **changes)
    with pytest.raises(InputError, match=cause):
        replay(read_record(run))
