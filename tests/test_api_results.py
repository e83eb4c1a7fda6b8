import csv
import json
import pickle
import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import lsopt
from lsopt.records.record import read_record
from lsopt.runs.replay import replay
from tests.planned import HOSTILE_NAMES, bakery, factory, named_plant, two_steps

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture(scope="module")
def result():
    return lsopt.solve(replace(bakery(("Jan", "Feb", "Mar")), notes=("A row was left out.",)))


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_the_tables_agree_with_the_plan_and_with_each_other(result, library, tmp_path):
    frames = pytest.importorskip(library)
    tables = result.tables(library)
    assert list(tables) == ["production", "stock", "load", "costs"]
    assert all(isinstance(table, frames.DataFrame) for table in tables.values())
    with (result.save(tmp_path) / "plan.csv").open(encoding="utf-8") as file:
        titles, *rows = csv.reader(file)
    production, stock = tables["production"], tables["stock"]
    assert list(production.columns) == titles
    assert [[str(cell) for cell in production[title]] for title in titles] == [
        list(column) for column in zip(*rows, strict=True)
    ]
    assert stock["production"].sum() == pytest.approx(production["quantity"].sum())
    assert stock["stock"].sum() == pytest.approx(result.costs["inventory"])
    assert tables["load"]["load"].sum() == pytest.approx(production["quantity"].sum() + len(rows))
    assert tables["costs"]["cost"].sum() == pytest.approx(result.objective)


def test_the_production_table_names_steps_as_plan_csv_does(tmp_path):
    pandas = pytest.importorskip("pandas")
    result = lsopt.solve(two_steps()[0])
    saved = pandas.read_csv(result.save(tmp_path) / "plan.csv", dtype={"step": str})
    assert result.tables()["production"].to_dict("list") == saved.to_dict("list")
    assert list(saved["step"]) == ["20", "10"]


def test_a_factorys_tables_balance():
    pytest.importorskip("pandas")
    tables = lsopt.solve(factory()).tables()
    stock = tables["stock"]
    change = stock.eval("received + arrivals - used_by_parents - demand + lost")
    assert list(change.groupby(stock["product"]).cumsum()) == pytest.approx(list(stock["stock"]))
    assert list(tables["resources"]["limit"]) == [40, 20, np.inf]


def test_a_saved_result_is_a_run_that_verifies_and_replays(result, tmp_path):
    folder = result.save(tmp_path / "new" / "run")
    for plan in ("plan.csv", "plan.xlsx"):
        verdict = lsopt.verify(bakery(("Jan", "Feb", "Mar")), folder / plan)
        assert verdict.objective == pytest.approx(result.objective)
    record = read_record(folder)
    assert (record.instance, record.status) == ("bakery", "optimal")
    assert record.notes == ["A row was left out."]
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "A row was left out." in page
    assert "prices of capacity are left out" not in page
    again = replay(record)
    assert (again.same_plan, again.changes) == (True, [])


def test_a_result_without_a_plan_replaces_a_former_plan(result, tmp_path):
    instance = bakery()
    instance.capacity[:], instance.overtime_cost[:] = 0, np.inf
    failed = lsopt.solve(instance, model=lambda model: None)
    failed.save(result.save(tmp_path))
    assert not list(tmp_path.glob("plan.*"))
    assert json.loads((tmp_path / "result.json").read_text())["status"] == "infeasible"
    assert "No plan can keep" in failed._repr_html_()
    assert pickle.loads(pickle.dumps(failed)).status == "infeasible"
    pytest.importorskip("pandas")
    with pytest.raises(lsopt.InputError, match="there is no plan"):
        failed.tables()


def test_progress_gets_each_better_plan(capsys):
    seen = []
    result = lsopt.solve("pp08a", algo="hybrid", iterations=10, progress=seen.append)
    costs = [better.objective for better in seen]
    assert costs == sorted({step.best for step in result.trace} - {None}, reverse=True)
    assert capsys.readouterr().err == ""
    assert lsopt.solve(bakery(), progress=True).status == "optimal"
    assert "optimal: cost" in capsys.readouterr().err
    with pytest.raises(lsopt.InputError, match="progress"):
        lsopt.solve(bakery(), progress="yes")


def test_a_notebook_gets_names_as_text():
    page = lsopt.solve(named_plant(HOSTILE_NAMES[1:5])[0])._repr_html_()
    assert "&lt;b&gt;bold&lt;/b&gt;" in page
    assert "<script" not in page
    assert "<img" not in page


def test_an_instance_changed_by_hand_is_checked_and_read_afresh():
    instance = bakery()
    before = lsopt.solve(instance)
    instance.demand[0, 1] = -5
    with pytest.raises(lsopt.InputError, match=r"demand\[Bread,2\] is -5"):
        lsopt.solve(instance)
    with pytest.raises(lsopt.InputError, match="capacity has the shape"):
        lsopt.solve(replace(bakery(), capacity=np.ones((2, 2))))
    instance.demand[0, 1] = 25
    assert lsopt.solve(instance).costs["variable"] > before.costs["variable"]
    assert "never delivered" not in before._repr_html_()


def test_the_example_goes_from_frames_to_a_chart(tmp_path, monkeypatch):
    pytest.importorskip("pandas")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = runpy.run_path(str(EXAMPLES / "from_frames.py"))
    names["plt"].close("all")
    assert names["result"].status == "optimal"
    assert names["tables"]["production"]["quantity"].sum() == pytest.approx(180)
    assert (tmp_path / "load.png").stat().st_size > 1000
