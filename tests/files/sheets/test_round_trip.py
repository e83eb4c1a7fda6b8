import csv
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from lsopt.errors import InputError
from lsopt.files.bundled import bundled_names
from lsopt.files.instances import read, write
from lsopt.files.sheets.reader import read_tables
from lsopt.files.sheets.writing.writers import write_csv_folder, write_workbook
from lsopt.rules.catalogue import PARAMETERS, blank_instance
from lsopt.rules.validation import faults
from tests.files.sheets.plant import expected

BAKERY = Path(__file__).parents[3] / "examples" / "bakery.xlsx"
PLAIN = [
    "007",
    "7",
    "1e3",
    "1,5",
    "a;b",
    "a|b",
    'say "hi"',
    "=SUM(A1)",
    "-",
    "'x",
    "<b>",
    "é",
    "漢",
]
PLAIN += ["_x0041_", "<r>x</r>", "#N/A", "TRUE", "Jan", "W2", "2027-01-04", "3", "1", "Line 1", "x"]
ODD = ["Total", "Total Care", "X", " x", "x ", "a\nb", "a\tb", "product", "demand", "period", " "]


def random_instance(seed):
    rng = np.random.default_rng(seed)
    pool = PLAIN + ODD * (seed % 2)
    products, machines, periods = (
        tuple(pool[i] for i in rng.permutation(len(pool))[: rng.integers(1, 5)]) for _ in range(3)
    )
    pairs = np.argwhere(rng.random((len(products), len(machines))) < 0.6).tolist()
    model = "rgna" if seed % 5 == 0 else "standard"
    families, resources = (
        tuple(pool[i] for i in rng.permutation(len(pool))[: rng.integers(3)]) for _ in range(2)
    )
    instance = blank_instance(products, machines, periods, pairs, "", model, families, resources)
    for name, parameter in PARAMETERS.items():
        whole = instance.shape(parameter.axes)
        shape = (*whole[:-1], 1) if "t" in parameter.axes and rng.random() < 0.5 else whole
        amounts = [1.234, 0.1 + 0.2, 1e-9, 1e22, rng.random(), 3]
        choices = {"amount": [0, *amounts], "positive": amounts, "name": range(len(families))}
        drawn = rng.choice(choices.get(parameter.kind, [0, 1]) or [np.nan], shape)
        given = rng.random(shape) < (1 if name == "capacity" else rng.choice([0, 0.5, 1]))
        values = np.broadcast_to(np.where(given, drawn, float(parameter.absent)), whole)
        changed = replace(
            instance, **{name: np.triu(values, 1) if "c" in parameter.axes else values}
        )
        instance = instance if any(faults(changed)) else changed
    return instance


@pytest.mark.parametrize("dest", ["plant.xlsx", "tables"])
def test_random_instances_with_awkward_names_come_back_unchanged(tmp_path, dest):
    for seed in range(100):
        instance = random_instance(seed)
        write(instance, tmp_path / dest)
        assert read(tmp_path / dest).checksum() == instance.checksum(), seed


@pytest.mark.parametrize("name", bundled_names())
def test_bundled_instances_go_through_every_format_unchanged(tmp_path, name):
    instance = original = read(name)
    for dest in ("plant.xlsx", "tables", "plant.dat"):
        write(instance, tmp_path / dest)
        instance = read(tmp_path / dest)
        assert instance.checksum() == original.checksum()


def test_the_template_as_another_library_sees_it(tmp_path):
    instance = replace(expected(unit_cost=[[1, 2, 3]] * 3), products=("007", "=A1"))
    write_workbook(instance, tmp_path / "plant.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plant.xlsx")
    assert " ".join(book.sheetnames) == (
        "products routings machines demand capacity firm_quantity unit_cost"
    )
    products = book["products"]
    assert [cell.value for cell in products["B"]] == ["holding_cost", 0.5, 1.25]
    assert [(cell.value, cell.data_type) for cell in products["A"][1:]] == [
        ("007", "s"),
        ("=A1", "s"),
    ]
    assert (products["A2"].number_format, book["routings"].freeze_panes) == ("@", "C2")


def test_no_csv_cell_starts_a_formula(tmp_path):
    write_csv_folder(replace(expected(("@a", "+b", "-c")), products=("=A1", "\t=A1")), tmp_path)
    texts = [file.read_text("utf-8-sig") for file in tmp_path.iterdir()]
    cells = [cell for text in texts for row in csv.reader(text.splitlines()) for cell in row]
    assert "'=A1" in cells
    assert not any(cell.startswith(tuple("=+-@\t")) for cell in cells)


def test_a_folder_with_tables_of_other_names_is_left_alone(tmp_path):
    (tmp_path / "Forecast.csv").write_text("mine")
    with pytest.raises(InputError, match="choose an empty folder"):
        write_csv_folder(expected(), tmp_path)
    assert [file.name for file in tmp_path.iterdir()] == ["Forecast.csv"]


def test_the_example_has_the_rules_of_a_real_plant():
    bakery = read_tables(BAKERY)
    assert (len(bakery.products), bakery.periods[0]) == (6, "Week 10")
    assert bakery.safety_stock.any() and bakery.min_lot.any()
    assert np.nansum(bakery.firm_quantity) == 1500


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_calculates_and_saves_the_same_plant(tmp_path):
    book = openpyxl.load_workbook(BAKERY)
    book["Demand"]["B2"] = f"={book['Demand']['B2'].value - 1}+1"
    book.save(tmp_path / "bakery.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "again"]
    subprocess.run([*command, "bakery.xlsx"], cwd=tmp_path, check=True, capture_output=True)
    assert read_tables(tmp_path / "again/bakery.xlsx").checksum() == read_tables(BAKERY).checksum()
