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
from lsopt.search.annealing.startup import await_kernels
from lsopt.search.budget import Budget, OutOfTime
from lsopt.search.presolve import reduce_program
from lsopt.search.timed_solver import TimedSolver
from lsopt.settings import Settings
from lsopt.solvers import solver_class
from lsopt.solvers.protocol import Outcome, Program

_MOST_SETUPS_TO_COMPILE = 3000  # where the network could do the work
_PROGRAM_SECONDS, _NETWORK_SECONDS = 150e-6, 4e-6  # for each route and period
_NODES = 1000


def seconds_to_price(instance: Instance, settings: Settings) -> float:
    each = _NETWORK_SECONDS if _suits_the_network(instance, settings) else _PROGRAM_SECONDS
    return each * instance.setup_cost.size


def capacity_prices(
    instance: Instance, settings: Settings, plan: Plan, seconds: float
) -> Floats | None:
    """By machine and period, or None if they are not found in time.

    The work has a budget of its own, so it passes none of the checkpoints that a replay counts.
    """
    budget = Budget(seconds, settings.clock)
    method = _from_network if _suits_the_network(instance, settings) else _from_program
    with suppress(OutOfTime):
        prices = method(instance, settings, plan, budget)
        if prices is not None:
            return np.where(prices > 1e-7, prices, 0.0)
    return None


def _suits_the_network(instance: Instance, settings: Settings) -> bool:
    is_standard = settings.model == instance.model == "standard"
    return is_standard and instance.setup_cost.size > _MOST_SETUPS_TO_COMPILE


def _nudge(instance: Instance) -> Floats:
    """Extra time for every machine. Without it, one that is just full could get the price of an
    hour less, when an hour more is of no use."""
    return 1e-4 + 1e-6 * instance.capacity


def _from_network(instance: Instance, _: Settings, plan: Plan, budget: Budget) -> Floats | None:
    await_kernels(budget)
    from lsopt.search.annealing.network import Network, NumericalTrouble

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
    fixed = _with_integers_fixed(problem, plan, settings, budget)
    if fixed is None:
        return None
    reduced = reduce_program(_with_spare_time(fixed, _capacity_rows(problem), nudge.ravel()))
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


def _capacity_rows(problem: Problem) -> Ints:
    """The first row of each overtime column; an extension's rows come later."""
    columns = problem.program.matrix[:, problem.overtime.ravel()].tocsc()
    columns.sort_indices()
    return np.asarray(columns.indices[columns.indptr[:-1]])


def _with_integers_fixed(
    problem: Problem, plan: Plan, settings: Settings, budget: Budget
) -> Program | None:
    """A plan does not state every integer, so a MIP finds values that go with its lots."""
    setup, quantity = plan.to_arrays(problem.instance)
    program = _bounded(problem.program, problem.setup.ravel(), setup.ravel().astype(float))
    others = problem.other_integers
    if not len(others):
        return program
    lots = quantity.ravel()
    reduced = reduce_program(_bounded(program, problem.quantity.ravel(), lots, 1e-6 * (1 + lots)))
    if reduced is None:
        return None
    with TimedSolver(solver_class(settings.solver), reduced.program, budget) as solver:
        if not solver.mip(_NODES).found:
            return None
        return _bounded(program, others, reduced.expand(solver.values())[others].round())


def _bounded(program: Program, columns: Ints, values: Floats, play: Floats | float = 0) -> Program:
    lower, upper = program.lower.copy(), program.upper.copy()
    lower[columns] = np.maximum(lower[columns], values - play)
    upper[columns] = np.minimum(upper[columns], values + play)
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
