"""The Python interface. It starts no Hydra, and writes no file unless asked to."""

import logging
from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from dataclasses import fields, replace
from os import PathLike
from pathlib import Path
from typing import Any

from lsopt.errors import InputError
from lsopt.files.instances import read
from lsopt.model.extensions import find_extension
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Lot, Plan
from lsopt.plant.result import Update
from lsopt.report.watching import Improvement, watcher
from lsopt.rules.validation import validate
from lsopt.rules.verifier import Verdict, verify_standard
from lsopt.search.budget import Budget
from lsopt.settings import Settings
from lsopt.solved import Origin, Result

_log = logging.getLogger("lsopt")

InstanceSource = Instance | str | PathLike[str]
PlanSource = Iterable[Lot] | str | PathLike[str]


def solve(
    instance: InstanceSource,
    *,
    start: PlanSource | None = None,
    progress: bool | Callable[[Improvement], object] | None = False,
    **settings: Any,
) -> Result:
    """Search for the cheapest plan.

    The settings are algo, solver, formulation, model, model_options, tlim, clock, iterations, gap,
    seed, threads, destruction, tenure, without, freeze and deliver_all. `start` is a plan to
    continue from. `progress` is True to print as the search goes, or a function to call with each
    better plan's figures.
    """
    known = [field.name for field in fields(Settings)]
    for name in settings.keys() - known:
        raise InputError(f"{name} is not a setting; the settings are {', '.join(known)}")
    checked = Settings(**settings)
    budget = Budget(checked.tlim, checked.clock)
    from lsopt.files.plans.start import pose
    from lsopt.search.restrictions import blame
    from lsopt.search.run import run_search

    _refuse_frame(start)
    given = _as_instance(instance)
    posed, plan = pose(given, checked, start)
    for note in posed.notes:
        _log.info(note)
    with watcher(progress, posed, checked, budget) as watch:

        def on_update(update: Update) -> None:
            if update.note:
                _log.info(update.note)
            watch(update)

        result = run_search(posed, checked, budget, plan, on_update)
    result.reasons += blame(posed, checked, result)
    return Result(**vars(result), _origin=Origin(given, posed, checked, plan))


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
    from lsopt.model.compile import compile_additions
    from lsopt.model.judge import verify_extended

    return verify_extended(compile_additions(instance, extension, plan=plan), plan)


def _as_instance(source: InstanceSource) -> Instance:
    if not isinstance(source, Instance):
        return read(source)
    validate(replace(source))
    # A copy holds nothing derived from values that were since changed in place, and lets a
    # result keep the data that it was found for.
    return deepcopy(replace(source))


def _refuse_frame(plan: object) -> None:
    if hasattr(plan, "columns"):
        raise InputError(
            "a data frame is not a plan; give result.plan, a list of Lot, "
            "or write the frame to a CSV file and give its path"
        )


def _as_plan(instance: Instance, source: PlanSource) -> Plan:
    _refuse_frame(source)
    if isinstance(source, str | PathLike):
        from lsopt.files.plans.reader import read_plan

        return read_plan(instance, Path(source))
    if isinstance(source, Plan):
        same_names = (source.products, source.machines) == (instance.products, instance.machines)
        if same_names and source.period.max(initial=0) < len(instance.periods):
            return source
    return Plan.from_lots(instance, source)
