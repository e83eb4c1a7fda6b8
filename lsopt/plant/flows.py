"""The stock, backlog and machine load that follow from a plan."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lsopt.arrays import Bools, Floats, from_here_on
from lsopt.plant.instance import Instance
from lsopt.plant.tolerance import tolerance


@dataclass
class Flows:
    """Stocks are those at a period's end. What belongs to a rule that is not in use stays 0."""

    instance: Instance
    # By route and period.
    setup: Bools  # paid
    quantity: Floats
    carried: Bools  # the machine starts the period set up, and this or a later lot needs that
    unprepared: Bools  # made with no setup, where the machine keeps none
    # By product and period.
    production: Floats  # lots started
    arrivals: Floats
    inflow: Floats  # enters stock whatever the plan says
    used: Floats  # by parents
    missing: Floats  # of what the parents use
    lost: Floats
    stock: Floats
    backlog: Floats
    shortfall: Floats  # below the safety stock
    # By machine and period, in time units.
    setup_load: Floats
    load: Floats
    overtime: Floats  # load past the capacity, allowed or not
    overload: Floats  # the part of that which is not allowed
    family_setups: Bools  # by families, machines and periods
    # By resource and period.
    resource_use: Floats
    excess: Floats
    says_lost: bool  # whether the plan says which sales are lost

    @classmethod
    def of_lots(
        cls, instance: Instance, setup: Bools, quantity: Floats, lost: Floats | None
    ) -> "Flows":
        """What is made, before any rule has had its say."""

        def zeros(axes: str, *names: str) -> dict[str, np.ndarray]:
            return {name: np.zeros(instance.shape(axes)) for name in names}

        production = instance.sum_by_product(quantity)
        return cls(
            instance,
            setup,
            quantity,
            carried=np.zeros(setup.shape, dtype=bool),
            unprepared=(quantity > tolerance(0)) & ~setup,
            production=production,
            arrivals=production,
            lost=np.zeros(production.shape) if lost is None else lost,
            setup_load=instance.sum_by_machine(setup * instance.setup_time),
            family_setups=np.zeros(instance.shape("fmt"), dtype=bool),
            says_lost=lost is not None,
            **zeros("pt", "inflow", "used", "missing", "stock", "backlog", "shortfall"),
            **zeros("mt", "load", "overtime", "overload"),
            **zeros("rt", "resource_use", "excess"),
        )

    @cached_property
    def noise(self) -> Floats:
        """How far rounding may have moved the stock or the backlog."""
        moved = self.instance.demand + self.production + self.inflow + self.used
        return tolerance(moved.cumsum(axis=1))

    def supply(self) -> Floats:
        """What has entered stock up to each period, less what the parents took."""
        return (self.arrivals + self.inflow + self.missing - self.used).cumsum(axis=1)

    def balance(self) -> None:
        """Work out the load, and the stock if all is delivered that the parents will not need."""
        instance, supply = self.instance, self.supply()
        position = supply - instance.net_requirement
        if self.lost.any():
            position += self.lost.cumsum(axis=1)
        reserved = supply - from_here_on(supply, np.minimum) if self.used.any() else 0
        self.stock = np.maximum(position, reserved)
        self.backlog = self.stock - position
        running = instance.sum_by_machine(self.quantity / instance.rate[:, None])
        self.load = self.setup_load + running
        self.overtime = self.overload = np.maximum(self.load - instance.capacity, 0)
