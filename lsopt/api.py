"""The Python interface. It starts no Hydra and writes no file."""

import logging
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import Any

from lsopt.errors import InputError
from lsopt.files.instances import read
from lsopt.model.extensions import find_extension
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Lot, Plan
from lsopt.plant.result import Result, Update
from lsopt.rules.verifier import Verdict, verify_standard
from lsopt.search.budget import Budget
from lsopt.settings import Settings

_log = logging.getLogger("lsopt")

InstanceSource = Instance | str | PathLike[str]
PlanSource = Iterable[Lot] | str | PathLike[str]


def solve(instance: InstanceSource, *, start: PlanSource | None = None, **settings: Any) -> Result:
    """Search for the cheapest plan.

    The settings are algo, solver, formulation, model, model_options, tlim, clock, iterations, gap,
    seed, destruction, tenure, without, freeze and deliver_all. `start` is a plan to continue from.
    """
    known = [field.name for field in fields(Settings)]
    for name in settings.keys() - known:
        raise InputError(f"{name} is not a setting; the settings are {', '.join(known)}")
    checked = Settings(**settings)
    budget = Budget(checked.tlim, checked.clock)
    from lsopt.files.plans.start import pose
    from lsopt.search.restrictions import blame
    from lsopt.search.run import run_search

    instance, plan = pose(_as_instance(instance), checked, start)
    for note in instance.notes:
        _log.info(note)
    result = run_search(instance, checked, budget, plan, _log_note)
    result.reasons += blame(instance, checked, result)
    return result


def verify(
    instance: InstanceSource,
    plan: PlanSource,
    model: str | Callable[..., None] = "standard",
    model_options: Mapping[str, Any] | None = None,
) -> Verdict:
    """Cost a plan and list the rules that it breaks, with no solver."""
    instance = _as_instance(instance)
    plan = _as_plan(instance, plan)
    extension = find_extension(instance, model, model_options)
    if extension is None:
        return verify_standard(instance, plan)
    from lsopt.model.compile import compile_problem
    from lsopt.model.judge import verify_extended

    return verify_extended(compile_problem(instance, "paper", extension), plan)


def _as_instance(source: InstanceSource) -> Instance:
    return source if isinstance(source, Instance) else read(source)


def _as_plan(instance: Instance, source: PlanSource) -> Plan:
    if isinstance(source, str | PathLike):
        from lsopt.files.plans.reader import read_plan

        return read_plan(instance, Path(source))
    if isinstance(source, Plan):
        same_names = (source.products, source.machines) == (instance.products, instance.machines)
        if same_names and source.period.max(initial=0) < len(instance.periods):
            return source
    return Plan.from_lots(instance, source)


def _log_note(update: Update) -> None:
    if update.note:
        _log.info(update.note)
