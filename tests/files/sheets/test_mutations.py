import csv
import io
import random
from contextlib import suppress

import numpy as np

import lsopt
from lsopt.errors import InputError
from lsopt.files.sheets.reader import read_tables
from lsopt.rules.validation import validate
from tests.files.sheets.plant import CLEAN, folder, saved, workbook
from tests.files.sheets.workshop import PLAIN, order_book

TABLES = CLEAN | {
    "machines": "machine,overtime cost\nOven,5\nMixer,",
    "firm": "product,machine,period,quantity\n007,Oven,1,5\nCrème,Mixer,2,0",
}
CELLS = ["", "product", "machine", "period", "name", "Total", "demand", "capacity", "rate", "qty"]
CELLS += ["time per unit", "1e999", "1e-320", "0", "-", "W1", "Jan", "Jan-27", "29 Feb", "1/2/27"]
CELLS += ["13/2/27", "2/13/27", "007", "Oven", "1", "²", "٣", '"', "9" * 400, "2027-W53", "hours"]


def mutated(rng, clean=TABLES, cells=CELLS):
    grids = {name: [line.split(",") for line in text.split("\n")] for name, text in clean.items()}
    for _ in range(rng.randint(1, 4)):
        grid = rng.choice(list(grids.values()))
        row = rng.choice([grid[0], rng.choice(grid)])
        row[rng.randrange(len(row))] = rng.choice(cells)
        if rng.random() < 0.2:
            grid.insert(rng.randrange(len(grid) + 1), list(row))
        if rng.random() < 0.1:
            del grid[rng.randint(1, len(grid)) :]
    tables = {name: "\n".join(map(",".join, grid)) for name, grid in grids.items()}
    return tables | {rng.choice([*tables, *["other"] * 9]): None}


def test_mangled_tables_give_a_message_or_a_valid_plant(tmp_path):
    accepted = 0
    for seed in range(500):
        (tmp_path / str(seed)).mkdir()
        with suppress(InputError):
            plant = read_tables(folder(tmp_path / str(seed), **mutated(random.Random(seed))))
            values = np.concatenate([plant.demand.ravel(), plant.capacity.ravel(), plant.rate])
            assert np.isfinite(values).all() and values.min() >= 0 and plant.rate.all(), seed
            accepted += 1
    assert 0 < accepted < 250


def test_a_damaged_workbook_gives_a_message_or_the_same_plant(tmp_path):
    path = saved(workbook(), tmp_path)
    whole, checksum = path.read_bytes(), read_tables(path).checksum()
    rng = random.Random(1)
    for _ in range(200):
        data = bytearray(whole)
        data[rng.randrange(len(data))] ^= 1 << rng.randrange(8)
        path.write_bytes(data)
        with suppress(InputError):
            assert read_tables(path).checksum() == checksum


EXPORT = PLAIN | {
    "products": "item,family,lead time,price\nDoor,Oak,0,\nShelf,Oak,0,\nHinge,,1,2",
    "routings": "item,step,machine,rate\nDoor,10,Mill,2\nDoor,20,Press,3\nShelf,10,Mill,5",
    "demand": order_book("order,site,item,due date,qty,shipped,status", "{n},A,{p},{d},{q},0,open"),
    "machines": "machine,carry over,current setup\nMill,yes,Door\nPress,no,",
    "bom": "parent,component,qty,base qty,scrap\nDoor,Hinge,6,2,5%\nShelf,Hinge,1,1,",
    "receipts": "item,year,week,qty\nHinge,2027,19,5",
    "unit cost": "item,Mill,Press\nDoor,1,2\nShelf,3,",
    "families": "family,machine,setup cost\nOak,Mill,5\nOak,,1",
    "resources": "resource,product,limit,use per setup\nCrew,,5,1\nCrew,Door,5,2",
}
EXPORT_CELLS = [*CELLS, "Door", "Mill", "family", "resource", "component", "parent", "step", "year"]
EXPORT_CELLS += [
    "2026",
    "9999-12-31",
    "1900-01-01",
    "2027-05-03",
    "B",
    "closed",
    "receipts",
    "usage",
]
EXPORT_CELLS += [
    "initial setup",
    "limit",
    "Qty (Items)",
    "lead time (days)",
    "use per stock",
    "1e300",
]


def test_mangled_exports_give_a_message_or_a_valid_plant():
    accepted = 0
    for seed in range(400):
        rng = random.Random(seed)
        tables = mutated(rng, EXPORT, EXPORT_CELLS)
        rows = {
            name: list(csv.DictReader(io.StringIO(text))) for name, text in tables.items() if text
        }
        try:
            plant = lsopt.from_tables(
                **rows, period_length=rng.choice([None, None, "week", "month"])
            )
        except InputError:
            continue
        validate(plant)
        accepted += 1
    assert 0 < accepted < 200
