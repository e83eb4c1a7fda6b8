import csv
from dataclasses import replace

import numpy as np
import pytest

from lsopt.errors import InputError
from lsopt.files.plans.reader import read_plan, write_plan_csv
from lsopt.plant.plan import Lot, Plan
from lsopt.rules.verifier import verify_standard
from tests.planned import BAKERY_LOTS, HOSTILE_NAMES, bakery, named_plant

HEADER = "product,machine,period,setup,quantity\n"
CLEAN = HEADER + "Bread,Oven,1,1,30.5\nBread,Mixer,2,1,29.5\nRolls,Oven,2,1,15.0\n"
WEEKS = ("2027-01-04", "2027-01-11", "2027-01-18")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.csv"


def read(path, text, instance=None, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return read_plan(instance or bakery(), path)


def test_the_file_has_the_contracts_columns(path):
    write_plan_csv(bakery(), Plan.from_lots(bakery(), BAKERY_LOTS), path)
    assert path.read_bytes() == CLEAN.encode()


def test_labels_get_a_column_and_periods_still_count_from_one(path):
    instance = bakery(("2", "3", "4"))
    write_plan_csv(instance, Plan.from_lots(instance, BAKERY_LOTS), path)
    assert path.read_text().splitlines()[:2] == [
        "product,machine,period,setup,quantity,period_label",
        "Bread,Oven,1,1,30.5,2",
    ]
    assert list(read_plan(instance, path)) == BAKERY_LOTS


def test_every_float_comes_back_exactly(path):
    instance, rng = bakery(), np.random.default_rng(1)
    for _ in range(20):
        quantity = rng.random((3, 3)) * 10.0 ** rng.integers(-20, 20, (3, 3))
        plan = Plan.from_arrays(instance, rng.random((3, 3)) < 0.7, quantity)
        write_plan_csv(instance, plan, path)
        assert read_plan(instance, path) == plan


def test_three_decimals_are_not_taken_for_thousands(path):
    assert read(path, HEADER + "Bread,Oven,1,1,1.234\n")[0].quantity == 1.234


def test_hostile_names_cannot_run_and_come_back(path):
    instance, lots = named_plant((*HOSTILE_NAMES, "carriage\rreturn"), periods=("=1+1", "+2"))
    write_plan_csv(instance, Plan.from_lots(instance, lots), path)
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))
    assert len(rows) == len(lots) + 1
    assert not [cell for row in rows for cell in row if cell.lstrip()[0] in "=+-@"]
    assert list(read_plan(instance, path)) == lots


def test_a_models_variables_travel_with_their_plan_alone(path):
    plain = Plan.from_lots(bakery(), BAKERY_LOTS)
    variables = {"tier[Bread,1]": 1 / 3, "=x": -2e-9}
    write_plan_csv(bakery(), replace(plain, variables=variables), path)
    assert path.with_name("plan.variables.csv").exists()
    assert read_plan(bakery(), path).variables == variables
    write_plan_csv(bakery(), plain, path)
    assert read_plan(bakery(), path).variables == {}


def test_a_failed_write_keeps_the_old_plan(path):
    path.write_text(CLEAN)
    path.with_name("plan.variables.csv").mkdir()
    with pytest.raises(InputError, match="cannot write"):
        write_plan_csv(bakery(), replace(Plan.from_lots(bakery(), []), variables={"z": 1}), path)
    assert path.read_text() == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , ").upper(),
        "Plan for March\n\n" + CLEAN.replace("Rolls", ",,,,\n\nRolls") + "Total,,,3,75\n",
        CLEAN + ",,,,75\n",
        CLEAN + "Rolls,Oven,3,0,0\nRolls,Oven,1,,\n",
        CLEAN.replace(",1,30.5", ',TRUE,"30,5"').replace(",2,1,", ",2.0,1.0,"),
        "Qty (kg),Note,Period,Machine,Product\n30.5,,1,Oven,Bread\n"
        "29.5,total order,2,Mixer,Bread\n15,,2,Oven,Rolls",
    ],
)
def test_a_resaved_file_gives_the_same_plan(path, text):
    assert list(read(path, text)) == BAKERY_LOTS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_lost_leading_zeros(path, encoding):
    instance = replace(bakery(), products=("Crème", "007"))
    plan = read(path, CLEAN.replace("Bread", "Crème").replace("Rolls", "7"), instance, encoding)
    assert [lot.product for lot in plan] == ["Crème", "Crème", "007"]


