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
from lsopt.search.session import Session

_SMALL = 300  # setups
_LARGEST_FOR_SOLVER = 5000  # beside annealing; an LP of more setups takes too many seconds
_OPENING_CYCLES = 3


def run_auto(session: Session, start: Plan | None) -> None:
    with suppress(OutOfTime):
        _search(session, start)
    session.close_iteration()


def _search(session: Session, start: Plan | None) -> None:
    size, elite = session.instance.setup_cost.size, Elite(session)
    group = kernel_group(session)
    is_compiled = group is not None and kernels_compiled(session.budget, group)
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
        searches: list[Activity] = (
            [FixAndOptimize(session, elite, model, alone=True)] if size else []
        )
        share_effort(
            searches + proof, lambda: group is not None and kernels_compiled(session.budget, group)
        )
        if group is None:
            return
    await_kernels(session.budget, group)
    searches = decompose(session, elite, group)
    if size <= _SMALL:
        for _ in range(_OPENING_CYCLES):
            searches[0].work()
        prover.work()

    is_standard = group == "network"
    suits_solver = size <= (EASY_SIZE if is_standard else _LARGEST_FOR_SOLVER)
    if "fix_and_optimize" not in session.settings.without:
        if suits_solver:
            searches.append(FixAndOptimize(session, elite, model, alone=False))
        elif is_standard and SUBPLANTS.suits(session.instance):
            searches.append(SubplantSearch(session, elite))
    share_effort([*searches, *(proof if suits_solver else []), construction])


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
