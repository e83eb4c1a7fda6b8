"""Every part of a user's Pyomo model is kept or refused. Optima come from trying all setups."""

from functools import cache
from itertools import product
from math import inf

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunct, Disjunction
from pyomo.mpec import Complementarity, complements
from pytest import approx

import lsopt
from lsopt.files.instances import write
from lsopt.rules.catalogue import RULES
from lsopt.search.budget import Budget
from lsopt.search.run import run_search
from lsopt.settings import ALGORITHMS, Settings
from tests.files.samples import SHARED, needs_shared
from tests.random_factories import random_factory
from tests.search.sessions import cost_of_setups

SMALL = "plant-2-1-3-6-overtime"


@cache
def costs_of_setups():
    instance = lsopt.read(SMALL)
    patterns = (np.reshape(y, (2, 3)) for y in product((False, True), repeat=6))
    return [(y, cost_of_setups(instance, y)) for y in patterns]


def booleans(m):
    m.on = pyo.BooleanVar(m.PRODUCTS, m.PERIODS)
    for p, t in m.on:
        m.on[p, t].associate_binary_var(m.y[p, "M1", t])
    return m.on


def one_lot_a_period(m):
    m.apart = Disjunction(
        m.PERIODS, rule=lambda m, t: [[m.x[p, "M1", t] <= 0] for p in m.PRODUCTS], xor=False
    )


def implication_in_blocks(m):
    on = booleans(m)
    m.week = pyo.Block(m.PERIODS)
    for t, week in m.week.items():
        week.apart = pyo.LogicalConstraint(expr=on["P1", t].implies(~on["P2", t]))


def few_setups(m):
    m.apart = pyo.LogicalConstraint(expr=pyo.atmost(2, *booleans(m).values()))


def negation_in_two_disjuncts(m):
    on = booleans(m)
    m.way = Disjunct([1, 2])
    m.way[1].off = pyo.LogicalConstraint(expr=pyo.land(~on["P1", 2], on["P1", 2]))
    m.way[2].off = pyo.LogicalConstraint(expr=pyo.land(~on["P1", 2], ~on["P1", 1]))
    m.apart = Disjunction(expr=list(m.way.values()))


@pytest.mark.parametrize(
    ("extend", "allows"),
    [
        (one_lot_a_period, lambda y: y.sum(axis=0).max() <= 1),
        (implication_in_blocks, lambda y: y.sum(axis=0).max() <= 1),
        (few_setups, lambda y: y.sum() <= 2),
        (negation_in_two_disjuncts, lambda y: not y[0, :2].any()),
    ],
)
def test_logic_is_kept_in_solve_and_in_verify(extend, allows):
    optimum = min(cost for y, cost in costs_of_setups() if allows(y))
    result = lsopt.solve(SMALL, algo="mip", model=extend)
    assert result.status == "optimal" and result.objective == approx(optimum)
    for plan in (result.plan, list(result.plan)):
        verdict = lsopt.verify(SMALL, plan, extend)
        assert verdict.feasible and verdict.objective == approx(optimum)
    free = lsopt.solve(SMALL, algo="mip")
    assert free.objective < optimum - 1
    assert any(
        n in str(lsopt.verify(SMALL, free.plan, extend).violations) for n in ("apart", "off")
    )


def test_a_big_m_holds_for_a_lot_beyond_all_demand():
    huge = [lsopt.Lot("P1", "M1", 1, 1, 1e6)]
    assert lsopt.verify(SMALL, huge, one_lot_a_period).feasible


def test_a_disjunction_on_stock_backlog_and_overtime_needs_no_bounds():
    def lean_or_calm(m):
        lean = [m.stock["P1", 2] <= 0, m.backlog["P1", 2] <= 0]
        m.either = Disjunction(expr=[lean, [m.overtime["M1", 1] <= 0, m.backlog["P2", 3] <= 0]])

    def only(*names):
        def extend(m):
            for name, index in names:
                m.component(name)[index].setub(0)

        return lsopt.solve(SMALL, algo="mip", model=extend).objective

    lean = only(("stock", ("P1", 2)), ("backlog", ("P1", 2)))
    calm = only(("overtime", ("M1", 1)), ("backlog", ("P2", 3)))
    assert lsopt.solve(SMALL, algo="mip", model=lean_or_calm).objective == approx(min(lean, calm))


