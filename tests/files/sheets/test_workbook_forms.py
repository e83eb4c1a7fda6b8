import zipfile
from datetime import date, time

import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from lsopt.files.sheets.reader import read_tables
from lsopt.plant import limits
from tests.files.sheets.plant import expected, refusal, saved, workbook


def test_a_lived_in_workbook_gives_the_clean_plant(tmp_path):
    book = workbook()
    book.create_sheet("Notes", 0)["A1"] = "=1/0"
    book["products"]["A2"] = 7
    book["products"]["A2"].number_format = "000"
    book["products"]["XFD1048576"] = "far away"
    book["routings"].merge_cells("A3:A4")
    book["routings"].row_dimensions[2].hidden = True
    demand = book["demand"]
    demand["B2"], demand["D2"] = "1,200", " 30.5"
    demand.append(["Total", "=SUM(B2:B3)", "=SUM(C2:C3)", "#REF!"])
    demand["H2"] = 99
    demand.insert_rows(1, 2)
    demand["A1"], demand["A2"], demand["B2"] = "Plan for spring", "Product", "Demand"
    demand.merge_cells("A2:A3")
    demand.merge_cells("B2:D2")
    assert read_tables(saved(book, tmp_path)).checksum() == expected().checksum()


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize(
    ("code", "labels"),
    [
        ("dd/mm/yyyy", ("2027-01-01", "2027-02-01", "2027-03-01")),
        ("mmm-yy", ("Jan 2027", "Feb 2027", "Mar 2027")),
    ],
)
def test_date_cells_are_periods(tmp_path, from_1904, code, labels):
    book = workbook()
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    for name in ("demand", "capacity"):
        for month in (1, 2, 3):
            book[name].cell(1, month + 1, date(2027, month, 1)).number_format = code
    assert read_tables(saved(book, tmp_path)).checksum() == expected(labels).checksum()


def with_formula(path, **result):
    with xlsxwriter.Workbook(path / "plant.xlsx") as book:
        for source in workbook():
            sheet = book.add_worksheet(source.title)
            for number, row in enumerate(source.values):
                sheet.write_row(number, 0, row)
        book.get_worksheet_by_name("demand").write_formula("B2", "=600*2", **result)
    return path / "plant.xlsx"


def test_a_formula_gives_its_saved_result(tmp_path):
    assert read_tables(with_formula(tmp_path, value=1200)).checksum() == expected().checksum()


def test_the_zero_of_a_formula_that_was_never_calculated_is_not_believed(tmp_path):
    assert "cell B2: the formula has no saved result" in refusal(with_formula(tmp_path))


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("=600*2", "the formula has no saved result"),
        ("#N/A", "the cell shows the error '#N/A'"),
        (date(2027, 5, 1), "demand must be a number, not the date 2027-05-01"),
        (time(1, 30), "the cell is formatted as a time"),
        (True, "'TRUE' is not a number"),
        ("1,200", "'1,200' could be 1200"),
    ],
)
def test_a_cell_without_a_number_is_named(tmp_path, value, cause):
    book = workbook()
    book["demand"]["B2"] = value
    assert f"sheet 'demand', cell B2: {cause}" in refusal(saved(book, tmp_path))


def test_a_quantity_merged_over_periods_is_ambiguous(tmp_path):
    book = workbook()
    book["demand"].merge_cells("B2:C2")
    assert "cell C2: merged cells" in refusal(saved(book, tmp_path))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: b"", "empty"),
        (lambda data: data[: len(data) // 2], "damaged"),
        (lambda data: b"product,1,2\n", "not an .xlsx workbook"),
        (lambda data: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(512), "password"),
    ],
)
def test_a_file_that_is_no_workbook_gets_one_line(tmp_path, damage, cause):
    path = saved(workbook(), tmp_path)
    path.write_bytes(damage(path.read_bytes()))
    message = refusal(path)
    assert cause in message.removeprefix(str(path)) and "\n" not in message


def test_entities_are_not_expanded(tmp_path):
    path = tmp_path / "entities.xlsx"
    with zipfile.ZipFile(saved(workbook(), tmp_path)) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            doctype = b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'
            new.writestr(name, old.read(name).replace(b"<worksheet", doctype))
    assert "damaged" in refusal(path)


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    path = saved(workbook(), tmp_path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 3_000_000)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2_000_000)
    assert path.stat().st_size < 100_000
    assert "unpacks to more than the limit of 2 MB" in refusal(path)


def test_a_sparse_workbook_of_a_huge_plant_is_refused(tmp_path):
    book = workbook()
    for t in range(4, 5001):
        book["demand"].cell(1, t + 1, t)
    for p in range(3000):
        book["products"].append([f"P{p}"])
    assert "too large" in refusal(saved(book, tmp_path))


def test_a_sheet_with_an_empty_relationship_id_is_skipped(tmp_path):
    path = tmp_path / "module.xlsx"
    module = b'<sheet name="Module1" sheetId="9" state="veryHidden" xmlns:q="q" q:id=""/></sheets>'
    with zipfile.ZipFile(saved(workbook(), tmp_path)) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</sheets>", module))
    assert read_tables(path).checksum() == expected().checksum()
