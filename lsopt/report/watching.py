"""The `progress` of `lsopt.solve`: lines in the terminal, or calls to a user's function."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from lsopt.errors import InputError
from lsopt.plant.instance import Instance
from lsopt.plant.result import Result, Update, apply_update
from lsopt.report.terminal import Progress, progress_for, standing
from lsopt.search.budget import Budget
from lsopt.settings import Settings


class Improvement(NamedTuple):
    """The figures of a plan that is better than all before it."""

    iteration: int
    seconds: float
    objective: float
    bound: float | None
    gap: float | None


@contextmanager
def watcher(
    progress: bool | Callable[[Improvement], object] | None,
    instance: Instance,
    settings: Settings,
    budget: Budget,
) -> Iterator[Callable[[Update], None]]:
    """Gives the function that takes the search's updates."""
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise InputError(f"progress must be True, False or a function, not {progress!r}")
    so_far = Result()
    display = progress_for(settings.tlim) if progress is True else Progress()

    def watch(update: Update) -> None:
        apply_update(so_far, update)
        if update.note:
            display.note(update.note)
        if update.step is not None:
            display.show(budget.elapsed, so_far)
        if callable(progress) and update.plan is not None and so_far.objective is not None:
            figures = so_far.objective, so_far.bound, so_far.gap
            progress(Improvement(so_far.iterations, budget.elapsed, *figures))

    with display:
        display.begin(instance, settings)
        yield watch
        display.note(f"{budget.elapsed:7.1f} s  {so_far.status}: {standing(so_far)}")
