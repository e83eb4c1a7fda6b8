import subprocess
import sys

import pytest

from lsopt.errors import InputError
from lsopt.files.dat.reader import parse_dat
from lsopt.files.generator import PlantSpec, generate, parse_plant_name
from lsopt.files.instances import read
from tests.files.samples import SHARED, needs_shared


@needs_shared
@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("plant-1-1-1-0", "1 1 1 0"),
        ("plant-3-9-30-7-no-backlog", "3 9 30 7 --no-backlog"),
        ("plant-200-3-14-2-load0.97-overtime", "200 3 14 2 --load 0.97 --overtime"),
    ],
)
def test_the_data_is_that_of_the_defining_script(name, arguments):
    command = [sys.executable, SHARED / "tools/make_plant.py", *arguments.split()]
    expected = parse_dat(subprocess.check_output(command, text=True), "expected")
    assert read(name).checksum() == expected.checksum()


@needs_shared
@pytest.mark.parametrize("arguments", ["3 3 1 0", "40 6 16 1", "101 11 5 7 --load 0.6"])
def test_a_factory_is_that_of_the_defining_script(arguments):
    command = [sys.executable, SHARED / "tools/make_factory.py", *arguments.split()]
    expected = parse_dat(subprocess.check_output(command, text=True), "expected")
    name = "factory-" + arguments.replace(" --load ", "-load").replace(" ", "-")
    assert read(name).checksum() == expected.checksum() and read(name).name == name


def test_a_factory_has_three_levels():
    assert read("factory-10-3-4-1").levels.max() == 2
    with pytest.raises(InputError, match="at least 3 products and machines"):
        read("factory-10-2-4-1")


def test_the_bundled_plant_is_the_generated_one():
    instance = generate(PlantSpec(12, 16, 12, 1))
    assert instance.setup_cost.size == 492
    assert instance.checksum() == read("plant-12-16-12-1").checksum()


def test_the_name_carries_the_options():
    spec = PlantSpec(2, 3, 4, 5, load=0.7, backlog=False, overtime=True)
    assert generate(spec).name == "plant-2-3-4-5-load0.7-no-backlog-overtime"
    assert parse_plant_name(spec.name) == spec
    assert parse_plant_name("plant-2-3-4-5.dat") is None


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("plant-0-1-1-1", "at least one"),
        ("plant-1-1-1-1-load0", "above 0"),
        ("plant-1-1-4000000000-1", "too large"),
        ("plant-2-3-4", "plant-PRODUCTS-MACHINES-PERIODS-SEED"),
    ],
)
def test_a_bad_name_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        read(name)
