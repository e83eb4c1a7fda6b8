from math import inf

import numpy as np
import pytest

from lsopt.files.dat.reader import parse_dat
from lsopt.files.instances import read
from lsopt.plant.plan import Lot, Plan
from lsopt.rules.diagnosis.explanation import explain_violations
from lsopt.rules.diagnosis.proofs import prove_infeasible
from lsopt.rules.verifier import verify_standard
from tests.brute_force import optimum_of_seed
from tests.random_instances import random_instance


def plant(data, routes="(Jam,Vat) (Tea,Vat) (Tea,Kiln) (Oil,Kiln)"):
    return parse_dat(
        f"""param T := 3; param period_label := 1 Jan 2 Feb 3 Mar;
        set PRODUCTS := Jam Tea Oil; set MACHINES := Vat Kiln Spare; set COMPATIBLE := {routes};
        param capacity default 10; {data}""",
        "test",
    )


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (
            "param demand := Jam 2 26;",
            "Machine Vat is short of at least 6 time units by period Feb",
        ),
        (
            "param demand := Jam 2 26;",
            "Jam needs 26 units by period Feb, but Vat can make at most 20",
        ),
        (
            "param demand := Jam 1 11 Jam 3 30;",
            "1 time units by period Jan, and of 11 by period Mar",
        ),
        ("param demand := Jam 2 17; param setup_time default 2;", "short of at least 1 time units"),
        (
            "param demand := Jam 1 8 Tea 1 9 Oil 1 8;",
            "Machines Vat and Kiln are together short of at least 5 time units by period Jan",
        ),
        (  # 12 time units would do on the Vat, but it has only 2 to spare
            "param demand := Jam 1 8 Tea 1 12 Oil 1 0; param rate := Tea Kiln 0.5;",
            "Machines Vat and Kiln are together short",
        ),
        ("param safety_stock := Oil 1 12;", "Machine Kiln is short of at least 2"),
        ("param final_stock := Oil 34;", "at least 4 time units by period Mar"),
        ("param initial_backlog := Oil 11;", "Oil needs 11 units by period Jan"),
        ("param firm_quantity := Jam Vat 2 7 Tea Vat 2 7;", "firm quantities take 14"),
        ("param firm_quantity := Jam Vat 1 3; param min_lot default 4;", "is 3, below the minimum"),
        ("param firm_quantity default 0; param demand := Jam 3 1;", "until then are firm"),
        ("param min_lot default 11; param demand := Tea 3 1;", "time for its minimum lot"),
        ("param setup_time default 10; param demand := Tea 3 1;", "setup time leaves no time"),
        ("param initial_stock := Jam 5; param final_stock := Jam 2;", "3 units too many"),
        ("param final_backlog := Jam 1; param demand := Jam 3 2;", "needs a backlog cost"),
        ("param final_stock := Jam 1; param safety_stock := Jam 3 2;", "below the safety stock"),
        ("param final_stock := Jam 1; param min_lot default 2;", "exactly 1 more units"),
    ],
)
def test_the_reason_is_named(data, reason):
    assert reason in " ".join(prove_infeasible(plant(data)))


def test_a_product_without_a_machine_matters_only_when_it_is_needed():
    routes = "(Jam,Vat)"
    assert prove_infeasible(plant("param demand := Tea 2 4;", routes)) == (
        "Product Tea has no machine that can make it, but needs 4 units by period Feb.",
    )
    assert not prove_infeasible(
        plant("param demand := Tea 2 4; param initial_stock := Tea 4;", routes)
    )


@pytest.mark.parametrize(
    "relief",
    [
        "param overtime_cost := Vat 1 3;",
        "param backlog_cost := Jam 2 1;",
        "param initial_stock := Jam 6;",
        "param rate := Jam Vat 1.3;",
    ],
)
def test_what_lifts_a_shortage_is_counted(relief):
    assert not prove_infeasible(plant(f"param demand := Jam 2 26; {relief}"))


def test_no_feasible_instance_is_called_infeasible():
    proven = [seed for seed in range(400) if prove_infeasible(random_instance(seed))]
    assert len(proven) > 80
    assert [seed for seed in proven if optimum_of_seed(seed) < inf] == []


@pytest.mark.parametrize("seed", range(150))
def test_an_instance_that_a_plan_fills_exactly_is_not_called_infeasible(seed):
    rng = np.random.default_rng(seed)
    instance = read(f"plant-{rng.integers(1, 9)}-{rng.integers(1, 6)}-4-{seed}-no-backlog")
    setup = rng.random(instance.setup_cost.shape) < rng.choice([0.2, 0.9])
    quantity = setup * rng.uniform(1, 90, setup.shape)
    firm = rng.random(setup.shape) < rng.choice([0, 0.3])
    instance.firm_quantity[firm] = quantity[firm]
    instance.min_lot[:] = np.where(setup, quantity, 500).min(axis=1) * rng.integers(2)
    instance.demand[:] = instance.sum_by_product(quantity)
    instance.safety_stock[:] = instance.initial_stock[:, None]
    instance.final_stock[:] = instance.initial_stock
    load = quantity / instance.rate[:, None] + setup * instance.setup_time
    instance.capacity[:] = instance.sum_by_machine(load)
    assert verify_standard(instance, Plan.from_arrays(instance, setup, quantity)).feasible
    assert prove_infeasible(instance) == ()


def test_a_large_plant_gets_a_few_sentences():
    reasons = prove_infeasible(read("plant-300-20-12-1-load3-no-backlog"))
    assert 1 <= len(reasons) <= 10
    assert "are together short" in reasons[0]


def test_overloads_are_summed_by_machine():
    instance = plant("param overtime_cost := Kiln 3 1;")
    lots = [
        ("Jam", "Vat", 1, 13),
        ("Jam", "Vat", 2, 14),
        ("Oil", "Kiln", 1, 11),
        ("Oil", "Kiln", 3, 99),
    ]
    plan = Plan.from_lots(instance, [Lot(p, m, t, 1, amount) for p, m, t, amount in lots])
    assert explain_violations(instance, plan) == (
        "In all, 2 machines are short of 8 time units.",
        "To meet the demand, machine Vat is short of 7 time units by period Feb: "
        "3 in period Jan and 4 in period Feb.",
        "To meet the demand, machine Kiln is short of 1 time units by period Jan.",
    )


def test_without_an_overload_the_other_violations_are_told():
    instance = plant("param demand := Jam 2 5;")
    assert "5 units are late" in explain_violations(instance, Plan.from_lots(instance, []))[0]
    assert explain_violations(plant(""), Plan.from_lots(instance, [])) == ()
