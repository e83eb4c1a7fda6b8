"""What a parameter is, and those of Problem 9. Each rule brings its own."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf, isnan, nan
from typing import Literal, NamedTuple

import numpy as np

from lsopt.arrays import Bools, Floats

INDEX_NAMES = {
    "p": "product",
    "c": "component",
    "m": "machine",
    "t": "period",
    "f": "family",
    "r": "resource",
}
SET_NAMES = {
    "p": "PRODUCTS",
    "c": "PRODUCTS",
    "m": "MACHINES",
    "t": "PERIODS",
    "f": "FAMILIES",
    "r": "RESOURCES",
}
_TABLES = {
    "p": "products",
    "m": "machines",
    "pm": "routings",
    "pc": "bom",
    "fm": "family_setups",
    "r": "resources",
    "rp": "resource_use",
    "rpm": "resource_use",
}
_REQUIREMENTS = {
    "amount": "a number of 0 or more",
    "positive": "a number above 0",
    "whole": "a whole number of 0 or more",
    "flag": "0 or 1",
    "name": "a name",
}
Role = Literal["setup cost", "setup time", "limit", "price past the limit", ""]


def axes_of(indices: str) -> str:
    """The axes of an array. A product and a machine share one, x, with a row for each route."""
    return indices.replace("pm", "x")


@dataclass(frozen=True)
class Parameter:
    name: str
    indices: str  # letters of INDEX_NAMES
    absent: float  # stands for an entry that was not given; inf: forbidden or no limit; nan: free
    unit: Literal["units", "time", "money", "units/time", "money/time", "periods", ""]
    headings: str  # its everyday names in a workbook
    kind: Literal["amount", "positive", "whole", "flag", "name"] = "amount"
    names: str = ""  # for the kind "name", the index whose member it picks; stored as a position
    # Parameters of one role say the same of different things, such as a machine and a crew.
    role: Role = ""
    per_period: bool = False  # the amount is for the length of one period
    hints: str = ""  # an unknown column of numbers with one of these words may be meant as this
    note: str = ""  # explains its column in a workbook that lsopt writes
    decision: bool = False  # it says what a machine does, so is never filling for other pairs

    @property
    def axes(self) -> str:
        return axes_of(self.indices)

    @property
    def table(self) -> str:
        """The list in a workbook that has a column for it."""
        return _TABLES[self.indices.removesuffix("t")]

    @property
    def is_sparse(self) -> bool:
        return "c" in self.indices

    @property
    def requirement(self) -> str:
        return _REQUIREMENTS[self.kind]

    def given(self, values: Floats) -> Bools:
        return ~np.isnan(values) if isnan(self.absent) else values != self.absent

    def invalid(self, values: Floats) -> Bools:
        """Which of these given values are out of range."""
        valid = np.isfinite(values) & (values >= (1e-300 if self.kind == "positive" else 0))
        if self.kind not in ("amount", "positive"):
            valid &= values == np.floor(values)
        return ~valid | ((values > 1) & (self.kind == "flag"))


class Fault(NamedTuple):
    """Bad data in one entry. A reader knows where in its file that is."""

    parameter: str
    index: tuple[int, ...]  # type: ignore[assignment]  # a position for each of its indices
    cause: str


BASIC_PARAMETERS = (
    Parameter(
        "demand",
        "pt",
        0,
        "units",
        "demand, forecast, sales forecast, demand forecast, requirement",
        per_period=True,
    ),
    Parameter(
        "setup_cost",
        "pmt",
        0,
        "money",
        "setup cost, changeover cost, fixed cost, cost per setup, cost per changeover",
        hints="setup, changeover",
        role="setup cost",
        note="Cost of each period in which the product runs on the machine.",
    ),
    Parameter(
        "unit_cost",
        "pmt",
        0,
        "money",
        "unit cost, variable cost, production cost, cost per unit, cost per piece",
        note="Cost of each unit made.",
    ),
    Parameter(
        "setup_time",
        "pmt",
        0,
        "time",
        "setup time, changeover time, setup duration, time per setup",
        hints="setup, changeover",
        role="setup time",
        note="Capacity that a setup takes.",
    ),
    Parameter(
        "rate",
        "pm",
        1,
        "units/time",
        "rate, production rate, run rate, output rate, speed, throughput, output",
        kind="positive",
        note="Units made in one time unit of the capacity.",
    ),
    Parameter(
        "capacity",
        "mt",
        nan,  # an instance that leaves one out is refused
        "time",
        "capacity, available, available capacity, available time, time available, machine capacity",
        role="limit",
        per_period=True,
    ),
    Parameter(
        "holding_cost",
        "pt",
        0,
        "money",
        "holding cost, inventory cost, storage cost, carrying cost, stock cost, "
        "inventory holding cost, stock holding cost",
        per_period=True,
        hints="holding, carrying",
        note="Cost of a unit in stock at the end of a period.",
    ),
    Parameter(
        "backlog_cost",
        "pt",
        inf,
        "money",
        "backlog cost, backorder cost, late cost, lateness cost, late penalty, backlog penalty, "
        "backorder penalty, backlogging cost",
        per_period=True,
        hints="backlog, backorder, shortage, penalty",
        note="Cost of a unit that is late at the end of a period. Empty: never late.",
    ),
    Parameter(
        "initial_stock",
        "p",
        0,
        "units",
        "initial stock, opening stock, starting stock, start stock, current stock, "
        "initial inventory, opening inventory, starting inventory, beginning inventory, "
        "on hand, stock on hand, on hand stock, in stock, stock, inventory, stock balance, "
        "balance quantity, balance qty, unrestricted, unrestricted stock",
        hints="initial, opening",
        note="Stock before the first period.",
    ),
    Parameter(
        "initial_backlog",
        "p",
        0,
        "units",
        "initial backlog, opening backlog, starting backlog, initial backorder, "
        "opening backorder, past due",
        hints="backlog, backorder",
        note="Late demand before the first period.",
    ),
)

# What an Instance knows of its parameters. The list of rules, a layer above, fills it.
SCHEMA: dict[str, Parameter] = {}


def with_role(role: Role, index: str) -> str:
    """The name of the parameter that has this role for the members of an index, if there is one."""
    found = (p.name for p in SCHEMA.values() if role and (p.role, p.indices[0]) == (role, index))
    return next(found, "")


def register(parameters: Iterable[Parameter]) -> dict[str, Parameter]:
    SCHEMA.update((parameter.name, parameter) for parameter in parameters)
    return SCHEMA
