"""Hand an Instance to the abstract model."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyomo.common.log import LoggingIntercept

from lsopt.model.abstract import declare_model
from lsopt.plant.instance import PARAMETERS, Instance


def build_model(
    instance: Instance, formulation: str, poll: Callable[[], None] = lambda: None
) -> Any:
    """The constructed standard model. Its variables are in the order of the instance's arrays."""
    data = _pyomo_data(instance, poll)
    with quiet_pyomo():
        return declare_model(formulation, poll).create_instance({None: data})


def quiet_pyomo() -> LoggingIntercept:
    """Pyomo logs every exception that passes through a rule; ours are reported once, elsewhere."""
    return LoggingIntercept(module="pyomo")


def _pyomo_data(instance: Instance, poll: Callable[[], None]) -> dict[str, Any]:
    routes = [
        (instance.products[p], instance.machines[m])
        for p, m in zip(instance.route_product, instance.route_machine, strict=True)
    ]
    rows: dict[str, list[tuple[str, ...]]] = {
        "p": [(p,) for p in instance.products],
        "m": [(m,) for m in instance.machines],
        "pm": list(routes),
    }
    data: dict[str, Any] = {
        "T": {None: len(instance.periods)},
        "PRODUCTS": {None: list(instance.products)},
        "MACHINES": {None: list(instance.machines)},
        "COMPATIBLE": {None: routes},
        "period_label": dict(enumerate(instance.periods, start=1)),
    }
    for name, (indices, absent) in PARAMETERS.items():
        poll()
        values, names = getattr(instance, name), rows[indices.removesuffix("t")]
        given = np.nonzero((values != absent) & ~np.isnan(values))
        if "t" in indices:
            keys = [(*names[r], t + 1) for r, t in np.transpose(given).tolist()]
        else:
            keys = [names[r] if indices == "pm" else names[r][0] for r in given[0]]  # type: ignore[misc]
        data[name] = dict(zip(keys, values[given].tolist(), strict=True))
    return data
