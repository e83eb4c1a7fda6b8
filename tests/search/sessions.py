"""What tests of the search's parts start from."""

from math import inf

import numpy as np

from lsopt.search.budget import Budget
from lsopt.search.session import Session
from lsopt.settings import Settings
from tests.brute_force import choices, solve_decided


def session_of(instance, **settings):
    return Session(instance, Settings(**settings), Budget(inf), lambda _: None)


def cost_of_setups(instance, setups):
    """By the brute force's own LP, with each choice between stock and backlog left open."""
    decided = {c: bool(setups[c[1:]]) for c in choices(instance) if c[0] == "setup"}
    return solve_decided(instance, decided)[0]


def with_rules(instance, seed):
    """Add safety stocks, minimum lots and a few firm lots to a generated plant."""
    rng = np.random.default_rng(seed)
    usual = instance.demand.mean(axis=1, keepdims=True)
    instance.safety_stock[:] = (0.5 * usual).round()
    instance.shortfall_cost[:] = instance.holding_cost * rng.choice([3, 15], usual.shape)
    instance.min_lot[:] = (0.4 * usual[instance.route_product, 0]).round()
    room = instance.capacity[instance.route_machine, 1] - instance.setup_time[:, 1]
    fitting = np.flatnonzero(room * instance.rate > 2 * instance.min_lot)[::9]
    instance.firm_quantity[fitting, 1] = instance.min_lot[fitting] + 1
    instance.firm_quantity[1::9, 3] = 0
    return instance
