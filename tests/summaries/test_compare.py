"""`lsopt compare`, on plans that are small enough to work out by hand."""

import argparse
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import lsopt
from lsopt import InputError, Lot, Plan
from lsopt.cli import compare as command
from lsopt.files.instances import write
from lsopt.files.plans.csv_file import write_plan_csv
from lsopt.plant.steps import step_name
from lsopt.summaries.compare.findings import compare
from lsopt.summaries.compare.saved import open_run
from tests.weeks import workshop

FORMAT_1 = Path(__file__).parents[1] / "records/format1"
CHAIRS = {"products": ("Chair",), "setup_cost": 10}  # 20, 30, 0, 40 and 25 are ordered


def saved(folder, instance, lots, **fields):
    plan = Plan.from_lots(instance, [Lot(instance.products[0], m, t, 1, q) for m, t, q in lots])
    verdict = lsopt.verify(instance, plan)
    write(instance, folder / "data.dat")
    write_plan_csv(instance, plan, folder / "plan.csv")
    record = {
        "format_version": 1,
        "status": "feasible",
        "objective": verdict.objective,
        "costs": verdict.costs,
        "inputs": {"files": {"instance": "data.dat"}},
    }
    (folder / "result.json").write_text(json.dumps(record | fields))
    return folder


def topics(a, b):
    findings = compare(open_run(a, "A"), open_run(b, "B"))
    return findings.notes, {topic.title: topic.rows for topic in findings.topics}


def run(*arguments):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    return command.run(parser.parse_args(list(map(str, arguments))))


def test_one_more_shift(tmp_path):
    short = workshop(**CHAIRS, capacity=24)
    a = saved(tmp_path / "a", short, [("Saw", 1, 20), ("Saw", 2, 20), ("Saw", 4, 20)])
    lots = [("Lathe", 1, 20), ("Saw", 2, 30), ("Saw", 3, 40)]
    notes, found = topics(a, saved(tmp_path / "b", workshop(**CHAIRS), lots))
    assert not notes
    assert found["Costs"][1:] == [
        ["Holding stock", "0", "40", "+40"],
        ["Late delivery", "300", "0", "-300"],
        ["Total", "330", "70", "-260"],
    ]
    assert found["Service"][1] == ["Chair", "40", "0", "30", "0", "90", "90"]
    assert found["Load"][1] == ["Lathe", "0", "24", "96", "200"]
    assert found["Load by period"][1] == ["Saw", "-24", "+10", "+44", "-24"]
    assert [row[1:] for row in found["Lots"]] == [
        ["2027-W01", "Lathe", "moved from Saw", "20", "20"],
        ["2027-W02", "Saw", "larger", "20", "30"],
        ["2027-W03", "Saw", "new", "0", "40"],
        ["2027-W04", "Saw", "dropped", "20", "0"],
    ]


def test_a_moved_horizon_is_matched_by_label_and_name(tmp_path):
    old = workshop(**CHAIRS)
    new = workshop(1, "2027 week {}".format, machines=("Drill", "SAW"), **CHAIRS)
    a = saved(tmp_path / "a", old, [("Lathe", 1, 20), ("Saw", 2, 30), ("Saw", 4, 40)])
    b = saved(tmp_path / "b", new, [("SAW", 1, 30), ("SAW", 2, 40), ("Drill", 4, 25)])
    notes, found = topics(a, b)
    assert found["Lots"] == [
        ["Chair", "2027 week 3", "SAW", "moved from period 2027 week 4", "40", "40"]
    ]
    assert {"Periods only in A: '2027-W01'.", "Machines only in B: 'Drill'."} <= set(notes)
    later = replace(new, periods=("May", "June", "July", "August"))
    notes, found = topics(a, saved(tmp_path / "c", later, []))
    assert list(found) == ["Costs"] and "share no period" in notes[-1]


def test_a_record_of_format_1_opens_and_its_code_is_not_run(tmp_path, capsys):
    copy = shutil.copytree(FORMAT_1, tmp_path / "copy")
    (copy / "lsopt-inputs/fee.py").write_text("raise SystemExit('the model was run')")
    assert run(FORMAT_1, copy, "--output", tmp_path / "page.html") == 0
    out = capsys.readouterr().out
    assert "Added by the model" in out and "6 lots unchanged." in out and "now costs" not in out


def test_service_counts_a_product_once_whatever_its_steps(tmp_path):
    products = ("Chair", step_name("Chair", "10", "20"))
    instance = replace(workshop(products=("Chair", "Desk"), demand=[[20], [0]]), products=products)
    a, b = (open_run(saved(tmp_path / str(q), instance, [("Saw", 1, q)]), "A") for q in (20, 40))
    (service,) = (topic for topic in compare(a, b).topics if topic.title == "Service")
    assert "differ for 1 of 1 product." in service.lead
    assert [row[0] for row in service.rows] == ["All", "Chair"]


def test_names_stay_text_on_the_page(tmp_path):
    instance = replace(workshop(**CHAIRS), products=("<img src=x>",))
    a, b = (saved(tmp_path / str(q), instance, [("Saw", 1, q)]) for q in (5, 6))
    run(a, b, "--output", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert "&lt;img src=x&gt;" in page and "<img" not in page


def test_a_run_that_lacks_something_is_compared_as_far_as_it_goes(tmp_path, capsys):
    instance, lots = workshop(**CHAIRS), [("Saw", 1, 20)]
    whole = saved(tmp_path / "whole", instance, lots)
    none = saved(tmp_path / "none", instance, [], objective=None, reasons=["Saw is too slow."])
    assert run(whole, none, "--output", tmp_path / "page.html") == 1
    assert "B has no plan. Saw is too slow." in capsys.readouterr().out
    notes, found = topics(saved(tmp_path / "slim", instance, lots, inputs={}), whole)
    assert list(found) == ["Costs"] and "lacks a copy of its data" in notes[0]
    edited = saved(tmp_path / "edited", instance, lots, costs={"setup": 1})
    assert "now costs" in topics(whole, edited)[0][0]
    with pytest.raises(InputError, match="not a run's folder"):
        run(whole, tmp_path)
    with pytest.raises(InputError, match="must end in"):
        run(whole, whole, "--output", whole / "plan.csv")
