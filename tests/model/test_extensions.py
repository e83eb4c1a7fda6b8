import logging
from itertools import product
from math import inf
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from pytest import approx

import lsopt
from lsopt.settings import ALGORITHMS
from tests.search.sessions import cost_of_setups

CREW = str(Path(__file__).parents[2] / "examples" / "crew.py")
SMALL = "plant-3-1-3-2-overtime"
ONE_SETUP = {"model": CREW, "model_options": {"setups": 1, "wage": 400}}


@pytest.fixture(scope="module")
def crew_optimum():
    instance = lsopt.read(SMALL)
    shape = instance.setup_cost.shape
    patterns = (np.reshape(y, shape) for y in product((0, 1), repeat=instance.setup_cost.size))
    return min(
        cost_of_setups(instance, y) + 400 * np.maximum(y.sum(axis=0) - 1, 0).sum() for y in patterns
    )


@pytest.mark.parametrize("algo", ALGORITHMS)
def test_every_algorithm_keeps_an_extension(algo, crew_optimum):
    result = lsopt.solve(SMALL, algo=algo, iterations=10, **ONE_SETUP)
    verdict = lsopt.verify(SMALL, list(result.plan), **ONE_SETUP)
    assert verdict.feasible and verdict.objective == approx(result.objective)
    assert result.bound - 1e-6 <= crew_optimum <= result.objective + 1e-6
    if algo in ("auto", "mip"):
        assert result.status == "optimal" and result.objective > lsopt.solve(SMALL).objective + 1


def test_auto_says_how_it_treats_an_extension(caplog):
    with caplog.at_level(logging.INFO, "lsopt"):
        result = lsopt.solve("tr24-15", model=CREW, iterations=6, tlim=inf)
    assert "relaxes capacity, the rows of crew.py" in caplog.text and result.costs["extension"] > 0
    assert result.objective < result.trace[0].best


def test_verify_names_a_broken_constraint_of_the_extension():
    def no_early_setups(model):
        model.holiday = pyo.Constraint(expr=sum(model.y[:, :, 1]) == 0)

    plan = lsopt.solve(SMALL).plan
    assert "holiday" in lsopt.verify(SMALL, plan, no_early_setups).violations[0]
    assert all(lot.period > 1 for lot in lsopt.solve(SMALL, model=no_early_setups).plan)


def test_an_extension_can_make_an_instance_infeasible():
    def no_setups(model):
        model.closed = pyo.Constraint(expr=sum(model.y.values()) == 0)

    assert lsopt.solve("tr6-15", model=no_setups).status == "infeasible"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("model.missing", "line 3"),
        ("model.balance.deactivate()", "balance"),
        ("model.c = pyo.Constraint(expr=sum(model.x.values()) ** 2 <= 1)", "linear"),
        ("model.z = pyo.Var(); model.total_cost.expr += model.z", "no lower limit"),
    ],
)
def test_a_bad_extension_is_refused(tmp_path, body, cause):
    file = tmp_path / "mine.py"
    file.write_text(f"import pyomo.environ as pyo\ndef extend(model):\n    {body}\n")
    with pytest.raises(lsopt.InputError, match=rf"mine\.py.*{cause}"):
        lsopt.solve(SMALL, model=str(file))
