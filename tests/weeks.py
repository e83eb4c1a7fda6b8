"""A small workshop whose horizon moves on, week by week."""

from dataclasses import replace

import numpy as np

from lsopt.rules.catalogue import blank_instance

ORDERS = {
    "Chair": [20, 30, 0, 40, 25, 30, 10],
    "Desk": [10, 15, 20, 0, 30, 10, 20],
    "Stool": [5, 25, 10, 20, 5, 30, 15],
}


def workshop(
    first=0, label="2027-W{:02}".format, products=tuple(ORDERS), machines=("Lathe", "Saw"), **values
):
    """Four weeks, of which the first is week `first` + 1."""
    periods = tuple(label(week + 1) for week in range(first, first + 4))
    blank = blank_instance(products, machines, periods, name=f"week{first + 1}")
    values = {
        "demand": [ORDERS[product][first : first + 4] for product in products],
        "setup_cost": np.linspace(30, 45, len(blank.rate))[:, None],
        "setup_time": 4,
        "capacity": 50,
        "holding_cost": 1,
        "backlog_cost": 6,
    } | values
    arrays = {key: np.zeros_like(getattr(blank, key)) + value for key, value in values.items()}
    return replace(blank, **arrays)


def made(instance, plan):
    """Quantities by product, machine and period label."""
    return {
        (lot.product, lot.machine, instance.periods[lot.period - 1]): round(lot.quantity, 6)
        for lot in plan
        if lot.quantity > 1e-6
    }
