"""Pricing and annealing: on a network for the standard model, and on the matrix for any other."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lsopt.rules.catalogue import rules_in_use
from lsopt.search.abilities import ANNEALING, PRICING, ROW_PRICING
from lsopt.search.annealing.schedules import MATRIX, NETWORK
from lsopt.search.annealing.startup import await_kernels, kernels_compiled
from lsopt.search.auto.effort import Activity
from lsopt.search.auto.elite import Elite
from lsopt.search.session import Session

if TYPE_CHECKING:  # these load Numba
    from lsopt.search.pricing.climb import Climb
    from lsopt.search.pricing.prices import Pricing

# Setups. Below, the solver proves more; above, the model would take too much memory.
_SECOND_PRICING = (300, 200_000)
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


def decompose(session: Session, elite: Elite, group: str) -> list[Activity]:
    """Price once, and return the activities that go on, annealing first. Needs the kernels."""
    from lsopt.search.annealing.annealer import Annealer

    _say_how(session, group)
    if group == "network":
        from lsopt.search.annealing.network import Network
        from lsopt.search.pricing.prices import price_capacities

        pricing = price_capacities(session)
        network = Network(session.instance, _seed(session))
        searches: list[Activity] = [Annealer(session, elite, network, pricing, NETWORK)]
        size = session.instance.setup_cost.size
        if session.instance.min_lot.any() and _SECOND_PRICING[0] < size <= _SECOND_PRICING[1]:
            searches.append(_SecondPricing(session, pricing))
        return searches

    from lsopt.search.anatomy import Anatomy
    from lsopt.search.matrix.engine import MatrixEngine
    from lsopt.search.matrix.guide import RowGuide
    from lsopt.search.pricing.climb import Climb
    from lsopt.search.pricing.passing import busy_machines
    from lsopt.search.pricing.rows import RowRelaxation

    anatomy = Anatomy(session.problem)
    climbs = [Climb(session, RowRelaxation(anatomy))]
    if (busy := busy_machines(session.instance)).any():
        climbs.insert(0, Climb(session, RowRelaxation(anatomy, never_idle=busy)))
    climb = climbs[0]
    climb.work()
    engine = MatrixEngine(anatomy, session.budget, _seed(session))
    guide = RowGuide(session, climb, engine, elite)
    return [Annealer(session, elite, engine, guide, MATRIX), *climbs]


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
        self._pricing.patterns = self._climb.patterns
        self._pricing.prices = self._climb.row_prices(session.problem.rows["machine_time"])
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
