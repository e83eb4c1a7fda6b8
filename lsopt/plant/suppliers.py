"""A supplier is a machine: its lots are orders. Its name tells it from those that make things."""

import re

SUPPLIER = "Supplier"  # the one that a workbook's bought components get


def is_supplier(machine: str) -> bool:
    return re.match(r"(?:supplier|vendor)s?(?![a-z])", machine, re.IGNORECASE) is not None
