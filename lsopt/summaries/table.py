"""The summary's rows and columns, before any format."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from lsopt.records.record import FINISHED
from lsopt.summaries.groups import Group, differing_keys


class Column(NamedTuple):
    key: str  # its name in CSV
    title: str  # its name for people
    values: list[str] | list[float | None]
    decimals: int | None = None  # None for a column of text


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    notes: list[str]


def summary_table(groups: list[Group], counters: bool = False) -> Table:
    keys = list(dict.fromkeys(["instance", *differing_keys(groups)]))
    columns = [Column(key, key, [group.settings.get(key, "") for group in groups]) for key in keys]
    figures = [_figures(group) for group in groups]
    for key, (title, decimals) in _FIGURES.items():
        columns.append(Column(key, title, [row[key] for row in figures], decimals))
    if counters:
        columns += _counter_columns(groups)
    return Table(columns, _notes(groups, keys))


_FIGURES = {
    "runs": ("runs", 0),
    "failed": ("failed", 0),
    "worst": ("worst", 2),
    "average": ("average", 2),
    "best": ("best", 2),
    "best_known": ("best known", 2),
    "gap_percent": ("gap %", 3),
    "proven_gap_percent": ("proven %", 3),
    "seconds": ("time s", 1),
    "first_plan_seconds": ("first s", 2),
    "peak_memory_mb": ("MB", 0),
}


def _figures(group: Group) -> dict[str, float | None]:
    solved = group.solved
    finished = [run for run in group.runs if run.state == FINISHED and not run.error]
    costs = [run.objective for run in solved]
    average = _over(fmean, costs)
    proven = [run.gap for run in solved]
    return {
        "runs": len(group.runs),
        "failed": len(group.runs) - len(solved),
        "worst": _over(max, costs),
        "average": average,
        "best": _over(min, costs),
        "best_known": group.best_known,
        "gap_percent": _percent(None if average is None else group.gap(average)),
        # Leaving out the runs that proved nothing would flatter the rest.
        "proven_gap_percent": _percent(None if None in proven else _over(fmean, proven)),
        "seconds": _over(fmean, (run.seconds for run in finished)),
        "first_plan_seconds": _over(fmean, (run.first_plan_seconds for run in solved)),
        "peak_memory_mb": _over(max, (run.peak_memory_mb for run in finished)),
    }


def _counter_columns(groups: list[Group]) -> list[Column]:
    counts = [
        [{**run.counters, "iterations": run.iterations} for run in group.solved] for group in groups
    ]
    names = dict.fromkeys(
        ["iterations", *(name for runs in counts for run in runs for name in run)]
    )

    def mean(runs: list[dict[str, int]], name: str) -> float | None:
        if not any(name in run for run in runs):
            return None
        return _over(fmean, (run.get(name, 0) for run in runs))

    def title(name: str) -> str:
        return name.removeprefix("improvements_").replace("_", " ")

    return [
        Column(f"mean_{name}", title(name), [mean(runs, name) for runs in counts], 1)
        for name in names
    ]


def _over(statistic: Callable[[list[float]], float], values: Iterable[object]) -> float | None:
    known = [value for value in values if isinstance(value, int | float)]
    return statistic(known) if known else None


def _percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def _notes(groups: list[Group], shown: list[str]) -> list[str]:
    shared = {k: v for group in groups for k, v in group.settings.items() if k not in shown}
    notes = []
    if settings := " ".join(f"{key}={value}" for key, value in shared.items() if value != "none"):
        notes.append(f"Shared settings: {settings}")
    own = dict.fromkeys(
        group.settings["instance"]
        for group in groups
        if group.best_known is not None and not group.best_known_is_bundled
    )
    if own:
        notes.append(f"The best known cost is the best of these runs for: {', '.join(own)}")
    versions = {str(run.versions.get("lsopt", "")) for group in groups for run in group.runs} - {""}
    if len(versions) > 1:
        notes.append(f"These runs mix versions of lsopt: {', '.join(sorted(versions))}")
    return notes
