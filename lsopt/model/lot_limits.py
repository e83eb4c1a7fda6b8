"""The big-M of constraint (8): how large a lot may be, in each formulation.

A limit is what the machine can make, or a size that some optimal plan keeps to. Take the optimal
plan that makes least. If a lot of it ends as surplus, making less would be feasible and no dearer,
unless the lot is as small as it may be, or uses up components that are dear or impossible to keep.
"""

from fractions import Fraction
from math import gcd, lcm

import numpy as np

from lsopt.arrays import Bools, Floats, delayed, from_here_on, sum_rows
from lsopt.plant.instance import Instance
from lsopt.rules.scope import Scope

_LARGEST = 1e15  # past this a float cannot count units
# A machine is no limit to an extension if it could make this many units, and this many times all
# that it is needed for.
_HUGE_OUTPUT, _HUGE_FACTOR = 1e6, 1000
_SPARE_FACTOR = 10


def lot_limits(
    instance: Instance, scope: Scope, formulation: str, surplus: Floats | None = None
) -> Floats:
    """`surplus` is what an extension was seen to ask of each product, whatever the demand."""
    rate, capacity = instance.rate[:, None], instance.capacity[instance.route_machine]
    unlimited = scope.unlimited[instance.route_machine]
    output: Floats = rate * capacity
    with np.errstate(over="ignore", invalid="ignore"):
        if formulation == "extended":
            return _for_any_extension(instance, scope, output, surplus)
        if formulation == "tight":
            output = rate * np.maximum(capacity - instance.setup_time * ~scope.carries[:, None], 0)
        possible = _possible(instance, scope, np.where(unlimited, np.inf, output))
        useful = _useful(instance, scope, possible)
    if formulation == "paper" and not instance.has_extra:
        return np.where(unlimited | np.isinf(possible), useful, possible)
    return useful


def _possible(instance: Instance, scope: Scope, output: Floats) -> Floats:
    """What the machine, the rules on lots and the supply of components allow."""
    limit = np.minimum(output, scope.largest_lot)
    if len(instance.structure.parent):
        opening = instance.initial_stock[:, None] + scope.inflow.cumsum(axis=1)
        most = np.full(opening.shape, np.inf)  # that the components allow up to each period
        made = instance.sum_by_product(np.where(np.isnan(scope.firm), limit, scope.firm))
        made = made.cumsum(axis=1)
        for _, parent, component, quantity in reversed(instance.structure.layers):
            started = np.minimum(made[component], most[component])
            supply = opening[component] + delayed(started, instance.lead[component])
            np.minimum.at(most, parent, supply / quantity[:, None])
        limit = np.minimum(limit, most[instance.route_product])
    return np.where(np.isnan(scope.firm), scope.rounded_down(limit), scope.firm)


def _useful(instance: Instance, scope: Scope, possible: Floats) -> Floats:
    product, lines, free = instance.route_product, instance.structure, np.isnan(scope.firm)
    remaining, still_due = _own_needs(instance, scope)
    worthwhile = _worthwhile_surplus(instance, scope)
    pays = (worthwhile > 0) & free
    absorbed, all_absorbed, quantum = _absorption(instance, scope, pays)
    limit, use = possible.copy(), np.zeros(remaining.shape)  # use: by parents, from a period on
    started = np.zeros(remaining.shape)  # the most, from a period on
    for layer in lines.layers:
        own = layer.products
        routes = instance.routes_for(own)
        if instance.is_component[own].any():
            remaining[own] = np.minimum(remaining[own] + use[own, :1], still_due[own] + use[own])
        remaining[own] = delayed(remaining[own].clip(0), -instance.lead[own])
        p, least, step = product[routes], scope.least_lot[routes, None], scope.step[routes, None]
        arrives = np.arange(limit.shape[1]) + instance.lead[p, None] < limit.shape[1]
        need = np.maximum(remaining[p], least) * arrives
        need = np.where(step > 0, np.ceil(need / np.where(step > 0, step, 1) - 1e-9) * step, need)
        absorbing = least + absorbed[p, None] + quantum[p, None]
        to_absorb = np.maximum(remaining[p] + quantum[p, None], absorbing)
        to_absorb = np.minimum(to_absorb, np.maximum(need, worthwhile[routes]))
        need = np.where(pays[routes], to_absorb, need)
        need = np.minimum(need, _LARGEST)
        limit[routes] = np.where(free[routes], np.minimum(need, possible[routes]), limit[routes])
        if len(layer.parent):
            # The last free lot overshoots the need by less than it could shrink.
            lots, overshoot = limit[routes], np.zeros(len(remaining))
            sizes = least + np.maximum(step, quantum[p, None])
            np.maximum.at(overshoot, p, sizes[:, 0])
            group = np.searchsorted(own, p)
            firm, surplus, rests, everything = (
                from_here_on(sum_rows(amounts, group, len(own)))
                for amounts in (
                    lots * ~free[routes],
                    np.minimum(lots, absorbing) * pays[routes],
                    np.where(pays[routes], sizes, 0),
                    lots,
                )
            )
            surplus = np.minimum(surplus, all_absorbed[own, None] + rests)
            most = remaining[own] + overshoot[own, None] + firm + surplus
            started[own] = np.minimum(most, everything)
            layer.add_use(use, started)
    return limit


def _own_needs(instance: Instance, scope: Scope) -> tuple[Floats, Floats]:
    """Two limits on what can be of use if it arrives from a period on, parents aside.

    The first counts the opening stock and the inflow, and the second the demand from then on.
    """

    def beyond_settled(need: Floats) -> Floats:
        settled = np.where(np.isinf(instance.backlog_cost), need, 0).clip(0)
        most = (need + scope.wanted_stock).max(axis=1, keepdims=True)
        return most - delayed(np.maximum.accumulate(settled, axis=1), 1)

    def summed(opening: Floats) -> Floats:
        return np.column_stack([opening, instance.demand]).cumsum(axis=1)[:, 1:]

    net = summed(instance.initial_backlog - instance.initial_stock) - scope.inflow.cumsum(axis=1)
    return beyond_settled(net), beyond_settled(summed(instance.initial_backlog))


