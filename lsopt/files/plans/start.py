"""The problem that a run solves: the instance, as its start plan and its settings restrict it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from lsopt.errors import InputError
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.search.restrictions import restrict
from lsopt.settings import Settings

if TYPE_CHECKING:
    from lsopt.files.plans.start_reader import StartSource


def pose(
    instance: Instance, settings: Settings, start: StartSource | None
) -> tuple[Instance, Plan | None]:
    """The problem that a run solves, with notes on how it came about, and its start plan."""
    plan: Plan | None = None
    matched: list[str] = []
    if start is not None:
        from lsopt.files.plans.start_reader import read_start  # most runs need no reader of tables

        plan, matched = read_start(instance, start)
    if settings.freeze and plan is not None and not len(plan) and matched:
        cause = "no lot of the start plan lies in this horizon"
        raise InputError(f"freeze={settings.freeze} has nothing to keep: {cause}. {matched[-1]}")
    restricted, limits = restrict(instance, settings, plan)
    return replace(restricted, notes=(*instance.notes, *matched, *limits)), plan
