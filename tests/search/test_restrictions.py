"""freeze and deliver_all, against the same limits written by hand in Pyomo."""

import numpy as np
import pytest
from pytest import approx

import lsopt
from lsopt import InputError, Lot
from tests.weeks import made, workshop

START = [Lot("Chair", "Saw", 1, 1, 45), Lot("Desk", "Lathe", 2, 1, 10), Lot("Desk", "Saw", 3, 1, 1)]


@pytest.fixture
def optimum_with(tmp_path):
    def optimum(instance, statement):
        (tmp_path / "rule.py").write_text(f"def extend(m):\n    {statement}\n")
        return lsopt.solve(instance, algo="mip", model=str(tmp_path / "rule.py")).objective

    return optimum


@pytest.mark.parametrize("algo", ["auto", "mip", "hybrid", "rf"])
def test_frozen_periods_make_exactly_the_start_plans_lots(algo, optimum_with):
    instance = workshop()
    result = lsopt.solve(instance, start=START, freeze=2, algo=algo, iterations=3)
    early = {key: q for key, q in made(instance, result.plan).items() if key[2] < "2027-W03"}
    assert early == made(instance, START[:2])
    assert lsopt.verify(instance, result.plan).objective == approx(result.objective)
    if algo == "mip":
        wanted = {lot[:3]: lot.quantity for lot in START}
        fix = f"[x.fix({wanted}.get(i, 0)) for i, x in m.x.items() if i[2] <= 2]"
        assert [result.objective, result.bound] == approx([optimum_with(instance, fix)] * 2)


def test_deliver_all_forbids_final_backlog_but_not_final_stock(optimum_with):
    instance = workshop(backlog_cost=0.5, initial_stock=[200, 0, 0])
    result = lsopt.solve(instance, deliver_all=True, algo="mip")
    losing = instance.with_values(lost_sale_cost=np.full((3, 4), 0.1))
    assert lsopt.solve(losing, deliver_all=True, algo="mip").objective == approx(result.objective)
    best = optimum_with(instance, "[m.backlog[p, 4].fix(0) for p in m.PRODUCTS]")
    assert result.objective == approx(best)
    assert best > lsopt.solve(instance, algo="mip").objective + 1


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"start": START, "freeze": 1}, "With freeze=1"), ({"deliver_all": True}, "With deliver_all")],
)
def test_an_infeasible_run_names_the_setting(settings, words):
    result = lsopt.solve(workshop(capacity=20), **settings)
    assert result.status == "infeasible" and words in result.reasons[-1]


@pytest.mark.parametrize(
    ("data", "settings", "message"),
    [
        ({}, {"freeze": 2}, "name it with start="),
        ({}, {"freeze": 5, "start": START}, "only 4 periods"),
        ({}, {"freeze": -1}, "0 or more"),
        ({}, {"freeze": 1, "start": [START[0]._replace(quantity=-1)]}, "no quantity"),
        ({}, {"freeze": 1, "start": [START[0]._replace(period="2026-W50")]}, "nothing to keep"),
        ({}, {"deliver_all": "yes"}, "true or false"),
        ({"final_backlog": 3}, {"deliver_all": True}, "final_backlog of 3 for Chair"),
        (
            {"firm_quantity": [0, np.nan, np.nan, np.nan]},
            {"freeze": 1, "start": START},
            "45 of Chair on Saw in period 2027-W01, but its firm quantity is 0",
        ),
    ],
)
def test_what_cannot_be_is_refused(data, settings, message):
    with pytest.raises(InputError, match=message):
        lsopt.solve(workshop(**data), **settings)
