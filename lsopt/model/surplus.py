"""How much of each product an extension's own rows and bounds can call for."""

import numpy as np

from lsopt.arrays import Floats
from lsopt.model.problem import Problem
from lsopt.rules.catalogue import scope_of


def surplus_asked(problem: Problem) -> Floats:
    """The most that a lot or a stock must be for a row to hold, with the rest of it at its worst.

    It is an estimate: a variable with no bound counts as 1 if it is an integer, and else as 0.
    """
    instance, program = problem.instance, problem.own_part
    product = np.full(len(program.cost), -1)
    product[problem.quantity] = instance.route_product[:, None]
    product[problem.stock] = np.arange(len(instance.products))[:, None]
    lower = np.where(np.isinf(program.lower), -1.0 * program.integer, program.lower)
    upper = np.where(np.isinf(program.upper), lower.clip(0) + program.integer, program.upper)
    upper[problem.quantity] = np.minimum(program.upper[problem.quantity], problem.lot_limit)

    asked = np.zeros(len(instance.products))
    scope, raised = scope_of(instance), lower.copy()
    raised[problem.quantity] *= np.isnan(scope.firm)
    raised[problem.stock] *= lower[problem.stock] > scope.wanted_stock
    np.maximum.at(asked, product[product >= 0], raised[product >= 0])
    entries = program.matrix.tocoo()
    row, column = entries.row, entries.col
    for sign, needed in ((1, program.row_lower), (-1, -program.row_upper)):
        weight = sign * entries.data
        worst = weight * np.where(weight > 0, lower[column], upper[column])
        lacking = needed - np.bincount(row, worst, len(needed))
        helps = (weight > 0) & (product[column] >= 0)
        np.maximum.at(asked, product[column[helps]], lacking[row[helps]] / weight[helps])
    return asked