def test_a_period_may_be_given_by_its_label(path):
    rows = "Bread,Oven,1,1,1,04/01/27\nBread,Oven,,1,2,11 Jan 2027\nBread,Oven,2027-01-18,1,3,\n"
    plan = read(path, HEADER.replace("\n", ",period_label\n") + rows, bakery(WEEKS))
    assert [(lot.period, lot.quantity) for lot in plan] == [(1, 1), (2, 2), (3, 3)]


def test_a_period_and_a_label_must_agree(path):
    text = HEADER.replace("\n", ",period_label\n") + "Bread,Oven,1,1,5,2027-01-11\n"
    with pytest.raises(InputError, match="line 2: period 1 is not '2027-01-11'"):
        read(path, text, bakery(WEEKS))


def test_broken_rules_are_left_to_the_verifier(path):
    plan = read(path, HEADER + "Rolls,Mixer,1,1,5\nBread,Oven,1,0,5\nBread,Oven,2,1,-1\n")
    assert plan[1] == Lot("Bread", "Oven", 1, 0, 5)
    told = " ".join(verify_standard(bakery(), plan).violations)
    assert all(rule in told for rule in ("not compatible", "without a setup", "negative"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "there is no table"),
        ("product,machine,period\n", "line 1: no column is called quantity"),
        (HEADER.replace("setup", "setpu"), "is 'setpu' meant to be setup"),
        (HEADER.replace("setup", "quantity"), "a second column is called quantity"),
        (CLEAN + "Bred,Oven,3,1,1", "line 5: the instance has no product 'Bred'.*'Bread'"),
        (CLEAN + "Total Care,Oven,3,1,1", "line 5: the instance has no product"),
        (CLEAN + "Bread,Kiln,3,1,1", "line 5: the instance has no machine 'Kiln'"),
        (CLEAN + "Bread,Oven,0,1,1", "line 5: .*periods run from 1 to 3"),
        (CLEAN + "Bread,Oven,4,1,1", "line 5: .*periods run from 1 to 3"),
        (CLEAN + "Bread,Oven,2.5,1,1", "line 5: .*no period '2.5'"),
        (CLEAN + "Bread,Oven,3,2,1", "line 5: a setup is 1 or 0"),
        (CLEAN + "Bread,Oven,3,1,nan", "line 5: 'nan' is not a number"),
        (CLEAN + "Bread,Oven,3,1,1e999", "line 5: .*not a finite number"),
        (CLEAN + "Bread,Oven,3,1", "line 5: the quantity is missing"),
        (CLEAN + "Bread,Oven,3,1,2,5", "line 5: more fields than the header"),
        (CLEAN + "Bread,Oven,1,1,2", "line 5: .*also in row 2"),
        (CLEAN + ",,,,12", "line 5: the product is missing"),
        (HEADER.replace(",", ";") + "Bread;Oven;1;1;1.234", "line 2: '1.234' could be 1234"),
        (HEADER + 'Bread,Oven,1,1,"1,234"', "line 2: '1,234' could be 1234"),
        (CLEAN + "Bred,Oven,3,1,1\nRolls,Oven,3,1,x", "(?s)2 problems.*line 5.*line 6"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(path, text, message):
    with pytest.raises(InputError, match=message) as raised:
        read(path, text)
    assert str(raised.value).startswith(str(path))


def test_a_name_that_fits_two_products_is_refused(path):
    instance = replace(bakery(), products=("07", "007"))
    with pytest.raises(InputError, match="'7' could be '07' or '007'"):
        read(path, HEADER + "7,Oven,1,1,1\n", instance)
