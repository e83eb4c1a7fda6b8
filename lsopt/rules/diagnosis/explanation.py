"""What the plan that comes nearest to being feasible still lacks."""

from dataclasses import replace

import numpy as np

from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.plant.tolerance import tolerance
from lsopt.rules.tracing import flows_of
from lsopt.rules.verifier import verify_standard
from lsopt.rules.wording import amount, capped, listed


def explain_violations(instance: Instance, plan: Plan) -> tuple[str, ...]:
    """Sum up the time that a plan lacks, for the least overloaded plan that meets the demand."""
    overload = flows_of(instance, plan).overload
    over = np.where(overload > tolerance(instance.capacity), overload, 0)
    others = capped(
        verify_standard(replace(instance, capacity=instance.capacity + over), plan).violations
    )
    if not over.any():
        return others
    machines = np.argsort(-over.sum(axis=1), kind="stable")[: over.any(axis=1).sum()]

    def sentence(m: int) -> str:
        periods = np.flatnonzero(over[m])
        parts = [f"{amount(over[m, t])} in period {instance.periods[t]}" for t in periods]
        return (
            f"To meet the demand, machine {instance.machines[m]} is short of "
            f"{amount(over[m].sum())} time units by period {instance.periods[periods[-1]]}"
            + (f": {listed(parts)}." if len(parts) > 1 else ".")
        )

    total = f"In all, {len(machines)} machines are short of {amount(over.sum())} time units."
    return (*([total] if len(machines) > 1 else []), *capped(map(sentence, machines)), *others)
