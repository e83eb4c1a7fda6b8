import contextlib
import random
import re
import tracemalloc

import pytest

from lsopt.errors import InputError
from lsopt.files.dat.reader import parse_dat
from lsopt.files.instances import read
from tests.files.samples import HEAD, SHARED, needs_shared

TWO_ROUTES = "set COMPATIBLE := (Jam,Vat) (Tea,Kiln);\n"


def message(text):
    with pytest.raises(InputError) as caught:
        parse_dat(text, "a.dat")
    return str(caught.value)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("include 'other.dat';", 1, "'include' is not supported"),
        ("load other.csv : demand;", 1, "'load' is not supported"),
        ("parm rate := 1;", 1, "did you mean 'param'"),
        ("/* a\nb */ param Demand := Jam 1 1;", 2, "did you mean 'demand'"),
        ("set compatible := Jam Vat;", 1, "did you mean 'COMPATIBLE'"),
        ("param COMPATIBLE := Jam Vat;", 1, "write 'set COMPATIBLE'"),
        ("set PRODUCTS := Oil;", 1, "given twice, first on line 2"),
        ("param T := 3;", 1, "T has two values"),
        ("param usage := Jam Tea 1\nTea Jam 2;", 2, "circle: Jam uses Tea uses Jam"),
        ("param usage := Jam Jam 1;", 1, "circle: Jam uses Jam"),
        ("param usage := Jam Tae 1;", 1, "unknown component 'Tae'"),
        ("param usage := Jam Tea;", 1, "product, component"),
        ("param usage default 1;", 1, "default of usage must be 0"),
        ("param usage := Jam Tea 1e13;", 1, "count it in a larger unit"),
        ("param lead_time :=\nJam 1.5;", 2, r"lead_time\[Jam\] is 1.5, but must be a whole"),
        ("param carry_over := Vat 2;", 1, "must be 0 or 1"),
        ("param initial_setup := Jam Vat 1;", 1, "Vat has an initial setup, but keeps no"),
        (
            "param carry_over := Vat 1;\nparam initial_setup := Jam Vat 1\nTea Vat 1;",
            3,
            "Vat has two initial setups, for Jam and Tea",
        ),
        ("set FAMILIES := Sweet;\nparam family := Jam Swet;", 2, "did you mean 'Sweet'"),
        ("param resource_limit := Crew 1 2;", 1, "unknown resource 'Crew': it is not in RESOURCES"),
        ("param demand :=\nJam 1 1\njam 2 1;", 3, "unknown product 'jam'.*did you mean 'Jam'"),
        ("param demand := Jam 3 1;", 1, "'3' is not a period"),
        ("param demand := Jam 1 1\n\nTea 1 -2;", 3, r"demand\[Tea,1\]: '-2' is negative"),
        ("param demand := Jam 1 1e999;", 1, "not finite"),
        ("param demand := Jam 1 Infinity;", 1, "not finite"),
        ("param demand := Jam 1 nan;", 1, "not a number"),
        ("param demand := Jam 1 1_000;", 1, "not a number"),
        ("param demand := Jam 1 '4';", 1, "in quotes"),
        ("param demand default -1;", 1, "default of demand"),
        ("param demand default;", 1, "needs a value"),
        ("param capacity default 8;", 1, "another default, on line 4"),
        ("param demand := Jam 1 1;\nparam demand := Jam 1 2;", 2, "given twice.*line 5"),
        ("param demand : 1 1 := Jam 1 2;", 1, "given twice"),
        ("param demand : 1 2 :=\nJam 1\nTea 1 2;", 2, "a label and 2 values"),
        ("param demand : 1 2 :=\nJam 1 2\nTea 1 2 3;", 3, "a label and 2 values"),
        ("param demand : 1 2 :=\nJam 1,5 2\nTea 1 2;", 2, "a comma separates values"),
        ("param demand :=\nJam 1 1\nJam 2\nTea 1 1;", 3, r"\(product, period, demand\)"),
        ("param demand :=\nJam 1 1\nJam 2\nTea 1\nTea 2;", 4, "line 7 has 2 items"),
        ("param demand : 1 2 :=\nJam 1\n2\nTea 1\n2 3;", 4, "a label and 2 values"),
        ("param demand := [Jam,1];", 1, "a value is missing"),
        ("param demand := [Jam,*,*] 1 1;", 1, "demand has 2 indices"),
        ("param demand := [Jam,* 1 1;", 1, r"expected '\]'"),
        ("param demand : 1 2\nJam 1 2;", 1, "expected ':='"),
        ("param demand {PRODUCTS};", 1, "'{' is out of place"),
        ("param demand := 5;", 1, "each entry needs 3 items"),
        ("param initial_stock : 1 2 := Jam 1 2;", 1, "1 index"),
        ("param : demand rate := Jam 1 1 1;", 1, "different indices"),
        ("param demand := Jam 1 1\n\nparam rate default 1;", 1, "';' is missing.*line 7"),
        ("param demand := Jam 1 1\nend;", 1, "';' is missing"),
        ("param demand := Jam 1 1\nJam 2 1", 2, "without the closing ';'"),
        ("\nparam demand := 'Jam 1 1;\n", 2, "not closed"),
        ("param demand := O'Neil 1 1 O'Neil 2 1;", 1, "a quote touches a word"),
        ("\n/* never\nclosed", 2, "never closed"),
        ("param rate default 0;", 1, "must be above 0"),
        ("set COMPATIBLE := (Jam,Vat)\n(Jam,Vat);", 2, "given twice"),
        ("set COMPATIBLE := (Vat,Jam);", 1, "unknown product 'Vat'"),
        ("set COMPATIBLE : Vat := Jam x;", 1, "holds . and -"),
        (TWO_ROUTES + "param rate := Jam Kiln 2;", 2, "not in COMPATIBLE"),
        (
            TWO_ROUTES + "param firm_quantity [*,*,1] : Vat Kiln := Jam 1 1 Tea 1 1;",
            2,
            "not in COMP",
        ),
        ("param period_label := 1 May 2 May;", 1, "two periods"),
    ],
)
def test_a_mistake_is_named_with_its_line(text, line, cause):
    assert re.match(f"a.dat, line {line + 4}: .*{cause}", message(HEAD + text))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (":= 2", ":= 2.5", "line 1: T must be a whole number"),
        (":= 2", ":= 0", "line 1: T must be a whole number"),
        ("param T := 2;", "", "param T is missing"),
        ("Jam Tea", "", "line 2: set PRODUCTS is empty"),
        ("Jam Tea", "Jam Tea Jam", "line 2: .*'Jam' is listed twice"),
        ("Jam Tea", "1..20", "line 2: .*no ranges"),
        ("Tea;", "Tea", "line 2: a ';' is missing"),
        ("default 9", ":= Vat 1 1", r"line 4: capacity\[Vat,2\] has no value, nor have 2 more"),
        (HEAD, "", "param T, set PRODUCTS, set MACHINES, param capacity are missing"),
    ],
)
def test_mistakes_in_the_required_data(old, new, cause):
    assert re.search(cause, message(HEAD.replace(old, new)))


