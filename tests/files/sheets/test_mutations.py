import random
from contextlib import suppress

import numpy as np

from lsopt.errors import InputError
from lsopt.files.sheets import read_tables
from tests.files.sheets.plant import CLEAN, folder, saved, workbook

TABLES = CLEAN | {
    "machines": "machine,overtime cost\nOven,5\nMixer,",
    "firm": "product,machine,period,quantity\n007,Oven,1,5\nCrème,Mixer,2,0",
}
CELLS = ["", "product", "machine", "period", "name", "Total", "demand", "capacity", "rate", "qty"]
CELLS += ["time per unit", "1e999", "1e-320", "0", "-", "W1", "Jan", "Jan-27", "29 Feb", "1/2/27"]
CELLS += ["13/2/27", "2/13/27", "007", "Oven", "1", "²", "٣", '"', "9" * 400, "2027-W53", "hours"]


def mutated(rng):
    grids = {name: [line.split(",") for line in text.split("\n")] for name, text in TABLES.items()}
    for _ in range(rng.randint(1, 4)):
        grid = rng.choice(list(grids.values()))
        row = rng.choice([grid[0], rng.choice(grid)])
        row[rng.randrange(len(row))] = rng.choice(CELLS)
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
