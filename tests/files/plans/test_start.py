"""Last week's plan against this week's data."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

import lsopt
from lsopt import InputError, Lot, Plan
from lsopt.files.plans.csv_file import write_plan_csv
from lsopt.files.plans.start_reader import read_start
from lsopt.plant.result import Result
from lsopt.plant.steps import step_name
from lsopt.report.workbook import write_plan_workbook
from tests.weeks import made, workshop

LOTS = [
    Lot("Chair", "Lathe", 1, 1, 20),
    Lot("Chair", "Lathe", 2, 1, 30),
    Lot("Desk", "Saw", 2, 1, 35),
    Lot("Stool", "Saw", 3, 1, 12.5),
    Lot("Chair", "Saw", 4, 1, 40),
]
LABELS = {
    "weeks": "2027-W{:02}".format,
    "dates": lambda week: str(date(2027, 1, 4) + timedelta(weeks=week)),
    "week numbers": lambda week: str(week + 1),
    "no labels at first": str,
    "words": lambda week: f"batch {'zyxwvut'[week]}",
}


def save_run(folder, instance, lots=LOTS):
    plan = Plan.from_lots(instance, lots)
    write_plan_csv(instance, plan, folder / "plan.csv")
    result = Result(plan, lsopt.verify(instance, plan).costs)
    write_plan_workbook(instance, result, folder / "plan.xlsx")
    (folder / "result.json").write_text("{}")
    return plan


@pytest.mark.parametrize("source", ["plan.csv", "plan.xlsx", "."])
@pytest.mark.parametrize("label", LABELS.values(), ids=LABELS)
def test_lots_keep_their_labels_and_the_past_is_named(tmp_path, label, source):
    old, new = workshop(0, label), workshop(1, label)
    plan = save_run(tmp_path, old)
    start, [note] = read_start(new, tmp_path / source)
    assert made(new, start) == {k: q for k, q in made(old, plan).items() if k[2] != label(1)}
    assert "1 lot left out" in note and repr(label(1)) in note
    assert "past" in note or (label is LABELS["words"] and source == "plan.xlsx")
    assert read_start(old, tmp_path / source) == (plan, [])


def test_what_is_gone_is_named_while_verify_stays_strict(tmp_path):
    save_run(tmp_path, workshop())
    new = workshop(products=("Chair", "Desk"), machines=("Saw",))
    start, notes = read_start(new, tmp_path)
    assert list(start) == [LOTS[2], LOTS[4]]
    assert "machines that are gone: 'Lathe' (2 lots" in notes[0]
    assert "products that are gone: 'Stool' (1 lot" in notes[1]
    for instance in (new, workshop(1)):
        with pytest.raises(InputError):
            lsopt.verify(instance, tmp_path / "plan.csv")


def test_a_plan_that_is_wholly_past_is_not_moved_into_the_present(tmp_path):
    save_run(tmp_path, workshop(), LOTS[:1])
    start, [note] = read_start(workshop(1), tmp_path)
    assert not len(start) and "past" in note


@pytest.mark.parametrize("label", LABELS.values(), ids=LABELS)
def test_a_plan_in_python_knows_its_labels(label):
    start, [note] = read_start(workshop(1, label), Plan.from_lots(workshop(0, label), LOTS))
    assert list(start) == [lot._replace(period=lot.period - 1) for lot in LOTS[1:]]
    assert "past" in note


def test_lost_sales_move_with_the_plan_and_are_not_counted_as_lots(tmp_path):
    old, lost = workshop(), np.arange(12.0).reshape(3, 4)
    write_plan_csv(old, replace(Plan.from_lots(old, LOTS), lost=lost), tmp_path / "plan.csv")
    start, [note] = read_start(workshop(1), tmp_path)
    assert start.lost.tolist() == [[*row[1:], 0] for row in lost.tolist()] and "1 lot" in note


def test_two_steps_on_one_machine_stay_apart(tmp_path):
    names = {"products": ("Chair", step_name("Chair", "10", "20"), "Stool")}
    old, new = (replace(workshop(first), **names) for first in (0, 1))
    plan = Plan.from_lots(old, [Lot(name, "Saw", 2, 1, 9) for name in old.products[:2]])
    write_plan_csv(old, plan, tmp_path / "plan.csv")
    for source in (plan, tmp_path):
        assert made(new, read_start(new, source)[0]) == made(old, plan)


def test_lots_may_give_labels_and_bare_numbers_count_from_the_first_period():
    new = workshop(1)
    labelled = [lot._replace(period=f"2027-W{lot.period:02}") for lot in LOTS]
    assert [lot.period for lot in read_start(new, labelled)[0]] == [1, 1, 2, 3]
    start, notes = read_start(new, [*LOTS, Lot("Desk", "Saw", 5, 1, 1)])
    assert list(start) == LOTS
    assert "period 1 is taken as 2027-W02" in notes[0] and "outside this horizon" in notes[1]


def test_a_row_added_without_a_label_moves_with_the_others(tmp_path):
    save_run(tmp_path, workshop(), LOTS[:3])
    with (tmp_path / "plan.csv").open("a") as file:
        file.write("Stool,Saw,2,1,7,\nStool,Saw,4,1,8,\n,,,,100,\n")
    assert list(read_start(workshop(1), tmp_path)[0])[2:] == [
        Lot("Stool", "Saw", 1, 1, 7),
        Lot("Stool", "Saw", 3, 1, 8),
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Stool,Lathe,3,1,7,2027-W02", "line 7: period 3 is not '2027-W02'"),
        ("Stool,Lathe,3,1,many,2027-W03", "line 7.*many"),
        ("Stool,Saw,3,1,7,2027-W03", "line 7.*also in row 5"),
        (",Saw,3,1,7,2027-W03", "line 7: the product is missing"),
    ],
)
def test_a_mistake_is_still_refused_with_its_line(tmp_path, row, message):
    save_run(tmp_path, workshop())
    with (tmp_path / "plan.csv").open("a") as file:
        file.write(row + "\n")
    with pytest.raises(InputError, match=message):
        read_start(workshop(1), tmp_path)


def test_another_plants_plan_and_a_folder_without_a_plan_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"no plan\.csv"):
        read_start(workshop(), tmp_path)
    with pytest.raises(InputError, match="no lot is of this plant"):
        read_start(replace(workshop(), products=("A", "B", "C")), LOTS)
