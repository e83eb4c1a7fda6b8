"""One small plant as clean tables, and the same plant built without any reader."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from lsopt.errors import InputError
from lsopt.files.sheets.reader import read_tables
from lsopt.rules.catalogue import blank_instance

CLEAN = {
    "products": "product,holding_cost\n007,0.5\nCrème,1.25",
    "routings": "product,machine,rate,setup_time\n007,Oven,20,1.5\nCrème,Oven,4,2\nCrème,Mixer,8,0",
    "demand": "product,1,2,3\n007,1200,0,30.5\nCrème,10,20,2500",
    "capacity": "machine,1,2,3\nOven,40,40,32\nMixer,8,16,24",
}


def expected(periods=("1", "2", "3"), **changes):
    plant = blank_instance(("007", "Crème"), ("Oven", "Mixer"), periods, [(0, 0), (1, 0), (1, 1)])
    plant.holding_cost[:] = [[0.5], [1.25]]
    plant.rate[:] = [20, 4, 8]
    plant.setup_time[:] = [[1.5], [2], [0]]
    plant.demand[:] = [[1200, 0, 30.5], [10, 20, 2500]]
    plant.capacity[:] = [[40, 40, 32], [8, 16, 24]]
    return replace(plant, **{name: np.array(rows, dtype=float) for name, rows in changes.items()})


def folder(path, encoding="utf-8", **tables):
    """The clean files, with some replaced, added or (given None) left out."""
    for name, text in (CLEAN | tables).items():
        if text is not None:
            (path / f"{name}.csv").write_bytes(text.encode(encoding))
    return path


def workbook():
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in CLEAN.items():
        sheet = book.create_sheet(name)
        for line in text.split("\n"):
            cells = line.split(",")
            sheet.append([c if c == "007" or c[0].isalpha() else float(c) for c in cells])
    return book


def saved(book, path):
    book.save(path / "plant.xlsx")
    return path / "plant.xlsx"


def refusal(path):
    with pytest.raises(InputError) as caught:
        read_tables(path)
    return str(caught.value)
