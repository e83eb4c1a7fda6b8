"""Problem 9 of Pedroso and Kubo, and the places where the rules in use add to it."""

import numpy as np

from lsopt.arrays import delayed
from lsopt.model.builder import Builder
from lsopt.rules.catalogue import rules_stated


def state_variables(m: Builder) -> None:
    instance = m.instance
    m.variable("y", "pmt", domain="binary", price=instance.setup_cost)
    m.variable("x", "pmt", price=instance.unit_cost)
    m.variable("stock", "pt", price=instance.holding_cost)
    m.variable("backlog", "pt", price=instance.backlog_cost)
    for rule in rules_stated(instance):
        rule.declare(m)
    m.close_variables()


def state_constraints(m: Builder) -> None:
    instance, rules = m.instance, rules_stated(m.instance)
    y, x, stock, backlog = m["y"], m["x"], m["stock"], m["backlog"]
    m.ready = y
    m.arrivals = m.total(instance.route_product, len(instance.products), x)
    run_time = 1 / instance.rate[:, None] * x
    m.load = m.total(
        instance.route_machine, len(instance.machines), run_time, instance.setup_time * y
    )
    for rule in rules:
        rule.contribute(m)

    before = delayed(stock - backlog, 1)
    before[:, 0] = instance.initial_stock - instance.initial_backlog
    supply = m.add(before, m.arrivals, m.gains, m.given_up, np.negative(stock), backlog)
    m.require("balance", "pt", supply, "==", instance.demand)
    m.require("machine_time", "mt", m.load, "<=", instance.capacity)
    m.require("setup_link", "pmt", m.add(x, -m.lot_limit * m.ready), "<=", 0)
    for rule in rules:
        rule.constrain(m)
