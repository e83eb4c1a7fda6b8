"""What the verifier and the diagnosis say about the rules of a factory."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import lsopt
from lsopt import Lot, Plan
from lsopt.files.dat.reader import parse_dat
from lsopt.files.plans.reader import read_plan, write_plan_csv

BAKERY = """
param T := 3; param period_label := 1 'Week 10' 2 'Week 11' 3 'Week 12';
set PRODUCTS := Rolls Buns Dough; set MACHINES := 'Oven 2' Mixer;
set COMPATIBLE := (Rolls,'Oven 2') (Buns,'Oven 2') (Dough,Mixer);
set RESOURCES := Crew; set FAMILIES := Baked;
param capacity default 100; param setup_cost default 10; param holding_cost default 1;
"""
BILL = "param usage := Rolls Dough 2;"
CARRY = "param carry_over := 'Oven 2' 1;"
CREW = "param resource_limit default 1; param use_per_setup default 1;"


def bakery(data):
    return parse_dat(BAKERY + data, "bakery.dat")


def lots(*rows):
    return [Lot(p, "Mixer" if p == "Dough" else "Oven 2", *rest) for p, *rest in rows]


@pytest.mark.parametrize(
    ("data", "plan", "sentence"),
    [
        (
            BILL,
            lots(("Dough", 1, 1, 20), ("Rolls", 2, 1, 30)),
            "Dough is 40 short in Week 11, for Rolls on Oven 2",
        ),
        (
            BILL + "param lead_time := Dough 1;",
            lots(("Dough", 2, 1, 60), ("Rolls", 2, 1, 30)),
            "Dough is 60 short in Week 11, for Rolls on Oven 2",
        ),
        (
            CARRY,
            lots(("Rolls", 1, 1, 5), ("Buns", 2, 1, 5), ("Rolls", 3, 0, 5)),
            "Rolls on Oven 2 makes 5 in Week 12 with no setup, but Oven 2 cannot start",
        ),
        (
            CARRY,
            lots(("Rolls", 1, 1, 5), ("Buns", 1, 1, 5), ("Rolls", 2, 0, 5), ("Buns", 3, 0, 5)),
            "Buns on Oven 2 makes 5 in Week 12 with no setup",
        ),
        (
            CARRY,
            lots(("Rolls", 1, 1, 5), ("Buns", 1, 1, 5), ("Rolls", 2, 0, 5), ("Buns", 2, 0, 5)),
            "Oven 2 makes Rolls and Buns in Week 11 with no setup, but",
        ),
        (CREW, lots(("Rolls", 1, 1, 5), ("Dough", 1, 1, 5)), "Crew is 1 short in Week 10"),
        ("param max_stock := Buns 3 4;", lots(("Buns", 1, 1, 5)), "Week 12, 1 more than its store"),
        ("param lot_multiple default 2;", lots(("Buns", 1, 1, 5)), "no multiple"),
        ("param max_lot default 2;", lots(("Buns", 1, 1, 5)), "above the maximum lot"),
    ],
)
def test_the_verifier_says_what_breaks_where(data, plan, sentence):
    (violation,) = lsopt.verify(bakery(data), plan).violations
    assert sentence in violation


def test_a_setup_lasts_through_idle_periods_and_brings_no_family_setup():
    family = "param family default Baked; param family_setup_cost default 7;"
    verdict = lsopt.verify(bakery(CARRY + family), lots(("Rolls", 1, 1, 0), ("Rolls", 3, 0, 5)))
    assert verdict.feasible and (verdict.costs["setup"], verdict.costs["family_setup"]) == (10, 7)


def test_stock_is_held_for_a_parent_while_customers_wait():
    data = (
        "param initial_stock := Dough 10; param demand := Dough 1 6; param backlog_cost default 5;"
    )
    verdict = lsopt.verify(bakery(BILL + data), lots(("Rolls", 3, 1, 4)))
    assert verdict.feasible
    assert (verdict.costs["backlog"], verdict.costs["inventory"]) == (5 * 4 * 3, 8 + 8 + 4)


LOSING = "param demand := Buns 1 4 Buns 2 6; param lost_sale_cost := Buns 1 3 Buns 2 9;"


def test_a_plan_that_does_not_say_delivers_the_oldest_demand():
    verdict = lsopt.verify(bakery(LOSING), lots(("Buns", 1, 1, 6)))
    assert verdict.feasible and verdict.costs["lost_sales"] == 4 * 9


def test_the_sales_that_a_plan_loses_are_stored_with_it(tmp_path):
    instance, path = bakery(LOSING), tmp_path / "plan.csv"
    plan = Plan.from_lots(instance, lots(("Buns", 1, 1, 6)))
    lost = np.array([[0, 0, 0], [4.0, 0, 0], [0, 0, 0]])
    write_plan_csv(instance, replace(plan, lost=lost), path)
    assert lsopt.verify(instance, path).costs["lost_sales"] == 4 * 3
    assert "the demand is 4" in lsopt.verify(instance, replace(plan, lost=2 * lost)).violations[0]
    assert "no sale may be lost" in lsopt.verify(bakery(""), path).violations[0]
    write_plan_csv(instance, plan, path)
    assert read_plan(instance, path).lost is None


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (
            BILL + "param demand := Rolls 1 30; param lead_time := Dough 1;"
            "param initial_stock := Dough 20;",
            "Dough is 40 short in Week 10 for Rolls: its opening stock and receipts do not cover "
            "its lead time of 1 period.",
        ),
        (BILL + "param demand := Rolls 1 60;", "Dough needs 120 units by period Week 10 for Rolls"),
        (CREW + BILL + "param demand := Rolls 1 5;", "Crew is at least 1 short by Week 10"),
        (
            "param receipts := Buns 2 9; param max_stock default 5;",
            "store of Buns is full in Week 11",
        ),
        ("param max_lot default 5; param demand := Buns 2 11;", "give at most 10 by then"),
        (
            "param lot_multiple default 4; param demand := Buns 2 10; param final_stock := Buns 0;",
            "exactly 10 more units, and its batches add up only to multiples of 4",
        ),
        # Only the solver finds these.
        (
            "param lot_multiple default 9; param max_stock default 2; param demand := Buns 1 3;",
            "store",
        ),
        (
            CREW + "param max_stock default 0; param demand := Rolls 3 5 Buns 3 5;",
            ("Crew is 1 short in Week 12"),
        ),
    ],
)
def test_a_run_says_why_there_is_no_plan(data, reason):
    result = lsopt.solve(bakery(data), algo="mip")
    assert result.status == "infeasible" and reason in " ".join(result.reasons)


def test_a_program_may_give_an_endless_capacity():
    instance = bakery("param demand := Buns 1 500;")
    endless = replace(instance, capacity=instance.capacity * np.inf)
    for settings in ({}, {"formulation": "paper"}, {"model": lambda model: None}):
        assert lsopt.solve(endless, algo="mip", **settings).objective == approx(10)