def test_a_listed_domain_is_kept():
    def listed(m):
        m.size = pyo.Var(m.PERIODS, within=pyo.Set(initialize=(0, 55, 175.5)))
        m.sized = pyo.Constraint(m.PERIODS, rule=lambda m, t: m.x["P1", "M1", t] == m.size[t])

    plan = lsopt.solve(SMALL, algo="mip", model=listed).plan
    assert {lot.quantity for lot in plan if lot.product == "P1"} - {0} <= {55, 175.5}
    assert lsopt.verify(SMALL, list(plan), listed).feasible
    assert not lsopt.verify(SMALL, [lsopt.Lot("P1", "M1", 1, 1, 60)], listed).feasible


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("m.x['P1', 'M1', 1].fix()", r"x\[P1,M1,1\] is fixed, but has no value"),
        ("m.b = pyo.BooleanVar(); m.b.fix()", "b is fixed"),
        ("m.z = pyo.Var(within=pyo.RangeSet(0, None, 5))", "domain of z"),
        ("m.z = pyo.Var(within=pyo.Any)", "domain of z"),
        ("m.y['P1', 'M1', 1].domain = pyo.UnitInterval", "must stay an integer"),
        ("m.s = pyo.SOSConstraint(var=m.stock, sos=1)", "s is a SOSConstraint"),
        ("m.b = pyo.Block(); m.b.c = Complementarity(expr=complements(v >= 0, v <= 9))", "b.c is"),
        ("m.d = Disjunct(); m.d.c = pyo.Constraint(expr=v <= 1)", "d is in no active Disjunction"),
        ("m.z = pyo.Var(); m.d = Disjunction(expr=[[m.z <= v], [v <= 1]])", "bounds on z"),
        ("m.p = pyo.Param(mutable=True); m.c = pyo.Constraint(expr=v <= m.p)", "c"),
        ("m.del_component('setup_link')", "setup_link.* was changed or removed"),
        ("[c.deactivate() for c in m.component_objects(pyo.Constraint)]", "changed or removed"),
    ],
)
def test_what_cannot_be_kept_is_refused_by_name(body, cause):
    def extend(m):
        names = {"Complementarity": Complementarity, "complements": complements}
        exec(body, {**globals(), **names, "m": m, "v": m.stock["P1", 1]})

    with pytest.raises(lsopt.InputError, match=cause):
        lsopt.solve(SMALL, algo="mip", model=extend)
    with pytest.raises(lsopt.InputError, match=cause):
        lsopt.verify(SMALL, [], extend)


def test_an_extension_may_read_a_standard_constraint():
    def no_load(m):
        m.rest = pyo.Constraint(expr=m.machine_time["M1", 1].body + m.overtime["M1", 1] <= 0)

    assert not lsopt.verify(SMALL, [lsopt.Lot("P1", "M1", 1, 1, 5)], no_load).feasible


def test_an_extension_may_ask_for_far_more_than_the_demand():
    def campaign(m):
        m.campaign = pyo.Constraint(expr=m.x["P1", "M1", 2] >= 50_000)

    result = lsopt.solve(SMALL, algo="mip", model=campaign)
    assert result.status == "optimal" and max(lot.quantity for lot in result.plan) == approx(50_000)


def with_our_names(m):
    m.FAMILIES = pyo.Set(initialize=["all"])
    m.add_component("usage", pyo.Param(m.FAMILIES, initialize=3))
    m.max_stock = pyo.Param(initialize=2)
    m.lost = pyo.Var(bounds=(1, None))
    m.excess = pyo.Constraint(rule=lambda m: m.lost >= m.usage["all"] * m.max_stock)


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_an_extension_may_use_the_names_of_rules(rule):
    def extend(m):
        with_our_names(m)
        m.total_cost.expr += m.lost

    instances = (random_factory(seed, always=rule, chance=0.1) for seed in range(50))
    results = ((instance, lsopt.solve(instance, algo="mip")) for instance in instances)
    instance, plain = next(pair for pair in results if pair[1].plan is not None)
    assert lsopt.solve(instance, algo="mip", model=extend).objective == approx(plain.objective + 6)


def test_the_abstract_model_lets_a_user_take_those_names(tmp_path):
    model = lsopt.abstract_model()
    with_our_names(model)
    write(lsopt.read(SMALL), tmp_path / "a.dat")
    built = model.create_instance(str(tmp_path / "a.dat"))
    assert built.usage["all"] == 3 and len(built.balance) == 6 and built.lost.lb == 1


def test_an_extension_reads_the_rules_data_and_variables():
    instance = lsopt.read("factory-3-3-2-1")
    instance.lost_sale_cost[:] = 0

    def extend(m):
        assert m.usage["P1", "P2"] == instance.usage[0, 1] and m.lead_time["P3"] == 1
        m.keep = pyo.Constraint(
            m.PERIODS, rule=lambda m, t: m.x["P1", "M1", t] <= m.demand["P1", t]
        )
        m.service = pyo.Constraint(expr=sum(m.lost.values()) <= 0)

    assert lsopt.solve(instance, algo="mip").plan.lost.any()
    assert not lsopt.solve(instance, algo="mip", model=extend).plan.lost.any()


@pytest.mark.parametrize("algo", ALGORITHMS)
def test_a_run_with_no_time_falls_back_on_making_nothing(algo):
    def one_setup(m):
        m.few = pyo.Constraint(expr=sum(m.y.values()) <= 1)

    class Spent(Budget):
        def check(self):
            self.count()
            self.time_out()

    settings = Settings(algo=algo, model=one_setup)
    assert run_search(lsopt.read("plant-30-6-12-1"), settings, Spent(inf)).status == "feasible"


@needs_shared
@pytest.mark.parametrize(
    ("name", "optimum"), [("disjunction", 1010), ("logical", 1040), ("listed_sizes", 1092.5)]
)
def test_the_sample_models(name, optimum):
    model = str(SHARED / "inputs/models" / f"{name}.py")
    result = lsopt.solve(SHARED / "inputs/same/clean.dat", model=model, iterations=100)
    assert result.objective == approx(optimum)
