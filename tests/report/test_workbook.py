import shutil
import subprocess
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from lsopt.errors import InputError
from lsopt.files.plans.reader import read_plan
from lsopt.plant.plan import Lot
from lsopt.plant.result import Result
from lsopt.report import workbook_sheet
from lsopt.report.workbook import write_plan_workbook
from lsopt.rules.verifier import verify_standard
from tests.planned import (
    BAKERY_COST,
    BAKERY_LOTS,
    FACTORY_LOTS,
    HOSTILE_NAMES,
    bakery,
    factory,
    named_plant,
    result_of,
    two_steps,
)

MONTHS = ("Jan 2027", "Feb 2027", "Mar 2027")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xlsx"


def written(path, instance, lots=BAKERY_LOTS):
    write_plan_workbook(instance, result_of(instance, lots, bound=500), path)
    return openpyxl.load_workbook(path)


def rows(sheet, first, columns):
    return list(sheet.iter_rows(min_row=first, max_col=columns, values_only=True))


def test_the_sheets_show_the_plan_and_what_follows_from_it(path):
    book = written(path, bakery(MONTHS))
    assert book.sheetnames == ["Production", "Stock and backlog", "Machine load", "Costs"]
    assert rows(book["Production"], 1, 4) == [
        ("Product", "Machine", "Period", "Quantity"),
        ("Bread", "Oven", "Jan 2027", 30.5),
        ("Bread", "Mixer", "Feb 2027", 29.5),
        ("Rolls", "Oven", "Feb 2027", 15),
    ]
    assert rows(book["Stock and backlog"], 2, 5) == [
        ("Product", "At the period's end", *MONTHS),
        ("Bread", "Stock", 20.5, 30, 0),
        ("Bread", "Below safety stock", 0, 0, 4),
        ("Rolls", "Stock", 0, 5, 0),
        ("Rolls", "Backlog", 5, 0, 0),
    ]
    load = {row[:2]: row[2:] for row in rows(book["Machine load"], 3, 5)}
    assert load["Oven", "Load"] == (31.5, 16, 0)
    assert load["Oven", "Overtime"] == (0, 6, 0)
    assert load["Mixer", "Capacity used"] == (0, 0.61, 0)
    costs = dict(rows(book["Costs"], 3, 2))
    assert (costs["Setups"], costs["Late delivery"], costs["Total"]) == (300, 35, BAKERY_COST)
    assert costs["Gap"] == pytest.approx(1 - 500 / BAKERY_COST)


def test_each_sheet_says_whether_it_is_the_one_to_edit(path):
    production, *others = written(path, bakery())
    assert any(str(cell.value).startswith("Edit this sheet") for cell in production[1])
    assert all("edit the Production sheet" in sheet["A1"].value for sheet in others)


@pytest.mark.parametrize("periods", [("1", "2", "3"), MONTHS, ("3", "2", "1"), ("52", "1", "2")])
def test_an_untouched_workbook_gives_its_plan_with_idle_setups(path, periods):
    lots = [*BAKERY_LOTS, Lot("Rolls", "Oven", 3, 1, 0)]
    written(path, bakery(periods), lots)
    assert list(read_plan(bakery(periods), path)) == lots


def test_a_factorys_sheets(path):
    book = written(path, factory(), FACTORY_LOTS)
    mrp = {row[:2]: row[2:] for row in rows(book["MRP"], 3, 5)}
    assert {key[1]: values for key, values in mrp.items() if key[0] == "Flour"} == {
        "Own demand": (0, 0, 0),
        "Used by parents": (5, 15, 10),
        "Receipts": (5, 0, 10),
        "Lots started": (15, 0, 0),
        "Lots arriving": (0, 15, 0),
        "Stock": (0, 0, 0),
    }
    assert mrp["Bread", "Lost sales"] == (0, 4, 0)
    assert rows(book["To buy"], 3, 6) == [("Mon", "Flour", "Supplier", "Tue", 15, 37)]
    assert rows(book["Resources"], 3, 5) == [
        ("Crew", "Use", 10, 30, 20),
        ("Crew", "Limit", 40, 20, None),
        ("Crew", "Past the limit", 0, 10, 0),
    ]
    assert {row[0] for row in rows(book["Machine load"], 3, 1)} == {"Oven"}


def test_carried_setups_idle_setups_and_lost_sales_come_back(path):
    lots = [*FACTORY_LOTS, Lot("Flour", "Supplier", 3, 1, 0)]
    result = result_of(factory(), lots)
    lost = np.array([[3.0, 1, 0], [0, 0, 0]])  # not what the verifier would assume
    result.plan = replace(result.plan, lost=lost)
    write_plan_workbook(factory(), result, path)
    plan = read_plan(factory(), path)
    assert list(plan) == lots
    assert plan.lost.tolist() == lost.tolist()


