"""What the rules leave open, as arrays, for code that need not know which rule said so."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.plant.instance import Instance


@dataclass
class Scope:
    # By route.
    least_lot: Floats  # of a lot above 0
    step: Floats  # a lot is a whole number of these; 0 for any size
    carries: Bools  # a lot may need no setup of its own
    # By route and period.
    largest_lot: Floats
    firm: Floats  # nan where the quantity is free
    # By machine and period.
    time_price: Floats  # of a time unit past the capacity; inf if there is none to buy
    # By product and period.
    wanted_stock: Floats  # more than this is of no use in that period
    least_stock: Floats
    most_stock: Floats
    inflow: Floats  # enters stock whatever the plan says
    losable: Floats  # demand that may be given up
    # By product.
    crowded: Bools  # more in stock may break a rule, or cost more than its holding
    ends_with_both: Floats  # stock that the last period must hold beside as much backlog
    least_lot_name: str = "least lot"  # as the data calls it

    @classmethod
    def wide_open(cls, instance: Instance) -> "Scope":
        def filled(axes: str, value: float) -> np.ndarray:
            return np.full(instance.shape(axes), value)

        return cls(
            least_lot=filled("x", 0.0),
            step=filled("x", 0.0),
            carries=filled("x", False),
            largest_lot=filled("xt", np.inf),
            firm=filled("xt", np.nan),
            time_price=filled("mt", np.inf),
            wanted_stock=filled("pt", 0.0),
            least_stock=filled("pt", 0.0),
            most_stock=filled("pt", np.inf),
            inflow=filled("pt", 0.0),
            losable=filled("pt", 0.0),
            crowded=filled("p", False),
            ends_with_both=filled("p", 0.0),
        )

    @cached_property
    def unlimited(self) -> Bools:
        return np.isfinite(self.time_price)

    def rounded_down(self, lots: Floats) -> Floats:
        """To whole steps, by route and period."""
        step = np.where(self.step > 0, self.step, 1)[:, None]
        return np.where(self.step[:, None] > 0, np.floor(lots / step + 1e-6) * step + 0.0, lots)
