from dataclasses import replace

import numpy as np
import pytest

from lsopt.plant.plan import Lot, Plan
from lsopt.report.causes import Causes
from lsopt.report.view import View
from lsopt.rules.catalogue import blank_instance

LOTS = [Lot("Rolls", "Oven", 2, 1, 10), Lot("Dough", "Mixer", 2, 1, 10)]


def cause(lots=LOTS, **changes):
    """Why there are no more rolls on Tuesday."""
    names = ("Rolls", "Dough"), ("Oven", "Mixer"), ("Mon", "Tue")
    instance = blank_instance(*names, [(0, 0), (1, 1)], families=("Buns",), resources=("Crew",))
    instance.capacity[:], instance.demand[0, 1], instance.backlog_cost[0] = 50, 30, 1
    arrays = {name: np.array(values, dtype=float) for name, values in changes.items()}
    instance = replace(instance, usage=[[0, 1], [0, 0]], **arrays)
    return Causes(View(instance, Plan.from_lots(instance, lots)), False).of(0, 1)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "Cheaper not to make it: Oven has room in Tue."),
        ({"capacity": [[50, 10], [50, 50]]}, "Oven is full in Tue."),
        ({"capacity": [[50, 50], [50, 10]]}, "Dough is short: Mixer is full in Tue."),
        ({"max_lot": [10, np.inf]}, "Its lot on Oven is as large as allowed in Tue."),
        (
            {"lot_multiple": [10, 0], "capacity": [[15, 15], [50, 50]]},
            "Oven has too little time for another batch in Tue.",
        ),
        ({"use_per_unit": [[2, 0]], "resource_limit": [[20, 20]]}, "Crew is used up in Tue."),
        (
            {"use_per_unit": [[1, 0]], "resource_limit": [[15, 15]], "lot_multiple": [10, 0]},
            "Crew has too little left in Tue.",
        ),
        (
            {"lot_multiple": [30, 0], "max_stock": [[5, 5], [5, 5]]},
            "The smallest lot on Oven would overfill the store in Tue.",
        ),
        (
            {"lead_time": [0, 2], "initial_stock": [0, 10]},
            "Dough is short: its lead time lets no lot arrive by Tue.",
        ),
    ],
)
def test_the_cause_is_what_blocks_one_more_lot(changes, expected):
    assert cause(**changes) == expected


def test_a_component_in_stock_is_no_cause():
    assert cause(capacity=[[50, 50], [50, 10]], initial_stock=[0, 5]).startswith("Cheaper")


@pytest.mark.parametrize(
    "changes",
    [{"setup_time": [[60, 60], [0, 0]]}, {"family": [0, np.nan], "family_setup_time": [[60, 0]]}],
)
def test_a_setup_that_does_not_fit_is_a_cause(changes):
    assert cause([], **changes) == "Oven has too little time for another lot in Tue."
