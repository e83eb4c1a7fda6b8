"""The rules that the benchmark adds to a plant."""

import pytest

import lsopt
from lsopt.bench.cases import MissingFileError, find_case
from lsopt.bench.suites import SUITES
from lsopt.bench.variants import VARIANTS
from lsopt.files.bundled import bundled_path
from lsopt.records.inputs import is_plant

FREEDOMS = ("carry", "lost_sales")


@pytest.fixture(scope="module")
def free_plan():
    return lsopt.solve("plant-6-2-7-1", algo="rf").plan


@pytest.mark.parametrize("rule", [rule for rule in VARIANTS if rule not in FREEDOMS])
def test_a_limit_forbids_a_good_plan_of_the_free_plant(rule, free_plan):
    instance = find_case(f"plant-6-2-7-1+{rule}").instance()
    assert instance.name == f"plant-6-2-7-1+{rule}"
    assert not lsopt.verify(instance, free_plan).feasible


@pytest.mark.parametrize("rule", FREEDOMS)
def test_a_freedom_lowers_the_optimum(rule):
    free, varied = (find_case(f"plant-3-1-4-1{added}").instance() for added in ("", f"+{rule}"))
    assert lsopt.solve(varied, algo="mip").objective < lsopt.solve(free, algo="mip").bound


def test_every_name_of_a_suite_is_an_instance_or_asks_for_a_file():
    for name in {name for suite in SUITES.values() for name in suite.names}:
        try:
            source = find_case(name).source
        except MissingFileError as error:
            assert str(error).startswith(("data/", "models/"))
        else:
            assert bundled_path(source) or is_plant(source)
