from dataclasses import replace
from pathlib import Path

import pytest

import lsopt
from lsopt.errors import InputError
from lsopt.plant.result import Step
from lsopt.records.folder import RunFolder
from lsopt.records.job import Job
from lsopt.records.record import Record
from lsopt.rules.catalogue import blank_instance
from lsopt.settings import Settings

LOT = lsopt.Lot("Crème", "Four", 1, True, 2.0)


@pytest.fixture
def job(tmp_path):
    return Job("pp08a", Settings(), tmp_path / "run")


@pytest.fixture
def instance():
    instance = blank_instance(("Crème",), ("Four",), ("1",))
    instance.capacity[:] = 10
    return instance


def plan_of(instance, quantity):
    return lsopt.Plan.from_lots(instance, [LOT._replace(quantity=quantity)])


@pytest.mark.parametrize(("excel", "mark"), [(False, b""), (True, b"\xef\xbb\xbf")])
def test_only_the_excel_form_of_the_plan_has_a_byte_order_mark(job, instance, excel, mark):
    folder = RunFolder(replace(job, excel_csv=excel))
    folder.save_plan(instance, plan_of(instance, 2.0))
    text = "product,machine,period,setup,quantity\nCrème,Four,1,1,2.0\n"
    assert (folder.path / "plan.csv").read_bytes() == mark + text.encode()
    assert lsopt.verify(instance, folder.path / "plan.csv") == lsopt.verify(instance, [LOT])


def test_a_run_without_a_plan_takes_away_every_file_of_the_former_plan(job):
    folder = RunFolder(job)
    with folder.claimed():
        for name in ("plan.csv", "plan.variables.csv", "plan.lost_sales.csv", "plan.mine.csv"):
            (folder.path / name).touch()
        folder.open(keep_plan=False)
    assert [file.name for file in folder.path.glob("plan*")] == ["plan.mine.csv"]


def test_held_files_catch_up_when_released_or_get_another_name(job, instance, monkeypatch):
    folder, held = RunFolder(job), set()
    monkeypatch.setattr("lsopt.records.folder.is_held", lambda path: path.name in held)
    trace = [Step(n, 0.0, 1.0, 1.0, "move", None) for n in range(3)]
    with folder.claimed():
        folder.open(keep_plan=False)
        for steps, now_held in enumerate([(), ("plan.csv", "trace.csv"), ("plan.csv",)], start=1):
            held = set(now_held)
            if steps == 3:
                folder.end()
            folder.save_plan(instance, plan_of(instance, float(steps)))
            folder.save_trace(trace[:steps])
    assert Record(folder.path).trace == trace
    assert (folder.path / "plan.csv").read_text("utf-8").endswith(",1.0\n")
    assert (folder.path / "plan-2.csv").read_text("utf-8").endswith(",3.0\n")
    assert len(folder.warnings) == 1 and "plan-2.csv" in folder.warnings[0]


def test_an_instance_is_not_written_over_under_another_name_of_its_file(tmp_path):
    (tmp_path / "Plan.xlsx").touch()
    if not (tmp_path / "plan.xlsx").exists():  # as where names ignore case
        (tmp_path / "plan.xlsx").hardlink_to(tmp_path / "Plan.xlsx")
    folder = RunFolder(Job("Plan.xlsx", Settings(), Path(), home=tmp_path))
    with pytest.raises(InputError, match="write over its instance"), folder.claimed():
        pass
