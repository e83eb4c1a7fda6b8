"""Figure 1 of Pedroso and Kubo: the current and the best cost by iteration, a panel a setting."""

import math
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from lsopt.summaries.series import Series

MOST_PANELS = 12
_FIRST = ("hybrid", "tabu")


def plot_iterations(title: str, series: list[Series]) -> Figure | None:
    iterated = (one._replace(runs=[r for r in one.runs if len(r.trace) > 1]) for one in series)
    searches = [one for one in iterated if one.runs]
    if not searches:
        return None
    searches.sort(key=lambda one: one.runs[0].algo not in _FIRST)
    if len(searches) > MOST_PANELS:
        title += f" (the first {MOST_PANELS} of {len(searches)} settings)"
        del searches[MOST_PANELS:]
    columns = 2 if len(searches) == 4 else min(len(searches), 3)
    rows = math.ceil(len(searches) / columns)
    figure = Figure(figsize=(1 + 4.2 * columns, 0.5 + 3.2 * rows), layout="constrained")
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False)
    for axes, one in zip(panels.flat, searches, strict=False):
        _draw(axes, one)
    for axes in panels.flat[len(searches) :]:
        axes.set_visible(False)
    for axes in panels[:, 0]:
        axes.set_ylabel("cost")
    _scale(panels[0, 0])
    figure.suptitle(title)
    lines = {line.get_label(): line for axes in figure.axes for line in axes.lines}
    figure.legend(handles=lines.values(), loc="outside lower center", ncols=4, frameon=False)
    return figure


def _draw(axes: Axes, series: Series) -> None:
    run = series.runs[0]
    steps = [(step.iteration, step.current, step.best) for step in run.trace]
    iteration, current, best = np.array(steps, dtype=float).T  # no feasible plan leaves a break
    dots = "." if len(steps) < 200 or np.isnan(current).any() else ""
    axes.plot(iteration, current, f"{dots}-", color="#d98324", lw=0.8, ms=3, label="current")
    axes.step(iteration, best, where="post", color="#1f3a5f", lw=1.8, label="best")
    if len(infeasible := iteration[np.isnan(current)]):
        top, frame = np.full(len(infeasible), 0.98), axes.get_xaxis_transform()
        axes.plot(infeasible, top, "|", color="#c2372e", transform=frame, label="infeasible")
    if series.group.best_known_is_bundled and series.group.best_known is not None:
        axes.axhline(series.group.best_known, color="#1e7d4a", ls="--", lw=1, label="best known")
    axes.set_title(textwrap.fill(f"{series.label}, seed {run.seed}", 50), fontsize=10)
    axes.set_xlabel("iteration")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))


def _scale(axes: Axes) -> None:
    """Pure tabu search can stray to many times the best cost, which would flatten the rest."""
    limits = [other.dataLim.intervaly for other in axes.figure.axes if other.lines]
    low, high = np.min(limits), np.max(limits)
    if low > 0 and high > 5 * low:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
        axes.yaxis.set_minor_formatter(NullFormatter())
    axes.margins(y=0.08)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda cost, _: f"{cost:,.10g}"))
