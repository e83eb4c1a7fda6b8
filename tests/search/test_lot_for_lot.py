from dataclasses import replace

import numpy as np
import pytest

from lsopt.plant.plan import Lot
from lsopt.rules.catalogue import blank_instance
from lsopt.rules.verifier import verify_standard
from lsopt.search.lot_for_lot import lot_for_lot
from tests.planned import factory
from tests.random_instances import random_instance


def made(demand, capacity=((99,) * 3,) * 2, **changes):
    """The quantities on a cheap machine and on a dear one."""
    instance = blank_instance(("Bread",), ("Cheap", "Dear"), ("1", "2", "3"))
    instance.demand[:], instance.capacity[:], instance.unit_cost[1] = demand, capacity, 1
    instance = replace(instance, **{name: np.array(v, dtype=float) for name, v in changes.items()})
    return lot_for_lot(instance).to_arrays(instance)[1].tolist()


def test_the_opening_stock_is_used_first():
    assert made([5, 5, 5], initial_stock=[7])[0] == [0, 3, 5]


def test_the_surplus_of_a_minimum_lot_serves_later_periods():
    assert made([5, 5, 5], min_lot=[12, 12])[0] == [12, 0, 12]


def test_a_lot_moves_before_it_is_split_and_is_split_before_it_overloads():
    assert made([8, 12, 20], [[5, 5, 5], [9, 9, 9]]) == [
        pytest.approx([0, 5, 11]),
        pytest.approx([8, 7, 9]),
    ]


def test_components_are_started_a_lead_time_earlier_and_setups_are_carried():
    assert list(lot_for_lot(factory())) == [
        Lot("Bread", "Oven", 1, 1, 10),
        Lot("Bread", "Oven", 2, 0, pytest.approx(34)),
        Lot("Bread", "Oven", 3, 0, 20),
        Lot("Flour", "Supplier", 1, 1, pytest.approx(17)),
    ]


def test_with_room_for_everything_it_is_feasible_and_never_late():
    checked = 0
    for seed in range(200):
        instance = random_instance(seed)
        instance.capacity[:], instance.firm_quantity[:] = 1e4, np.nan
        if np.diff(instance.first_route).all() and not instance.has_final_state.any():
            verdict = verify_standard(instance, lot_for_lot(instance))
            assert (verdict.violations, verdict.costs["backlog"]) == ((), 0), seed
            checked += 1
    assert checked > 50
