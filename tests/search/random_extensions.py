"""Seeded rules of a user's own: rows and costs of every sign, on any of the variables."""

import numpy as np
import pyomo.environ as pyo


def random_extension(seed):
    def extend(model):
        rng = np.random.default_rng([11, seed])
        for kind in rng.choice(len(KINDS), rng.integers(1, 4), replace=False):
            KINDS[kind](model, rng)

    return extend


def _some(variable, rng):
    members = list(variable.values())
    return [members[n] for n in rng.choice(len(members), min(len(members), 3), replace=False)]


def _paid_stock(model, rng):
    model.total_cost.expr -= float(rng.uniform(1, 6)) * sum(_some(model.stock, rng))
    model.shelves = pyo.Constraint(expr=sum(model.stock.values()) <= float(rng.integers(30, 90)))


def _paid_output(model, rng):
    model.total_cost.expr -= float(rng.uniform(1, 9)) * sum(_some(model.x, rng))
    model.total_cost.expr -= float(rng.uniform(0, 30)) * sum(_some(model.y, rng))


def _forced_surplus(model, rng):
    model.quota = pyo.Constraint(expr=sum(_some(model.x, rng)) >= float(rng.integers(3, 14)))


def _mixed_row(model, rng):
    terms = [*_some(model.x, rng), *_some(model.y, rng), *_some(model.backlog, rng)]
    body = sum(float(rng.integers(-2, 4)) * term for term in terms)
    model.slack = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.mixed = pyo.Constraint(expr=body - model.slack <= float(rng.integers(0, 8)))
    model.total_cost.expr += 3 * model.slack


def _peak(model, rng):
    model.peak = pyo.Var(domain=pyo.NonNegativeReals if rng.random() < 0.5 else pyo.Reals)
    model.below_peak = pyo.Constraint(
        model.PERIODS, rule=lambda m, t: sum(m.x[p, k, t] for p, k in m.COMPATIBLE) <= m.peak
    )
    model.total_cost.expr += float(rng.uniform(1, 5)) * model.peak


def _shared_charge(model, rng):
    model.heated = pyo.Var(model.PERIODS, domain=pyo.Binary)
    model.heating = pyo.Constraint(
        model.COMPATIBLE, model.PERIODS, rule=lambda m, p, k, t: m.y[p, k, t] <= m.heated[t]
    )
    model.total_cost.expr += float(rng.integers(5, 40)) * sum(model.heated.values())


def _own_sizes(model, rng):
    size, lots = float(rng.choice([1.5, 2, 3])), (model.COMPATIBLE, model.PERIODS)
    if rng.random() < 0.5:
        model.trays = pyo.Var(*lots, domain=pyo.NonNegativeIntegers)
        model.sized = pyo.Constraint(*lots, rule=lambda m, *k: m.x[k] == size * m.trays[k])
        model.total_cost.expr += float(rng.integers(2)) * sum(model.trays.values())
    else:
        model.sized = pyo.Constraint(*lots, rule=lambda m, *k: 2 * size * m.y[k] <= m.x[k])


def _bounds(model, rng):
    for variable in (*_some(model.stock, rng)[:1], *_some(model.x, rng)[:1]):
        if variable.ub is None:
            variable.setub(max(variable.lb, float(rng.integers(2, 9))))
    _some(model.y, rng)[0].fix(int(rng.integers(2)))


KINDS = (
    *(_paid_stock, _paid_output, _forced_surplus, _mixed_row),
    *(_peak, _shared_charge, _own_sizes, _bounds),
)
