"""Choose the searches that suit the instance. Cheap good plans come first, and proofs after."""

from contextlib import suppress

from lsopt.plant.plan import Plan
from lsopt.search.abilities import SUBPLANTS
from lsopt.search.annealing.startup import await_kernels, kernels_compiled
from lsopt.search.auto.decomposition import decompose, kernel_group
from lsopt.search.auto.effort import Activity, share_effort
from lsopt.search.auto.elite import Elite
from lsopt.search.auto.fix_and_optimize import FixAndOptimize
from lsopt.search.auto.proof import TINY, Prover, RootBound
from lsopt.search.auto.subplants import SubplantSearch
from lsopt.search.auto.whole_model import EASY_SIZE, Construction, WholeModel, is_easy
from lsopt.search.budget import OutOfTime
from lsopt.search.fallbacks import plain_plan
from lsopt.search.lanes import Crew
from lsopt.search.session import Session

_SMALL = 300  # setups
_LARGEST_FOR_SOLVER = 5000  # beside annealing; an LP of more setups takes too many seconds
_OPENING_CYCLES = 3


def run_auto(session: Session, start: Plan | None) -> None:
    if session.settings.threads > 1:
        return Crew(session).run(lambda lane: _search(lane, start))
    with suppress(OutOfTime):
        _search(session, start)
    session.close_iteration()


def _search(session: Session, start: Plan | None) -> None:
    size, budget, elite = session.instance.setup_cost.size, session.budget, Elite(session)
    group = kernel_group(session)
    is_compiled = group is not None and kernels_compiled(budget, group)
    if not elite.members and (plan := plain_plan(session)) is not None:
        elite.report("greedy", plan)
    model = WholeModel(session)
    prover = Prover(session, elite, model, 1500 if size <= TINY else 300 if size <= _SMALL else 100)
    proof: list[Activity] = [prover if is_easy(session.instance) else RootBound(session)]
    construction = Construction(session, elite, model, start)

    if group is None or not (is_compiled or _waited_for_kernels(session, group)):
        construction.work()
        if size <= _SMALL:
            prover.work()
        searches = _solver_alone(session, model)
        if group is None:
            return _search_with_solver(session, searches, proof)
        share_effort(session, searches + proof, until=lambda: kernels_compiled(budget, group))
    await_kernels(budget, group)
    decomposition = decompose(session, model, group)

    def beside(lane: Session) -> None:
        searches = _neighbourhood_search(lane, WholeModel(lane), group) if is_shared else []
        share_effort(lane, [decomposition.annealer(lane), *searches])

    is_shared = _solves_side_by_side(session)
    session.fork(beside)
    annealer = decomposition.annealer(session)
    if size <= _SMALL:
        for _ in range(_OPENING_CYCLES):
            annealer.work()
        prover.work()
    searches = _neighbourhood_search(session, model, group)
    proofs = decomposition.bounds + (proof if _suits_solver(session, group) else [])
    copies = 1 + is_shared * len(searches)
    share_effort(session, [annealer, *searches, *proofs, construction], copies)


def _search_with_solver(session: Session, searches: list[Activity], proof: list[Activity]) -> None:
    if _solves_side_by_side(session):
        session.fork(lambda lane: share_effort(lane, _solver_alone(lane, WholeModel(lane))))
    elif session.settings.threads > 1:
        session.note("This search uses one thread, since only one at a time can use GLPK.")
    share_effort(session, searches + proof, _solves_side_by_side(session) * len(searches))


def _solves_side_by_side(session: Session) -> bool:
    return session.settings.solver != "glpk"


def _suits_solver(session: Session, group: str) -> bool:
    largest = EASY_SIZE if group == "network" else _LARGEST_FOR_SOLVER
    return session.instance.setup_cost.size <= largest


def _solver_alone(session: Session, model: WholeModel) -> list[Activity]:
    has_setups = session.instance.setup_cost.size > 0
    return [FixAndOptimize(session, Elite(session), model, alone=True)] if has_setups else []


def _neighbourhood_search(session: Session, model: WholeModel, group: str) -> list[Activity]:
    if "fix_and_optimize" in session.settings.without:
        return []
    if _suits_solver(session, group):
        return [FixAndOptimize(session, Elite(session), model, alone=False)]
    if group == "network" and SUBPLANTS.suits(session.instance):
        return [SubplantSearch(session, Elite(session))]
    return []


def _waited_for_kernels(session: Session, group: str) -> bool:
    """Only where the solver alone gets nowhere, or where the run must be repeatable."""
    is_small = session.instance.setup_cost.size <= EASY_SIZE
    if not is_small or session.settings.iterations is not None:
        with session.budget.share(0.6 if is_small else 1), suppress(OutOfTime):
            await_kernels(session.budget, group)
            return True
    session.note(
        "The kernels are being compiled (once per install). Until then the solver searches."
    )
    return False
