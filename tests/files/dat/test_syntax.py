import random
import shutil
import subprocess
from itertools import product
from math import inf
from pathlib import Path

import pytest

import lsopt
from lsopt.files.dat.reader import parse_dat
from lsopt.files.instances import read
from tests.brute_force import brute_force
from tests.files.samples import HEAD, SHARED, entries_of, needs_shared


def parse(text):
    return parse_dat(text, "a.dat")


@pytest.mark.parametrize(
    "text",
    [
        "param demand := Jam 1 1 Jam 2 20 Tea 1 3;",
        "param demand Jam,1,1, Jam,2,20, Tea,1,3,;",
        "param demand = Jam 1 +1. Jam 02 2e1 'Tea' 1.0 .3D1 Tea 2 .;",
        "param demand:=[Jam,*]1 1 2 20[*,1]Tea 3;",
        "param demand := [Jam,1] 1 [Jam 2] 20 (Tea,1) 3;",
        "param demand : 2 1 := Tea . 3 Jam 20 1;",
        "param demand : 1 := Jam 1 Tea 3 : 2 := Jam 20;",
        "param demand (tr) : Jam Tea := 1 1 3 2 20 -0;",
        "param demand (tr) Jam := 1 1 2 20 : Tea := 1 3;",
        "param demand := [*,*] (tr) : Jam := 1 1 2 20 [*,*] : 1 := Tea 3;",
        "param demand default 3 : 1 2 := Jam 1 20 Tea . 0;",
        "param demand := Jam 1 1; param demand default 20; param demand := Tea 1 3 Tea 2 0;",
        "param demand := default 3; param demand := Jam 1 1 Jam 2 20 Tea 2 0;",
        "param : holding_cost demand := Jam 1 0 1 Jam 2 . 20 Tea 1 0 3;",
        "param default 3 : demand := [Jam,*] 1 1 2 20 [Tea,*] 1 . 2 0;",
        "param demand := Jam 1 1 # it's; one\n Jam /* ' ; \n */ 2 20 “Tea” 1 3;;",
        "param\xa0demand :=\tJam 1 1 Jam 2 20 Tea 1 3; end; it's not read: param x := 1;",
        "data; param demand := Jam 1 1 Jam 2 20 Tea 1 3; param rate := ; end",
    ],
)
def test_forms_of_a_table(text):
    assert parse(HEAD + text).demand.tolist() == [[1, 20], [3, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "param setup_cost := [*,Vat,*] : 1 2 := Jam 1 2 [*,Kiln,*] (tr) : Tea := 2 3;",
        "param setup_cost := [*,*,1] : Vat := Jam 1 [*,*,2] : Vat Kiln := Jam 2 . Tea . 3;",
        "param setup_cost : 1 2 := Jam Vat 1 2 Tea Kiln . 3;",
        "param setup_cost (tr) : Jam Tea := Vat 1 1 . Vat 2 2 . Kiln 2 . 3;",
        "param setup_cost : Vat Vat Kiln : 1 2 2 := Jam 1 2 . Tea . . 3;",
    ],
)
def test_forms_with_three_indices(text):
    assert parse(HEAD + text).setup_cost.tolist() == [[1, 2], [0, 0], [0, 0], [0, 3]]


@pytest.mark.parametrize(
    "text",
    [
        "set COMPATIBLE := (Tea,Kiln), (Jam, Vat), (Tea Vat);",
        "set COMPATIBLE := Jam Vat Tea Vat Tea Kiln;",
        "set COMPATIBLE (Jam,Vat) Tea Vat (Tea,Kiln);",
        "set COMPATIBLE := (*,Vat) Jam Tea (Tea,*) Kiln;",
        "set COMPATIBLE : Vat Kiln := Jam + - Tea + +;",
        "set COMPATIBLE := (tr) : Jam Tea := Vat + + Kiln - +;",
        "set COMPATIBLE : Vat := Jam + Tea + : Kiln := Tea +;",
        "param : COMPATIBLE : rate min_lot := Jam Vat 1 . Tea Vat . . Tea Kiln 2 3;",
    ],
)
def test_forms_of_compatibility(text):
    routes = list(entries_of(parse(text + HEAD), "rate"))
    assert routes == [("Jam", "Vat"), ("Tea", "Vat"), ("Tea", "Kiln")]


def test_a_statement_can_define_the_products_and_come_last():
    instance = parse(
        "param capacity := m 1 5; set MACHINES m; param T 1;"
        "param : PRODUCTS : initial_stock final_stock := 007 1 . set 2 3 'a''b' . 4;"
    )
    assert instance.products == ("007", "set", "a'b")
    assert instance.initial_stock.tolist() == [1, 2, 0]


