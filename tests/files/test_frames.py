import io
from datetime import datetime
from decimal import Decimal

import pytest

import lsopt
from tests.files.sheets.workshop import LINES, PLAIN, order_book, read

ORDERS = [
    {"Item": p, "Due date": datetime.fromisoformat(f"2027-{d} 09:00"), "Qty": Decimal(q)}
    for p, d, q in LINES
]
ROUTES = [{"product": p, "machine": "Mill"} for p in ("Door", "Shelf")]
HOURS = [{"machine": "Mill", "capacity": 8}]


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_frames_give_what_their_files_give(tmp_path, library):
    module = pytest.importorskip(library)
    texts = {"demand": order_book("Item,Due date,Qty", "{p},{d},{q}")}
    texts["stock"] = "product,qty\nDoor,\nShelf,4"
    tables = {name: module.read_csv(io.StringIO(text)) for name, text in (PLAIN | texts).items()}
    instance = lsopt.from_tables(**tables, bom=None, name="joinery")
    assert (instance.name, instance.checksum()) == ("joinery", read(tmp_path, texts).checksum())
    assert "table 'demand': added up 2 rows (2-3)" in " ".join(instance.notes)


def test_a_pivot_table_keeps_its_names_in_the_index():
    pandas = pytest.importorskip("pandas")
    orders = pandas.DataFrame(ORDERS).astype({"Qty": "Int64"})
    wide = orders.pivot(index="Item", columns="Due date", values="Qty")
    instance = lsopt.from_tables(demand=wide, capacity=HOURS, period_length="week")
    assert instance.demand.tolist() == [[10, 0, 25], [0, 40, 15]]


def test_a_frame_given_as_a_plan_is_refused_with_a_way_out(tmp_path):
    pandas = pytest.importorskip("pandas")
    instance, lots = read(tmp_path, {}), [lsopt.Lot("Door", "Mill", 1, 1, 35)]
    frame = pandas.DataFrame(lots)
    with pytest.raises(lsopt.InputError, match="write the frame to a CSV file"):
        lsopt.verify(instance, frame)
    with pytest.raises(lsopt.InputError, match="write the frame to a CSV file"):
        lsopt.solve(instance, start=frame)
    frame.to_csv(path := tmp_path / "edited.csv", index=False)
    assert lsopt.verify(instance, path).objective == lsopt.verify(instance, lots).objective


def test_lists_of_dicts_go_to_a_file_and_back(tmp_path):
    instance = lsopt.from_tables(
        demand=ORDERS, capacity=HOURS, routings=ROUTES, period_length="week"
    )
    assert instance.demand.tolist() == [[10, 0, 25], [0, 40, 15]]
    lsopt.write(instance, tmp_path / "plant.xlsx")
    assert lsopt.read(tmp_path / "plant.xlsx").checksum() == instance.checksum()


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"capacity": [{"machine": "Mill", "hours": -1}]}, "'capacity', row 1, column 'hours'"),
        ({"capacity": None}, "called capacity"),
        ({"capacity": "hours.csv"}, "a list of dicts, not a str"),
        ({"routngs": ROUTES}, "table 'routngs': unknown table; rename it routings"),
        ({"products": []}, "table 'products': the table is empty"),
    ],
)
def test_the_checks_are_those_of_a_workbook(tables, message):
    with pytest.raises(lsopt.InputError, match=message):
        lsopt.from_tables(**{"demand": ORDERS, "capacity": HOURS} | tables, period_length="week")
