"""Check an instance against the parameters' schema, wherever it came from."""

from collections.abc import Iterator

import numpy as np

from lsopt.errors import InputError
from lsopt.plant.instance import FIELDS, Instance
from lsopt.plant.parameters import INDEX_NAMES, SET_NAMES, Fault, Parameter
from lsopt.rules.catalogue import PARAMETERS, rules_in_use


def validate(instance: Instance) -> None:
    """Raise InputError for an instance that no reader would have made."""
    for cause in _misshapen(instance):
        raise InputError(f"{instance.name}: {cause}")
    for parameter in PARAMETERS.values():
        for fault in _out_of_range(instance, parameter):
            raise InputError(f"{instance.name}: {entry_name(instance, fault)} {fault.cause}")
    for fault in faults(instance):
        raise InputError(f"{instance.name}: {entry_name(instance, fault)}: {fault.cause}")


def faults(instance: Instance) -> Iterator[Fault]:
    """What is wrong with an instance whose values are each in range."""
    for rule in rules_in_use(instance):
        yield from rule.faults(instance)


def entry_name(instance: Instance, fault: Fault) -> str:
    """Such as demand[Bolt,3]."""
    places = zip(PARAMETERS[fault.parameter].indices, fault.index, strict=True)
    return f"{fault.parameter}[{','.join(instance.members(i)[at][:60] for i, at in places)}]"


def _misshapen(instance: Instance) -> Iterator[str]:
    for letter in "pmtfr":
        names = instance.members(letter)
        if letter in "pmt" and not len(names):
            yield f"there is no {INDEX_NAMES[letter]}"
        if len(set(names)) < len(names):
            yield f"a {INDEX_NAMES[letter]} is listed twice"
    product, machine = np.asarray(instance.route_product), np.asarray(instance.route_machine)
    products, machines = instance.shape("pm")
    if (
        product.ndim != 1
        or product.shape != machine.shape
        or {product.dtype.kind, machine.dtype.kind} - set("iu")
        or ((product < 0) | (product >= products) | (machine < 0) | (machine >= machines)).any()
        or (np.diff(product.astype(np.int64) * machines + machine) <= 0).any()
    ):
        yield (
            "route_product and route_machine must give the positions of distinct pairs, sorted by "
            "product and then by machine"
        )
    for name, parameter in PARAMETERS.items():
        if name in FIELDS or name in instance.extra:
            values, shape = getattr(instance, name), instance.shape(parameter.axes)
            if not hasattr(values, "dtype") or values.dtype.kind not in "fiub":
                yield f"{name} must be a NumPy array of numbers"
            if values.shape != shape:
                axes = " x ".join(INDEX_NAMES.get(a, "compatible pair") for a in parameter.axes)
                yield f"{name} has the shape {values.shape}, but needs {shape}: {axes}"


def _out_of_range(instance: Instance, parameter: Parameter) -> Iterator[Fault]:
    if parameter.name == "capacity":
        for cell in np.argwhere(np.isnan(instance.capacity))[:1]:
            yield Fault(parameter.name, tuple(cell), "has no value")
    index, values = instance.entries(parameter.name)
    invalid = parameter.invalid(values)
    if parameter.name == "capacity":
        invalid &= values != np.inf  # no file can say so, but a program may
    requirement = parameter.requirement
    if parameter.names:
        invalid |= values >= len(instance.members(parameter.names))
        requirement = f"a position in {SET_NAMES[parameter.names].lower()}"
    for k in np.flatnonzero(invalid)[:1]:
        cause = f"is {values[k]:.10g}, but must be {requirement}"
        yield Fault(parameter.name, tuple(int(part[k]) for part in index), cause)
