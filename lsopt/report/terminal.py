"""What a run shows as it goes (on stderr) and when it ends (on stdout)."""

from __future__ import annotations

import math
import os
import re
import sys
from typing import TYPE_CHECKING, Any, TextIO

from lsopt.plant.steps import shown_products
from lsopt.plant.suppliers import is_supplier
from lsopt.report.markup import counted

if TYPE_CHECKING:
    from lsopt.plant.instance import Instance
    from lsopt.plant.plan import Plan
    from lsopt.plant.result import Result
    from lsopt.settings import Settings

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_MOST_REASONS = 10
_SECONDS_BETWEEN_DRAWS = 0.2
_SECONDS_BETWEEN_NEWS = 2.0
_SECONDS_BETWEEN_LINES = 30.0


def say(text: str, stream: TextIO | None = None) -> None:
    """Print text that may hold users' names. A closed pipe must not cost a run its files."""
    stream = stream or sys.stdout
    try:
        print(_CONTROL.sub("?", text), file=stream, flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def number(value: float | None) -> str:
    return "unknown" if value is None else f"{round(value, 7) + 0.0:.10g}"


def sizes(instance: Instance) -> list[str]:
    """As a planner counts: a routing's steps are not products, and suppliers not machines."""
    products = sum(shown.is_finished for shown in shown_products(instance.products))
    suppliers = sum(map(is_supplier, instance.machines))
    return [
        counted(products, "product"),
        counted(len(instance.machines) - suppliers, "machine"),
        *([counted(suppliers, "supplier")] if suppliers else []),
        counted(len(instance.periods), "period"),
    ]


def standing(result: Result) -> str:
    parts = ["no plan" if result.objective is None else f"cost {number(result.objective)}"]
    if result.bound is not None:
        parts.append(f"bound {number(result.bound)}")
    if result.gap is not None:
        parts.append(f"gap {result.gap:.2%}")
    return ", ".join(parts)


def cost_parts(costs: dict[str, float]) -> str:
    return ", ".join(f"{name} {number(round(cost, 9))}" for name, cost in costs.items())


def summary(result: Result, instance: Instance | None = None) -> str:
    return "\n".join(f"{label:<8}{text}" for label, text in summary_rows(result, instance))


def summary_rows(result: Result, instance: Instance | None) -> list[tuple[str, str]]:
    rows = [("Status", str(result.status))]
    if result.costs is not None:
        rows.append(("Cost", f"{number(result.objective)} ({cost_parts(result.costs)})"))
    if result.bound is not None:
        gap = "" if result.gap is None else f" (gap {result.gap:.3%})"
        rows.append(("Bound", number(result.bound) + gap))
    if instance is not None and result.plan is not None:
        rows += _service(instance, result.plan)
    rows += [("Why", reason) for reason in result.reasons[:_MOST_REASONS]]
    if len(result.reasons) > _MOST_REASONS:
        rows.append(("Why", f"and {len(result.reasons) - _MOST_REASONS} more, in result.json"))
    rows.append(("Search", f"{counted(result.iterations, 'iteration')} in {result.seconds:.1f} s"))
    if result.counters:
        counts = (f"{name.replace('_', ' ')} {count}" for name, count in result.counters.items())
        rows.append(("Counts", ", ".join(counts)))
    return rows


def _service(instance: Instance, plan: Plan) -> list[tuple[str, str]]:
    from lsopt.report.figures import amount, undelivered
    from lsopt.report.view import View

    view, rows = View(instance, plan), []
    if missed := view.missed.sum():
        demand = amount(instance.demand.sum())
        rows.append(("Late", f"{amount(missed)} of {demand} units miss their period"))
    if view.undelivered.any():
        rows.append(("Unmet", undelivered(view)))
    return rows


class Progress:
    """Shows nothing. For the jobs of a parallel sweep, which share a terminal or have none."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        pass

    def begin(self, instance: Instance, settings: Settings) -> None:
        self.note(
            f"{instance.name}: {', '.join(sizes(instance))}; algo={settings.algo} "
            f"solver={settings.solver} seed={settings.seed} tlim={settings.tlim:g}"
        )
        for note in instance.notes:
            self.note(f"Note: {note}")

    def note(self, line: str) -> None:
        pass

    def show(self, seconds: float, result: Result) -> None:
        pass


class _Lines(Progress):
    def __init__(self) -> None:
        self._shown_at = 0.0
        self._cost: float | None = None

    def note(self, line: str) -> None:
        say(line, sys.stderr)

    def show(self, seconds: float, result: Result) -> None:
        news = result.objective != self._cost
        pause = _SECONDS_BETWEEN_NEWS if news else _SECONDS_BETWEEN_LINES
        if seconds >= self._shown_at + pause or (news and self._cost is None):
            self._shown_at, self._cost = seconds, result.objective
            self.note(f"{seconds:7.1f} s  iteration {result.iterations}: {standing(result)}")


class _Bar(Progress):
    def __init__(self, tlim: float) -> None:
        self._tlim = tlim
        self._drawn_at = -math.inf
        self._bar: Any = None

    def __enter__(self) -> None:
        from tqdm import tqdm

        layout = "{percentage:3.0f}%|{bar}| {desc}"
        self._bar = tqdm(total=1, bar_format=layout, leave=False, dynamic_ncols=True)

    def __exit__(self, *_: object) -> None:
        self._bar.close()

    def note(self, line: str) -> None:
        self._bar.clear()
        say(line, sys.stderr)

    def show(self, seconds: float, result: Result) -> None:
        if seconds >= self._drawn_at + _SECONDS_BETWEEN_DRAWS:
            self._drawn_at, self._bar.n = seconds, min(seconds / self._tlim, 1)
            self._bar.set_description_str(f"{seconds:.0f} s, {standing(result)}")


def progress_for(tlim: float) -> Progress:
    return _Bar(tlim) if sys.stderr.isatty() else _Lines()
