"""A compiled model: a matrix, and the meaning of its columns and rows."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from lsopt.arrays import Floats, Ints, delayed
from lsopt.model.inference import Inference
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.rules.catalogue import rules_stated
from lsopt.rules.tracing import flows_of, trace_flows
from lsopt.solvers.protocol import Program

NOISE = 1e-9


@dataclass(frozen=True)
class Problem:
    """Column and row numbers are shaped like the instance's arrays; -1 marks a cell with none."""

    instance: Instance
    program: Program
    columns: dict[str, Ints]
    rows: dict[str, Ints]
    indices: dict[str, str]  # the letters by which each of those is indexed
    soft_rows: Ints  # of rules; a search may break them, at a penalty, on its way to a plan
    lot_limit: Floats
    extended: bool
    own_columns: dict[str, int]  # the extension's variables
    own_rows: dict[int, str]  # the constraints that it added

    @property
    def setup(self) -> Ints:
        return self.columns["y"]

    @property
    def quantity(self) -> Ints:
        return self.columns["x"]

    @property
    def stock(self) -> Ints:
        return self.columns["stock"]

    @property
    def backlog(self) -> Ints:
        return self.columns["backlog"]

    @property
    def overtime(self) -> Ints:
        return self.columns["overtime"]

    @property
    def shortfall(self) -> Ints:
        return self.columns.get("shortfall", np.broadcast_to(-1, self.stock.shape))

    @property
    def late(self) -> Ints:
        return self.columns.get("late", np.broadcast_to(-1, self.stock.shape))

    @cached_property
    def other_integers(self) -> Ints:
        """The integer columns that are left when every setup is fixed."""
        return np.setdiff1d(np.flatnonzero(self.program.integer), self.setup)

    @cached_property
    def own_part(self) -> Program:
        """The program with only the extension's rows."""
        program, rows = self.program, np.array(list(self.own_rows), dtype=np.int64)
        return replace(
            program,
            matrix=program.matrix[rows],
            row_lower=program.row_lower[rows],
            row_upper=program.row_upper[rows],
        )

    def plan(self, values: Floats) -> Plan:
        def amounts(name: str) -> Floats:
            # Rounding removes solver noise such as 39.99999999999999 from what planners read.
            columns = self.columns[name]
            return np.round(np.where(columns >= 0, values[columns], 0).clip(0), 10) + 0.0

        setup = ready = values[self.setup] > 0.5
        if "carried" in self.columns:
            ready = setup | (amounts("carried") > 0.5)
        quantity = amounts("x") * ready
        lost = amounts("lost") if "lost" in self.columns else None
        if not self.extended:
            needed = quantity > NOISE
            if "carried" in self.columns:
                needed |= delayed(trace_flows(self.instance, setup, quantity).carried, -1, False)
            setup = setup & needed
        variables = {name: float(values[column]) for name, column in self.own_columns.items()}
        return Plan.from_arrays(self.instance, setup, quantity, variables, lost)

    def values_of(self, plan: Plan) -> Floats:
        """The columns of a plan. An extension's variables come with it, or are inferred."""
        values = self.standard_values(plan)
        stored = self.with_stored_values(values, plan)
        return self.inference(values).searched() if stored is None else stored

    def standard_values(self, plan: Plan) -> Floats:
        flows = flows_of(self.instance, plan)
        named = {"y": flows.setup, "x": flows.quantity}
        named |= {"stock": flows.stock, "backlog": flows.backlog}
        for rule in rules_stated(self.instance):
            named |= rule.values(self.instance, flows)
        values = np.zeros(len(self.program.cost))
        for name, columns in self.columns.items():
            values[columns[columns >= 0]] = named[name][columns >= 0]
        return values

    def with_stored_values(self, standard: Floats, plan: Plan) -> Floats | None:
        if plan.variables.keys() != self.own_columns.keys():
            return None
        values = standard.copy()
        values[list(self.own_columns.values())] = [plan.variables[n] for n in self.own_columns]
        return values

    def inference(self, standard: Floats) -> Inference:
        own = np.array(list(self.own_columns.values()), dtype=np.int64)
        return Inference(self.own_part, own, standard)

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
