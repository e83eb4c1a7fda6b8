import pytest

from lsopt.files.sheets.reader import read_tables
from tests.files.sheets.plant import CLEAN, expected, folder, refusal

ISO = "2027-01-04,2027-01-11,2027-01-18"


def across(table, labels):
    return CLEAN[table].replace("1,2,3", labels, 1)


def down(labels):
    a, b, c = labels.split(",")
    rows = f"Crème,{c},2500\nCrème,{a},10\n007,{c},30.5\nCrème,{b},20\n007,{a},1200"
    return f"product,period,demand\n{rows}"


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize(
    ("in_demand", "in_capacity", "labels"),
    [
        ("W9,W10,W11", "Week 09,week 10,WK11", None),
        ("KW 52,KW 1,KW 2", "52,1,2", None),
        ("52,1,2", "52,1,2", None),
        ("2026-W53,2027-W01,2027-W02", "2026-12-28,2027-01-04,2027-01-11", None),
        ("Nov,Dec,Jan", "November 2026,Dezember 2026,janv. 2027", None),
        ("Nov-26,Dec-26,Jan-27", "2026-11,12/2026,2027-01-01", None),
        ("Jan-18,Jan-25,Feb-01", "18-Jan,25-Jan,1-Feb", None),
        ("Q4 2026,Q1 2027,Q2 2027", "Q4,Q1,Q2", None),
        ("P1,P2,P3", "1.0,2.0,3.0", None),
        ("04/01/2027,11/01/2027,18/01/2027", "1/4/27,1/11/27,1/18/27", ISO),
        ("46391,46398,46405", "04.01.2027,11 Jan 2027,2027-01-18 00:00:00", ISO),
        ("01/02/2024,01/03/2024,01/04/2024", "Feb,Mar,Apr", "2024-02-01,2024-03-01,2024-04-01"),
    ],
)
def test_periods_are_ordered_and_matched(tmp_path, long, in_demand, in_capacity, labels):
    demand = down(in_demand) if long else across("demand", in_demand)
    plant = read_tables(folder(tmp_path, demand=demand, capacity=across("capacity", in_capacity)))
    assert plant.checksum() == expected(tuple((labels or in_demand).split(","))).checksum()


def test_a_year_of_months_starts_where_its_columns_start(tmp_path):
    months = "Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Jan,Feb,Mar"
    demand = f"product,{months}\n007{',1' * 12}"
    path = folder(tmp_path, demand=demand, capacity="machine,hours\nOven,1\nMixer,2")
    assert ",".join(read_tables(path).periods) == months


def test_a_periods_table_allows_any_labels(tmp_path):
    labels = "Lent,Easter,After"
    periods = "period\n" + labels.replace(",", "\n")
    tables = {"demand": down(labels), "capacity": across("capacity", labels.upper())}
    assert "'Lent' is not a number" in refusal(
        folder(
            tmp_path,
            demand=down(labels),
            capacity=None,
            machines="machine,capacity\nOven,1\nMixer,1",
        )
    )
    plant = read_tables(folder(tmp_path, periods=periods, **tables))
    assert plant.checksum() == expected(tuple(labels.split(","))).checksum()


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("01/02/2024,01/03/2024,01/04/2024", "cell B1: '01/02/2024' could have the day or"),
        ("W1,Wek 2,W3", "cell C1: 'Wek 2' is not a number, week, month or date"),
        ("Week 1,Week 2,Weeek 3", "cell D1: 'Weeek 3' is not a number"),
        ("Jan,Feb,Mra", "cell D1: 'Mra' is not a number"),
        ("2027-01-17,2027-01-24,2027-01-32", "cell D1: '2027-01-32' is not a number"),
        ("W1,W2,Week 2", "cell D1: a second column for period 'W2'"),
        ("Jan,Feb,W9", "cell D1: 'W9' and 'Jan' are different kinds of period"),
    ],
)
def test_unclear_periods_are_refused(tmp_path, labels, message):
    tables = {name: across(name, labels) for name in ("demand", "capacity")}
    assert message in refusal(folder(tmp_path, **tables))


def test_a_period_without_rows_is_not_dropped_in_silence(tmp_path):
    path = folder(tmp_path, demand=down("W1,W2,W4"), capacity="machine,hours\nOven,1\nMixer,2")
    assert "periods are missing after 'W2'" in refusal(path)
