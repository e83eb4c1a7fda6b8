"""Pricing and annealing: on a network for the standard model, and on the matrix for any other."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from lsopt.arrays import Floats
from lsopt.rules.catalogue import rules_in_use
from lsopt.search.abilities import ANNEALING, PACKING, PRICING, ROW_PRICING
from lsopt.search.annealing.schedules import MATRIX, NETWORK
from lsopt.search.annealing.startup import await_kernels, kernels_compiled
from lsopt.search.auto.effort import Activity
from lsopt.search.auto.elite import Elite
from lsopt.search.auto.packing_bound import PackingBound
from lsopt.search.auto.whole_model import WholeModel, is_easy
from lsopt.search.session import Session

if TYPE_CHECKING:  # these load Numba
    from lsopt.search.pricing.climb import Climb
    from lsopt.search.pricing.prices import Pricing

# Setups. Below, the solver proves more; above, the model would take too much memory.
_SECOND_PRICING = (300, 200_000)
_LARGEST_FOR_PACKING = 3000  # setups; where a period holds many lots, packing them costs little
_MOST_PERIODS = 1000  # the recursion is quadratic in them
_KEPT_BY_RECURSION = {"final_state", "firm_quantity", "safety_stock", "lead_time", "receipts"}
_KEPT_ON_MATRIX = {"min_lot", "max_lot", "lot_multiple", "max_stock", "lost_sales"}


def kernel_group(session: Session) -> str | None:
    """The kernels that suit the model, or None if decomposition steps aside."""
    instance = session.instance
    too_long = len(instance.periods) > _MOST_PERIODS
    if "annealing" in session.settings.without or too_long or not len(instance.rate):
        return None
    if not session.extension and ANNEALING.suits(instance) and PRICING.suits(instance):
        return "network"
    if obstacles := ROW_PRICING.obstacles(instance):
        session.note(f"The general search runs, as pricing cannot relax {', '.join(obstacles)}.")
        return None
    return "matrix"


class Decomposition(NamedTuple):
    annealer: Callable[[Session], Activity]  # makes one for each thread
    bounds: list[Activity]


def decompose(session: Session, model: WholeModel, group: str) -> Decomposition:
    """Price once, and return what goes on from there. Needs the kernels."""
    _say_how(session, group)
    return _on_network(session, model) if group == "network" else _on_matrix(session)


def _on_network(session: Session, model: WholeModel) -> Decomposition:
    from lsopt.search.annealing.annealer import Annealer
    from lsopt.search.annealing.network import Network
    from lsopt.search.pricing.prices import price_capacities

    def annealer(lane: Session) -> Activity:
        guide = pricing if lane is session else replace(first, session=lane)
        return Annealer(lane, Elite(lane), Network(instance, _seed(lane)), guide, NETWORK)

    def time_prices() -> Floats:
        """Where capacity is very tight, the ascent ends far from the LP's prices."""
        return model.root.time_prices if is_easy(instance) else first.prices

    instance, size = session.instance, session.instance.setup_cost.size
    first = price_capacities(session)
    pricing = replace(first)  # a second pricing changes it
    bounds: list[Activity] = []
    if instance.min_lot.any() and _SECOND_PRICING[0] < size <= _SECOND_PRICING[1]:
        bounds.append(_SecondPricing(session, pricing))
    is_wanted = "packing" not in session.settings.without
    if is_wanted and size <= _LARGEST_FOR_PACKING and PACKING.suits(instance):
        bounds.append(PackingBound(session, time_prices))
    return Decomposition(annealer, bounds)


def _on_matrix(session: Session) -> Decomposition:
    from lsopt.search.anatomy import Anatomy
    from lsopt.search.annealing.annealer import Annealer
    from lsopt.search.matrix.engine import MatrixEngine
    from lsopt.search.matrix.guide import RowGuide
    from lsopt.search.pricing.climb import Climb
    from lsopt.search.pricing.passing import busy_machines
    from lsopt.search.pricing.rows import RowRelaxation

    def annealer(lane: Session) -> Activity:
        elite, engine = Elite(lane), MatrixEngine(anatomy, lane.budget, _seed(lane))
        return Annealer(lane, elite, engine, RowGuide(lane, engine, elite), MATRIX)

    anatomy, busy = Anatomy(session.problem), busy_machines(session.instance)
    climbs: list[Activity] = [Climb(session, RowRelaxation(anatomy), guides=not busy.any())]
    if busy.any():
        climbs.insert(0, Climb(session, RowRelaxation(anatomy, never_idle=busy), guides=True))
    climbs[0].work()
    return Decomposition(annealer, climbs)


class _SecondPricing:
    """Row pricing beside the network, for the sizes of lots that capacity pricing relaxes."""

    def __init__(self, session: Session, pricing: Pricing) -> None:
        self._session, self._pricing = session, pricing
        self._climb: Climb | None = None
        self.next_effort = 1000.0 * session.instance.setup_cost.size  # about that of compiling

    @property
    def share(self) -> float:
        return self._climb.share if self._climb else 1.0

    def work(self) -> float:
        from lsopt.search.anatomy import Anatomy
        from lsopt.search.pricing.climb import Climb
        from lsopt.search.pricing.rows import RowRelaxation

        session = self._session
        if self._climb is None:
            must_repeat = session.settings.iterations is not None
            if not (must_repeat or kernels_compiled(session.budget, "matrix")):
                return self.next_effort
            await_kernels(session.budget, "matrix")
            self._climb = Climb(session, RowRelaxation(Anatomy(session.problem)))
            self.next_effort = 0.0
        effort = self._climb.work()
        prices, self._pricing.patterns, _ = self._climb.findings
        self._pricing.prices = prices[session.problem.rows["machine_time"]]
        return effort


def _seed(session: Session) -> int:
    return int(session.rng.integers(2**62))


def _say_how(session: Session, group: str) -> None:
    names = [rule.name for rule in rules_in_use(session.instance)]
    names += [f"the rows of {session.extension.label}"] if session.extension else []
    kept = _KEPT_BY_RECURSION | (_KEPT_ON_MATRIX if group == "matrix" else set())
    relaxed = ["capacity", *(name for name in names if name not in kept)]
    line = f"Decomposition: pricing plans each product on its own, and relaxes {', '.join(relaxed)}"
    if inside := [name for name in names if name in kept]:
        line += f"; it handles {', '.join(inside)}"
    session.note(line + (f". Annealing handles {', '.join(names)}." if names else "."))
