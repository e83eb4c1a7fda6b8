"""What the tests of the readers and writers share."""

from pathlib import Path

import numpy as np
import pytest

from lsopt.rules.catalogue import PARAMETERS

SHARED = Path(__file__).resolve().parents[3] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the original files are not here")

HEAD = """param T := 2;
set PRODUCTS := Jam Tea;
set MACHINES := Vat Kiln;
param capacity default 9;
"""


def entries_of(instance, name):
    """A parameter as {(names..., period from 1): value}."""
    indices = PARAMETERS[name].indices
    routes = zip(instance.route_product, instance.route_machine, strict=True)
    rows = {
        "p": [(product,) for product in instance.products],
        "m": [(machine,) for machine in instance.machines],
        "pm": [(instance.products[p], instance.machines[m]) for p, m in routes],
    }[indices.removesuffix("t")]
    return {
        (*rows[row], *(t + 1 for t in period)): float(value)
        for (row, *period), value in np.ndenumerate(getattr(instance, name))
    }