def test_members_match_by_spelling_and_then_by_meaning():
    instance = parse(
        HEAD.replace("Jam Tea", "007 8 08 café") + "param initial_stock := 7 1 08 2 cafe\u0301 3;"
    )
    assert instance.initial_stock.tolist() == [1, 0, 2, 3]


def test_a_dot_is_the_default_or_else_absent():
    table = " : 1 2 := Jam 4 .;"
    assert parse(HEAD + "param backlog_cost" + table).backlog_cost.tolist() == [
        [4, inf],
        [inf, inf],
    ]
    assert parse(HEAD + "param backlog_cost default 1" + table).backlog_cost[0].tolist() == [4, 1]


@pytest.mark.parametrize(
    "data",
    [": Vat Kiln := Jam 2 9 Tea 9 3", ": Vat Kiln := Jam 2 0 Tea . 3", "Jam Vat 2 Tea Kiln 3"],
)
def test_filling_for_incompatible_pairs_is_ignored(data):
    instance = parse(f"{HEAD} set COMPATIBLE := (Jam,Vat) (Tea,Kiln); param rate {data};")
    assert instance.rate.tolist() == [2, 3]


def test_periods_keep_their_labels():
    assert parse(HEAD + "param period_label := 2 'week 07';").periods == ("1", "week 07")


@pytest.mark.parametrize(
    ("comment", "model"),
    [("model: rgna", "rgna"), ("model: week 12", "standard"), ("model: os.system", "standard")],
)
def test_only_a_bundled_model_can_be_asked_for(comment, model):
    assert parse(f"# {comment}\n{HEAD}").model == model


def test_a_file_is_split_between_words_however_long_its_lines_are():
    names = [f"product_{k}" for k in range(40_000)]
    assert list(parse(HEAD.replace("Jam Tea", " ".join(names))).products) == names


@needs_shared
def test_one_plant_as_people_save_it():
    clean = read(SHARED / "inputs/same/clean.dat")
    for path in (SHARED / "inputs/same").iterdir():
        instance = read(path)
        assert instance.demand.tolist() == clean.demand.tolist()
        assert instance.checksum() == clean.checksum() or "Pignon_denté" in instance.products


ORACLE = """set PRODUCTS; set MACHINES; param T; param capacity{MACHINES, 1..T};
param setup_cost{PRODUCTS, MACHINES, 1..T};
printf{p in PRODUCTS, m in MACHINES, t in 1..T} "> %s %s %d %g\\n", p, m, t, setup_cost[p,m,t];
end;"""
SETS = (["a", "b-2", "30"], ["x", "y.1"], ["1", "2", "3"])


def random_records(rng):
    """Cuts the entries along one index, and writes each part in another form."""
    cut = rng.randrange(3)
    rows, columns = (SETS[k] for k in range(3) if k != cut)
    for member in SETS[cut]:
        yield "[" + ",".join(member if k == cut else "*" for k in range(3)) + "]"
        form = rng.choice(["list", ":", "(tr) :", "(tr)"])
        if form == "list":
            for row, column in product(rows, columns):
                yield rng.choice([" ", ", "]).join([row, column, f"{rng.randrange(99)}e-1"])
            continue
        down, across = (rows, columns) if form == ":" else (columns, rows)
        split = rng.randint(1, len(across))
        for heading in filter(None, (across[:split], across[split:])):
            yield f"{form} {' '.join(heading)} :="
            form = ":"
            for label in rng.sample(down, len(down)):
                yield " ".join(
                    [label, *(rng.choice([".", str(rng.randrange(99))]) for _ in heading)]
                )


@pytest.mark.skipif(not shutil.which("glpsol"), reason="glpsol is not installed")
@pytest.mark.parametrize("seed", range(40))
def test_glpsol_reads_the_same_values(tmp_path, seed):
    text = (
        "set PRODUCTS := a b-2 30; set MACHINES := x y.1; param T := 3; param capacity default 1;\n"
        "param setup_cost default 0.5 :=\n" + "\n".join(random_records(random.Random(seed))) + ";"
    )
    (tmp_path / "a.mod").write_text(ORACLE)
    (tmp_path / "a.dat").write_text(text + "\nend;\n")
    command = ["glpsol", "--check", "-m", "a.mod", "-d", "a.dat"]
    output = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    lines = [line.split()[1:] for line in output.splitlines() if line.startswith(">")]
    expected = {(p, m, int(t)): float(value) for p, m, t, value in lines}
    assert entries_of(parse(text), "setup_cost") == expected


def test_the_example_in_the_manual_has_the_optimum_found_by_enumeration():
    manual = (Path(__file__).resolve().parents[3] / "docs/data.md").read_text(encoding="utf-8")
    instance = parse(manual.split("```ampl")[1].split("```")[0])
    result = lsopt.solve(instance, algo="mip")
    assert result.objective == pytest.approx(brute_force(instance)[0])