def _worthwhile_surplus(instance: Instance, scope: Scope) -> Floats:
    """Up to what size a lot may be better than leaving its components in stock; mostly 0."""
    lines, product, machine = instance.structure, instance.route_product, instance.route_machine
    if not len(lines.parent):
        return np.zeros(instance.setup_cost.shape)
    holding, rate = from_here_on(instance.holding_cost), instance.rate[:, None]
    kept_as_parent = instance.unit_cost + delayed(holding, -instance.lead)[product]
    saving = lines.inside(holding)[product] - kept_as_parent * (1 + 1e-12)
    regular = rate * instance.capacity[machine] + scope.least_lot[:, None] + scope.step[:, None]
    size = np.where(saving > scope.time_price[machine] / rate, np.inf, regular)
    crowded = (lines.inside(1.0 * scope.crowded[:, None]) > 0)[product]
    return np.where(crowded, np.inf, np.where(saving > 0, np.maximum(size, 1), 0))


def _absorption(instance: Instance, scope: Scope, pays: Bools) -> tuple[Floats, Floats, Floats]:
    """By product: the surplus that one lot, and that all lots, may need to use up components, and
    the least amount that can be left out together with all that is inside it.

    Surplus could be left out with all its components, but for units that are there in any case:
    opening stock, inflow, firm lots, wanted stock, and what the sizes of lots make unavoidable.
    """
    lines, periods = instance.structure, len(instance.periods)
    one, every, quantum = np.zeros((3, len(instance.products)))
    if not pays.any():
        return one, every, quantum
    quantum[:] = _quanta(instance, scope)
    lots = periods * np.diff(instance.first_route)
    pairs = lots + np.bincount(lines.component, lots[lines.parent], len(lots))
    by_lot = np.nan_to_num(scope.firm) + scope.least_lot[:, None]
    pinned = (instance.sum_by_product(by_lot) + scope.inflow + scope.wanted_stock).sum(axis=1)
    pinned += instance.initial_stock + pairs * quantum
    for _, parent, component, quantity in reversed(lines.layers):
        units = np.minimum((pinned + every)[component] / quantity, _LARGEST)
        np.maximum.at(one, parent, units)
        np.add.at(every, parent, units)
    return one, every, quantum


def _quanta(instance: Instance, scope: Scope) -> Floats:
    """The least amount of each product that takes whole batches at every level; 0 if any does."""
    quanta = [Fraction(0)] * len(instance.products)

    def widen(p: int, size: Fraction) -> None:
        a, b = quanta[p] or size, size or quanta[p]
        common = Fraction(lcm(a.numerator, b.numerator), gcd(a.denominator, b.denominator))
        quanta[p] = min(common, Fraction(int(_LARGEST)))

    def exactly(value: float) -> Fraction:
        simple = Fraction(value).limit_denominator(10**6)
        return simple if abs(simple - value) <= 1e-12 * value else Fraction(value)

    for r in np.flatnonzero(scope.step):
        widen(instance.route_product[r], exactly(scope.step[r]))
    if scope.step.any():
        for _, *lines in reversed(instance.structure.layers):
            for p, c, quantity in zip(*(column.tolist() for column in lines), strict=True):
                widen(p, quanta[c] / exactly(quantity))
    return np.array(quanta, dtype=np.float64)


def _for_any_extension(
    instance: Instance, scope: Scope, output: Floats, surplus: Floats | None
) -> Floats:
    """An extension may want more than the demand, so only a machine is a sure limit.

    Where overtime or a huge capacity makes it none, the limit is a generous estimate.
    """
    product, unlimited = instance.route_product, scope.unlimited[instance.route_machine]
    horizon = _own_needs(instance, scope)[0][:, :1].clip(0)
    asked = np.zeros(horizon.shape) if surplus is None else surplus[:, None]
    huge = np.zeros(output.shape, dtype=bool)
    may_be_huge = instance.has_extra or np.isinf(output).any()
    if may_be_huge:
        useful = _useful(instance, scope, _possible(instance, scope, np.full(output.shape, np.inf)))
        time = instance.sum_by_machine(useful / instance.rate[:, None])[instance.route_machine]
        spare = instance.capacity[instance.route_machine] > _HUGE_FACTOR * time
        huge = spare & (output > _HUGE_OUTPUT)
    limit, use, started = output.copy(), np.zeros(horizon.shape), np.zeros(horizon.shape)
    for layer in instance.structure.layers:
        routes = instance.routes_for(layer.products)
        p, machine = product[routes], output[routes]
        need = np.maximum(horizon[p] + use[p], scope.least_lot[routes, None])
        need += scope.step[routes, None]
        if may_be_huge:
            need = np.maximum(need, useful[routes])
            spare = _SPARE_FACTOR * (need - use[p] + asked[p]) + use[p]
            machine = np.where(huge[routes], np.minimum(machine, spare), machine)
        bought = machine + need + np.where(asked[p] > machine, asked[p], 0)
        limit[routes] = np.minimum(np.where(unlimited[routes], bought, machine), _LARGEST)
        limit[routes] = np.minimum(limit[routes], scope.largest_lot[routes])
        limit[routes] = np.where(np.isnan(scope.firm[routes]), limit[routes], scope.firm[routes])
        np.add.at(started, p, limit[routes].sum(axis=1, keepdims=True))
        layer.add_use(use, started)
    return limit