def test_a_step_stands_under_its_products_name_and_comes_back(path):
    instance, lots = two_steps()
    book = written(path, instance, lots)
    assert rows(book["Production"], 2, 3) == [("Frame", "10", "Saw"), ("Frame", "20", "Paint")]
    assert [row[0] for row in rows(book["Stock and backlog"], 3, 1)] == ["Frame"]
    assert sorted(read_plan(instance, path)) == lots


def test_a_models_variables_come_back(path):
    result = result_of(bakery(), BAKERY_LOTS)
    result.plan = replace(result.plan, variables={"tier[Bread,1]": 2.5, "=x": 0})
    write_plan_workbook(bakery(), result, path)
    assert read_plan(bakery(), path).variables == result.plan.variables


def test_hostile_names_stay_text_and_come_back(path):
    instance, lots = named_plant(HOSTILE_NAMES, periods=("=1+1", "<r>2</r>"))
    book = written(path, instance, lots)
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert book["Production"]["A2"].value == "=SUM(A1)"
    plan = read_plan(instance, path)
    assert [lot[:4] for lot in plan] == [lot[:4] for lot in lots]
    assert plan.quantity == pytest.approx([lot.quantity for lot in lots], rel=1e-15)


@pytest.mark.parametrize("nothing", [None, 0, " "])
def test_a_quantity_implies_its_setup(path, nothing):
    book = written(path, bakery(MONTHS))
    sheet = book["Production"]
    sheet["D2"], sheet["D3"] = 39, nothing
    sheet.delete_rows(4)
    sheet.append(["rolls ", "Oven", "2027-03", "15"])
    sheet.append(["Total", None, None, "=SUM(D2:D4)"])
    sheet.insert_rows(1, 2)
    sheet["A1"] = "Second try"
    book.save(path)
    plan = read_plan(bakery(MONTHS), path)
    assert list(plan) == [Lot("Bread", "Oven", 1, 1, 39), Lot("Rolls", "Oven", 3, 1, 15)]
    verdict = verify_standard(bakery(MONTHS), plan)
    assert verdict.costs["setup"] == 200
    assert "21 units are late" in verdict.violations[0]


def test_a_renamed_sheet_is_found_unless_it_has_a_rival(path):
    book = written(path, bakery())
    book["Production"].title = "March"
    book.save(path)
    assert list(read_plan(bakery(), path)) == BAKERY_LOTS
    book.copy_worksheet(book["March"])
    book.save(path)
    with pytest.raises(InputError, match="no sheet is called Production"):
        read_plan(bakery(), path)


@pytest.mark.parametrize(
    ("cell", "value", "cause"),
    [
        ("A3", "Cake", "no product 'Cake'"),
        ("B3", None, "the machine is missing"),
        ("C3", "Dec 2027", "periods run from Jan 2027 to Mar 2027"),
        ("D3", "lots", "'lots' is not a number"),
        ("D3", "=D2*2", "the formula has no saved result"),
        ("D3", "#REF!", "shows the error"),
    ],
)
def test_a_mistake_is_named_with_its_sheet_and_cell(path, cell, value, cause):
    book = written(path, bakery(MONTHS))
    book["Production"][cell] = value
    book.save(path)
    with pytest.raises(InputError, match=f"plan.xlsx: sheet 'Production', cell {cell}: .*{cause}"):
        read_plan(bakery(MONTHS), path)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_formulas_and_names_survive_libreoffice(path, tmp_path):
    instance = replace(bakery(MONTHS), products=("=SUM(A1)", "007"))
    book = written(path, instance, [Lot("=SUM(A1)", "Oven", 1, 1, 1 / 3)])
    book["Production"].append(["007", "Oven", "Mar 2027", "=D2*6"])
    book.save(path)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "saved", path]
    subprocess.run(["soffice", profile, *convert], check=True, capture_output=True, timeout=300)
    plan = read_plan(instance, tmp_path / "saved" / path.name)
    assert [lot[:4] for lot in plan] == [("=SUM(A1)", "Oven", 1, 1), ("007", "Oven", 3, 1)]
    assert plan.quantity == pytest.approx([1 / 3, 2], rel=1e-14)


def test_a_run_without_a_plan_writes_its_reasons(path):
    write_plan_workbook(bakery(), Result(reasons=("=Oven is short of 5 hours",)), path)
    assert openpyxl.load_workbook(path)["No plan"]["A2"].value == "=Oven is short of 5 hours"
    with pytest.raises(InputError, match="found no plan"):
        read_plan(bakery(), path)


def test_a_plan_too_long_for_a_sheet_is_not_cut_short(path, monkeypatch):
    monkeypatch.setattr(workbook_sheet, "MAX_ROWS", 4)
    assert "plan.csv" in written(path, bakery())["Production"]["A1"].value
    with pytest.raises(InputError, match="no column is called product"):
        read_plan(bakery(), path)


def test_a_damaged_workbook_is_refused(path):
    written(path, bakery())
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(InputError, match="damaged"):
        read_plan(bakery(), path)
