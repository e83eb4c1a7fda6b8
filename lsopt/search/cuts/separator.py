"""Find the cuts that an LP solution violates."""

from contextlib import suppress
from dataclasses import fields

import numpy as np
from scipy import sparse

from lsopt.arrays import Floats
from lsopt.model.problem import Problem
from lsopt.search.abilities import ECHELON_CUTS, OVERTIME_CUTS, STOCK_CUTS
from lsopt.search.cuts.echelon import EchelonSpace, TooDense
from lsopt.search.cuts.overtime import separate_overtime
from lsopt.search.cuts.reach import separate_reach
from lsopt.search.cuts.rounding import separate_rounding
from lsopt.search.cuts.space import CutSpace, Terms

_CELLS_AT_ONCE = 5_000  # bounds the memory of the vectorised separation


class Separator:
    def __init__(self, problem: Problem) -> None:
        instance = problem.instance
        self._problem = problem
        self._spaces = _spaces(problem)
        self._cuts_overtime = OVERTIME_CUTS.suits(instance)

    def separate(self, values: Floats) -> tuple[sparse.csr_array, Floats]:
        """Rows that every plan keeps at or below the returned bounds."""
        setups = values[self._problem.setup]
        if (carried := self._problem.columns.get("carried")) is not None:
            setups = setups + np.where(carried >= 0, values[carried], 0)
        fractional = (np.abs(setups - np.round(setups)) > 1e-6).any(axis=1)
        products = np.unique(self._problem.instance.route_product[fractional])
        step = max(_CELLS_AT_ONCE // setups.shape[1] ** 2, 30)
        nothing = sparse.csr_array((0, len(self._problem.program.cost)))
        found: list[tuple[sparse.csr_array, Floats]] = [(nothing, np.zeros(0))]
        if self._cuts_overtime:
            found.append(separate_overtime(self._problem, values))
        for space in self._spaces:
            for start in range(0, len(products), step):
                point = space.point(values, products[start : start + step])
                least = 1e-6 + 1e-3 * space.usual_demand[point.products]
                rounding = separate_rounding(point, least) if space.lots_meet_all_demand else []
                terms = _joined([separate_reach(point, least), *rounding])
                if len(terms.rhs):
                    found.append(space.rows(point, terms))
        matrices, bounds = zip(*found, strict=True)
        return sparse.vstack(matrices, format="csr"), np.concatenate(bounds)


def _spaces(problem: Problem) -> list[CutSpace]:
    instance = problem.instance
    safeties = (False, True) if instance.safety_stock.any() else (False,)
    if STOCK_CUTS.suits(instance):
        return [CutSpace(problem, with_safety_stock) for with_safety_stock in safeties]
    with suppress(TooDense):
        if ECHELON_CUTS.suits(instance):
            return [EchelonSpace(problem, with_safety_stock) for with_safety_stock in safeties]
    return []


def _joined(parts: list[Terms]) -> Terms:
    return Terms(*(np.concatenate([getattr(t, f.name) for t in parts]) for f in fields(Terms)))
