"""A small joinery as plain tables, and ways to hand any tables to the readers."""

import csv
import io
from datetime import date

import openpyxl
import pytest

import lsopt

WEEKS = ("2027-05-03", "2027-05-10", "2027-05-17")
PLAIN = {
    "products": "product,holding_cost\nDoor,3\nShelf,1",
    "routings": "product,machine,rate,setup_cost\n"
    "Door,Mill,2,50\nShelf,Mill,5,20\nShelf,Press,4,30",
    "demand": "product,{},{},{}\nDoor,10,0,25\nShelf,0,40,15".format(*WEEKS),
    "capacity": "machine,{},{},{}\nMill,30,20,30\nPress,10,10,10".format(*WEEKS),
}
LINES = [("Door", "05-04", 10), ("Shelf", "05-10", 32), ("Shelf", "05-16", 8)]
LINES += [("Door", "05-19", 25), ("Shelf", "05-23", 15)]


def order_book(header, row, *more):
    rows = [row.format(n=n, p=p, d=f"2027-{d}", q=q) for n, (p, d, q) in enumerate(LINES, 1)]
    return "\n".join([header, *rows, *more])


def _typed(text):
    for convert in (float, date.fromisoformat):
        try:
            return convert(text) if convert is float or "-" in text else text or None
        except ValueError:
            continue
    return text or None


def read(path, tables, form="csv", **keys):
    """The plain tables, with some replaced, added or (given None) left out."""
    tables = {name: text for name, text in (PLAIN | tables).items() if text is not None}
    path = path / str(len(list(path.iterdir())))
    path.mkdir()
    if form == "csv":
        for name, text in tables.items():
            (path / f"{name}.csv").write_text(text, encoding="utf-8")
        return lsopt.read(path, **keys)
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in tables.items():
        sheet = book.create_sheet(name)
        for row in csv.reader(io.StringIO(text)):
            sheet.append(list(map(_typed, row)))
    book.save(path / "plant.xlsx")
    return lsopt.read(path / "plant.xlsx", **keys)


def refusal(path, tables, **keys):
    with pytest.raises(lsopt.InputError) as caught:
        read(path, tables, **keys)
    return str(caught.value)
