"""Every rule of docs/model.md as a small MIP for SciPy. It shares no code with lsopt's model.

It decides deliveries and the state of each machine outright, and has one flat big-M.
"""

from itertools import product
from math import inf, isnan

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

BIG = 3000


class Mip:
    def __init__(self):
        self.columns, self.rows = [], []

    def new(self, cost=0, upper=inf, whole=False):
        self.columns.append((0, 0, 0) if cost == inf else (cost, upper, whole))
        return len(self.columns) - 1

    def binary(self, cost=0):
        return self.new(cost, 1, True)

    def row(self, terms, lower=-inf, upper=inf):
        self.rows.append((list(terms), lower, upper))

    def optimum(self):
        matrix = np.zeros((len(self.rows), len(self.columns)))
        for row, (terms, _, _) in zip(matrix, self.rows, strict=True):
            for weight, column in terms:
                row[column] += weight
        cost, upper, whole = np.array(self.columns, dtype=float).T
        rows = LinearConstraint(matrix, *np.array([row[1:] for row in self.rows]).T)
        options = {"mip_rel_gap": 0, "presolve": False}
        bounds = Bounds(0, upper)
        answer = milp(cost, constraints=rows, integrality=whole, bounds=bounds, options=options)
        assert answer.status in (0, 2), answer.message
        return answer.fun if answer.status == 0 else inf


def plain_optimum(a):
    mip, periods = Mip(), range(len(a.periods))
    routes = list(zip(a.route_product, a.route_machine, strict=True))
    made, paid, stock = {}, {}, {}
    for (r, _), t in product(enumerate(routes), periods):
        made[r, t], paid[r, t] = mip.new(a.unit_cost[r, t]), mip.binary(a.setup_cost[r, t])
        _lot_sizes(mip, a, r, t, made[r, t])
    for m in range(len(a.machines)):
        _machine(mip, a, m, [r for r, route in enumerate(routes) if route[1] == m], made, paid)
    for p in range(len(a.products)):
        _product(mip, a, p, routes, made, stock)
    for k, t in product(range(len(a.resources)), periods):
        use = [(a.use_per_stock[k, p], stock[p, t]) for p in range(len(a.products))]
        for r in range(len(routes)):
            use += [(a.use_per_setup[k, r], paid[r, t]), (a.use_per_unit[k, r], made[r, t])]
        mip.row([*use, (-1, mip.new(a.excess_cost[k, t]))], upper=a.resource_limit[k, t])
    return mip.optimum()


def _lot_sizes(mip, a, r, t, made):
    mip.row([(1, made)], upper=a.max_lot[r])
    if not isnan(firm := a.firm_quantity[r, t]):
        mip.row([(1, made)], firm, firm)
    if a.min_lot[r]:
        some = mip.binary()
        mip.row([(1, made), (-BIG, some)], upper=0)
        mip.row([(1, made), (-a.min_lot[r], some)], lower=0)
    if a.lot_multiple[r]:
        mip.row([(1, made), (-a.lot_multiple[r], mip.new(upper=BIG, whole=True))], 0, 0)


def _machine(mip, a, m, routes, made, paid):
    state = {r: mip.binary() for r in routes}
    for r in routes:
        mip.row([(1, state[r])], a.initial_setup[r], a.initial_setup[r])
    for t in range(len(a.periods)):
        load = [(-1, mip.new(a.overtime_cost[m, t]))]
        majors = [mip.binary(cost) for cost in a.family_setup_cost[:, m]]
        load += zip(a.family_setup_time[:, m], majors, strict=True)
        for r in routes:
            load += [(1 / a.rate[r], made[r, t]), (a.setup_time[r, t], paid[r, t])]
            mip.row([(1, made[r, t]), (-BIG, paid[r, t]), (-BIG, state[r])], upper=0)
            if not isnan(family := a.family[a.route_product[r]]):
                mip.row([(1, paid[r, t]), (-1, majors[int(family)])], upper=0)
        mip.row(load, upper=a.capacity[m, t])
        after = {r: mip.binary() for r in routes}
        mip.row([(1, column) for column in after.values()], upper=a.carry_over[m])
        for r in routes:
            mip.row([(1, after[r]), (-1, paid[r, t]), (-1, state[r])], upper=0)
            for other in routes:
                mip.row([(1, after[r]), (-1, paid[r, t]), (1, paid[other, t])], upper=1)
        state = after


def _product(mip, a, p, routes, made, stock):
    periods, usage = len(a.periods), a.usage.toarray()
    final = [a.final_stock[p], a.final_backlog[p]]
    both = min(np.nan_to_num(final))
    has, owes, have, owed = [], [], a.initial_stock[p], a.initial_backlog[p]
    late, delivered = [], []
    for t in range(periods):
        for r, (maker, _) in enumerate(routes):
            has.append((-usage[maker, p], made[r, t]))
            if maker == p and t >= a.lead_time[p]:
                has.append((1, made[r, t - int(a.lead_time[p])]))
        delivered.append(mip.new())
        has.append((-1, delivered[t]))
        owes += [(-1, delivered[t]), (-1, mip.new(a.lost_sale_cost[p, t], a.demand[p, t]))]
        have, owed = have + a.receipts[p, t], owed + a.demand[p, t]
        extra = both * (t == periods - 1)
        stock[p, t] = mip.new(a.holding_cost[p, t], a.max_stock[p, t])
        late.append(mip.new(a.backlog_cost[p, t]))
        mip.row([*has, (-1, stock[p, t])], -have - extra, -have - extra)
        mip.row([*owes, (-1, late[t])], -owed - extra, -owed - extra)
        mip.row([(1, stock[p, t]), (1, mip.new(a.shortfall_cost[p, t]))], a.safety_stock[p, t])
    if not np.isnan(final).all():
        for column, exact in zip(
            (stock[p, periods - 1], late[-1]), np.nan_to_num(final), strict=True
        ):
            mip.row([(1, column)], exact, exact)
    for t in range(periods if a.safety_stock[p].any() else 0):
        # Either nobody waits, or a delivery now would leave the stock short at some later time.
        ways = [mip.binary() for _ in range(t, periods + 1)]
        mip.row([(1, way) for way in ways], 1)
        mip.row([(1, late[t]), (BIG, ways[-1])], upper=BIG + both * (t == periods - 1))
        for s, way in zip(range(t, periods), ways, strict=False):
            left = [(1, stock[p, s]), *((1, column) for column in delivered[t + 1 : s + 1])]
            mip.row([*left, (BIG, way)], upper=BIG + both * (s == periods - 1))
