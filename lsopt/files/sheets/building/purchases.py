"""Components that no machine makes are bought, from a supplier that has no limit."""

from __future__ import annotations

from dataclasses import replace
from itertools import count

import numpy as np

from lsopt.arrays import Floats, Ints
from lsopt.files.sheets.building.repeats import Keys
from lsopt.files.sheets.cells.grid import is_blank
from lsopt.files.sheets.problems import Problems, listing, quoted
from lsopt.files.sheets.tables.table import Column, Table
from lsopt.files.sheets.wording.headings import Heading
from lsopt.files.sheets.wording.spelling import fold
from lsopt.plant.instance import Instance
from lsopt.plant.suppliers import SUPPLIER
from lsopt.rules.catalogue import PARAMETERS

_TERMS = {"price": "unit_cost", "order_cost": "setup_cost"}


def supplier_name(machines: tuple[str, ...]) -> str:
    taken = set(map(fold, machines))
    names = (f"{SUPPLIER} ({number})" if number > 1 else SUPPLIER for number in count(1))
    return next(name for name in names if fold(name) not in taken)


def terms(products: Table, keys: Keys, bought: Ints) -> dict[Table, Keys]:
    """The prices and order costs of bought products, as tables. Other products have none."""
    found = {}
    for role, name in _TERMS.items():
        for at in products.roles(role)[:1]:
            products.consulted.add(at)
            stated = [column.at for column in products.columns if column.parameter == name]
            wanted = [
                i
                for i in np.flatnonzero(np.isin(keys["p"], bought)).tolist()
                if all(is_blank(products.rows[i].cells.get(other)) for other in stated)
            ]
            rows, columns = [products.rows[i] for i in wanted], [Column(at, Heading(name))]
            found[replace(products, rows=rows, columns=columns)] = {
                index: positions[wanted] for index, positions in keys.items()
            }
    return found


def open_supplier(instance: Instance, bought: Ints, problems: Problems) -> None:
    """Give the last machine, the supplier, a capacity that never binds."""
    with np.errstate(over="ignore"):
        most = min(_most_needed(instance)[bought].sum(), 1e300)
    instance.capacity[-1] = 10 ** np.ceil(np.log10(10 * most + 1))
    routes = instance.first_route[bought]
    free = bought[~instance.unit_cost[routes].any(axis=1)]
    for products, what in (
        (bought, "Bought, as no machine makes them"),
        (free, "Bought at no price"),
    ):
        if len(products):
            names = listing((quoted(instance.products[p]) for p in products.tolist()), most=40)
            problems.note(what, names)


def _most_needed(instance: Instance) -> Floats:
    """Every quantity that the data names for a product, plus what its parents need."""
    need = np.zeros(len(instance.products))
    for name, parameter in PARAMETERS.items():
        if parameter.unit == "units" and parameter.absent != np.inf:
            index, values = instance.entries(name)
            times = len(instance.periods) if parameter.indices == "pm" else 1
            np.add.at(need, index[0], values * times)
    bill = instance.bill
    for p in instance.parents_first.tolist():
        lines = slice(bill.indptr[p], bill.indptr[p + 1])
        need[bill.indices[lines]] += need[p] * bill.data[lines]
    return need