@pytest.mark.parametrize(
    ("periods", "products", "machines"),
    [("4000000000", 1, 1), ("1e300", 1, 1), (5000, 3000, 1), (24, 4000, 4000), (24, 2000, 1000)],
)
def test_a_huge_instance_is_refused_before_it_is_allocated(periods, products, machines):
    text = HEAD.replace("2", str(periods))
    text = text.replace("Jam Tea", " ".join(map(str, range(products))))
    text = text.replace("Vat Kiln", " ".join(map(str, range(machines))))
    tracemalloc.start()
    try:
        assert "too large" in message(text)
        assert tracemalloc.get_traced_memory()[1] < 10_000_000
    finally:
        tracemalloc.stop()


def test_a_damaged_file_never_gives_another_kind_of_error():
    words = re.findall(
        r"\w+|:=|\S|\n",
        HEAD + "set COMPATIBLE : Vat Kiln := Jam + - Tea + + ; param period_label := 1 a 2 b;"
        "param setup_cost default 1 [*,Vat,*] (tr) : Jam Tea := 1 2 . 2 3 4 [Tea,Kiln,1] 5;"
        "param default 1 : rate min_lot := Jam Vat 1 2; end;",
    )
    rng, refused = random.Random(1), 3000
    for _ in range(3000):
        damaged = list(words)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(damaged))
            damaged[at : at + rng.randrange(4)] = rng.sample([*words, "'", "/*"], rng.randrange(3))
        with contextlib.suppress(InputError):
            parse_dat(" ".join(damaged), "a.dat")
            refused -= 1
    assert 2000 < refused < 3000


@needs_shared
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("include", "line 65: 'include'"),
        ("misspelt-parameter", "line 19: .*did you mean 'holding_cost'"),
        ("no-capacity", "capacity is missing"),
        ("short-row", "line 8: demand"),
        ("two-values", r"line 18: initial_stock\[Bolt\] is given twice"),
        ("unknown-product", "line 7: .*'Nutt'"),
        ("zero-rate", r"line 14: rate\[Gear,Lathe\]"),
    ],
)
def test_the_sample_mistakes(name, cause):
    with pytest.raises(InputError, match=f"{name}.dat.*{cause}"):
        read(SHARED / "inputs/refused" / f"{name}.dat")
