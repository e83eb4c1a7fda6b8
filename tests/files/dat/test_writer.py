from dataclasses import replace
from math import isnan

import numpy as np
import pytest

import lsopt
from lsopt.errors import InputError
from lsopt.files.bundled import bundled_names, bundled_path
from lsopt.files.instances import read, write
from lsopt.plant.instance import FIELDS
from lsopt.rules.catalogue import PARAMETERS
from tests.files.samples import entries_of
from tests.random_factories import random_factory
from tests.random_instances import random_instance

ASCII_NAMES = [
    *("007", "7", "7.0", "1e3", "1d3", "-4", "+5", "e5", "A-1", "a.b", "a/b", "_x", "1..4"),
    *("set", "param", "end", "data", "default", "tr", "include", "table", "load"),
    *("True", "FALSE", "None", "inf", "nan", *"*.+-:;=,(", ":=", "(tr)", "[a]", "[*,*]", "{a}"),
    *("two words", " padded ", "O'Neil", '3" pipe', "'a'", '"a"', "a'\"b", "#1", "/* a", "*/"),
    *("=SUM(A1)", "<b>", "a\\", "# model: rgna", "a\tb", "''", "a,b"),
]
OTHER_NAMES = [
    "Pignon denté",
    "歯車",
    "“a”",
    "d’or",
    "a\nb",
    "a\\\nb",
    "a\u2028b",
    "\ufeffa",
    "a\xa0b",
]


def renamed(instance, name):
    """The name is used for a product, a machine and a period."""
    fields = ("products", "machines", "periods")
    return replace(instance, **{f: (name, *getattr(instance, f)[1:]) for f in fields})


def assert_pyomo_reads(path, instance):
    model = lsopt.abstract_model().create_instance(str(path))
    assert tuple(model.PRODUCTS) == instance.products
    assert tuple(model.MACHINES) == instance.machines
    assert list(model.COMPATIBLE) == list(entries_of(instance, "rate"))
    for name in PARAMETERS.keys() & FIELDS:
        for index, value in entries_of(instance, name).items():
            assert model.component(name)[index] == (None if isnan(value) else value), (name, index)


@pytest.mark.parametrize("seed", range(60))
def test_every_parameter_comes_back_in_lsopt_and_in_pyomo(tmp_path, seed):
    instance, path = random_instance(seed), tmp_path / "a.dat"
    write(instance, path)
    assert read(path).checksum() == instance.checksum()
    assert_pyomo_reads(path, instance)


@pytest.mark.parametrize("name", ASCII_NAMES + OTHER_NAMES)
def test_any_name_comes_back(tmp_path, name):
    instance, path = renamed(read("plant-3-4-3-2"), name), tmp_path / "a.dat"
    write(instance, path)
    assert read(path).checksum() == instance.checksum()
    if name in ASCII_NAMES:
        assert_pyomo_reads(path, instance)


@pytest.mark.parametrize("name", ASCII_NAMES[::3])
def test_any_name_of_a_family_or_a_resource_comes_back(tmp_path, name):
    instance, path = random_factory(3, chance=1), tmp_path / "a.dat"
    instance = replace(instance, families=(name, "F2"), resources=(name, "R2"))
    write(instance, path)
    assert read(path).checksum() == instance.checksum()
    model = lsopt.abstract_model().create_instance(str(path))
    assert (model.FAMILIES.first(), model.RESOURCES.first()) == (name, name)


def test_numbers_keep_every_digit(tmp_path):
    instance, path = read("plant-4-2-10-1"), tmp_path / "a.dat"
    rng = np.random.default_rng(1)
    instance.demand[:] = rng.random((4, 10)) * 10.0 ** rng.integers(-30, 30, (4, 10))
    write(instance, path)
    assert (read(path).demand == instance.demand).all()
    assert_pyomo_reads(path, instance)


def test_an_instance_with_no_route_comes_back(tmp_path):
    instance = next(i for i in map(random_instance, range(999)) if not len(i.rate))
    write(instance, tmp_path / "a.dat")
    assert read(tmp_path / "a.dat").checksum() == instance.checksum()
    assert_pyomo_reads(tmp_path / "a.dat", instance)


@pytest.mark.parametrize("name", bundled_names())
def test_bundled_files_load_in_pyomo(name):
    assert_pyomo_reads(bundled_path(name), read(name))


def test_the_model_directive_is_kept(tmp_path):
    write(read("rgna"), tmp_path / "a.dat")
    assert read(tmp_path / "a.dat").model == "rgna"


def test_a_name_that_cannot_be_written_leaves_the_old_file(tmp_path):
    (tmp_path / "a.dat").write_text("old")
    with pytest.raises(InputError, match="control character"):
        write(renamed(read("rgna"), "a\0"), tmp_path / "a.dat")
    assert (tmp_path / "a.dat").read_text() == "old"
