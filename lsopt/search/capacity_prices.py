"""What more time on a machine would save: the duals of the program with a plan's setups fixed.

The cost is convex in the capacities, so a price is the most that one more unit of time can save.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import sparse

from lsopt.arrays import Floats, Ints
from lsopt.model.elastic import unit_penalty
from lsopt.model.extensions import find_extension
from lsopt.model.problem import Problem
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.search.abilities import ANNEALING
from lsopt.search.annealing.startup import await_kernels
from lsopt.search.budget import Budget
from lsopt.search.kernel_cache import is_cached
from lsopt.search.presolve import reduce_program
from lsopt.search.timed_solver import TimedSolver
from lsopt.settings import Settings
from lsopt.solvers import solver_class
from lsopt.solvers.protocol import Outcome, Program

# Where the network could do the work, the program does it only up to this many routes and periods.
_MOST_SETUPS_TO_COMPILE = 500
_WITHOUT_LOADED_KERNELS, _WITHOUT_COMPILED_KERNELS = 10, 100  # times as many
_COMPILING_SECONDS, _NETWORK_SECONDS = 50e-6, 0.8e-6  # for each route and period
_SIMPLEX_SECONDS = 20e-9  # times the square of the number of stock balances


def seconds_to_price(instance: Instance, settings: Settings) -> float:
    if _suits_the_network(instance, settings):
        return _NETWORK_SECONDS * instance.setup_cost.size
    return (
        _COMPILING_SECONDS * instance.setup_cost.size + _SIMPLEX_SECONDS * instance.demand.size**2
    )


def capacity_prices(
    instance: Instance, settings: Settings, plan: Plan, seconds: float
) -> Floats | None:
    """By machine and period, or None if they cannot be found in time.

    The work has a budget of its own, so it passes none of the checkpoints that a replay counts.
    """
    if seconds < seconds_to_price(instance, settings):
        return None
    budget = Budget(seconds, settings.clock)
    method = _from_network if _suits_the_network(instance, settings) else _from_program
    # Solvers raise errors of their own, as for a model past the size that a licence allows.
    with suppress(Exception):
        prices = method(instance, settings, plan, budget)
        if prices is not None:
            return np.where(prices > 1e-7, prices, 0.0)
    return None


def _suits_the_network(instance: Instance, settings: Settings) -> bool:
    is_standard = settings.model == instance.model == "standard"
    size = instance.setup_cost.size
    if not (is_standard and size > _MOST_SETUPS_TO_COMPILE and ANNEALING.suits(instance)):
        return False
    if size > _WITHOUT_COMPILED_KERNELS * _MOST_SETUPS_TO_COMPILE:
        return True
    is_at_hand = settings.algo == "auto" or size > _WITHOUT_LOADED_KERNELS * _MOST_SETUPS_TO_COMPILE
    return is_at_hand and is_cached("network")


def _nudge(instance: Instance) -> Floats:
    """Extra time for every machine. Without it, one that is just full could get the price of an
    hour less, when an hour more is of no use."""
    return 1e-4 + 1e-6 * instance.capacity


def _from_network(instance: Instance, _: Settings, plan: Plan, budget: Budget) -> Floats | None:
    await_kernels(budget)
    from lsopt.search.annealing.engine import NumericalTrouble
    from lsopt.search.annealing.network import Network

    # With overtime at some price, no lot's own limit can take the place of the machine's.
    dear = 4 * unit_penalty(instance) * instance.rate.max()
    roomy = replace(
        instance,
        capacity=instance.capacity + _nudge(instance),
        overtime_cost=np.where(np.isinf(instance.overtime_cost), dear, instance.overtime_cost),
    )
    network = Network(roomy, seed=1)
    budget.check()
    try:
        network.load(plan.to_arrays(instance)[0], roomy.overtime_cost)
    except NumericalTrouble:
        return None
    return network.capacity_prices


def _from_program(
    instance: Instance, settings: Settings, plan: Plan, budget: Budget
) -> Floats | None:
    from lsopt.model.compile import compile_problem

    # The big-M values follow the capacities, and must not bind before those do.
    nudge = _nudge(instance)
    roomy = replace(instance, capacity=instance.capacity + 2 * nudge)
    extension = find_extension(instance, settings.model, settings.model_options)
    problem = compile_problem(roomy, "tight", extension, budget.poll)
    fixed = _with_integers_fixed(problem, plan)
    rows = problem.rows["machine_time"].ravel()
    reduced = reduce_program(_with_spare_time(fixed, rows, nudge.ravel()))
    if reduced is None:
        return None
    program = reduced.program
    prices = np.zeros(len(reduced.fixed))
    if program.matrix.shape[0]:
        with TimedSolver(solver_class(settings.solver), program, budget) as solver:
            if solver.lp().outcome is not Outcome.OPTIMAL:
                return None
            prices[reduced.columns] = program.matrix.T @ solver.duals() - program.cost
    return prices[len(fixed.cost) :].reshape(nudge.shape)


def _with_integers_fixed(problem: Problem, plan: Plan) -> Program:
    program = problem.program
    values = problem.values_of(plan).round()
    lower, upper = (np.where(program.integer, values, b) for b in (program.lower, program.upper))
    return replace(program, lower=lower, upper=upper)


def _with_spare_time(program: Program, rows: Ints, nudge: Floats) -> Program:
    """Each row gives up twice its nudge, and gains a last column that returns half of that.

    Unlike a row's dual, that column's reduced cost can be found again after `reduce_program`.
    """
    count = len(rows)
    shape = (program.matrix.shape[0], count)
    spare = sparse.csr_array((-np.ones(count), (rows, np.arange(count))), shape=shape)
    row_upper = program.row_upper.copy()
    row_upper[rows] -= 2 * nudge
    return replace(
        program,
        cost=np.append(program.cost, np.zeros(count)),
        lower=np.append(program.lower, np.zeros(count)),
        upper=np.append(program.upper, nudge),
        integer=np.zeros(len(program.cost) + count, dtype=bool),
        matrix=sparse.hstack([program.matrix, spare], format="csr"),
        row_upper=row_upper,
    )
