"""A compiled model: a matrix, and the meaning of its columns."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from lsopt.arrays import Floats, Ints
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.solvers.protocol import Program

NOISE = 1e-9


@dataclass(frozen=True)
class Problem:
    """Column numbers are shaped like the instance's arrays; -1 marks a cell with no variable."""

    instance: Instance
    program: Program
    setup: Ints
    quantity: Ints
    stock: Ints
    backlog: Ints
    overtime: Ints
    shortfall: Ints
    late: Ints
    lot_limit: Floats
    extended: bool
    own_columns: dict[str, int]  # the extension's variables
    own_rows: dict[int, str]  # the constraints that it added

    @cached_property
    def other_integers(self) -> Ints:
        """The integer columns that are left when every setup is fixed."""
        return np.setdiff1d(np.flatnonzero(self.program.integer), self.setup)

    def plan(self, values: Floats) -> Plan:
        setup = values[self.setup] > 0.5
        # Rounding removes solver noise such as 39.99999999999999 from what planners read.
        quantity = np.round(np.maximum(values[self.quantity], 0), 10) + 0.0
        if not self.extended:
            setup &= quantity > NOISE
        variables = {name: float(values[column]) for name, column in self.own_columns.items()}
        return Plan.from_arrays(self.instance, setup, quantity, variables)

    def with_rows(self, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> "Problem":
        return replace(self, program=append_rows(self.program, matrix, lower, upper))


def append_rows(
    program: Program, matrix: sparse.csr_array, lower: Floats, upper: Floats
) -> Program:
    """Rows that are narrower than the program have zeros in its last columns."""
    shape = (matrix.shape[0], len(program.cost))
    widened = sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), shape=shape)
    return replace(
        program,
        matrix=sparse.vstack([program.matrix, widened], format="csr"),
        row_lower=np.concatenate([program.row_lower, lower]),
        row_upper=np.concatenate([program.row_upper, upper]),
    )
