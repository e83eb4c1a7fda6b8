"""The gap to the best known cost over time: the median of the seeds, within their range."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, NullFormatter

from lsopt.arrays import Floats
from lsopt.report.figures import amount
from lsopt.summaries.series import Series

_EARLIEST = 1e-3  # seconds; the time axis is logarithmic
_LINEAR_BELOW = 0.01  # per cent; so that the gap axis reaches zero
_DASHES = ("-", "--", ":", "-.")


def plot_gap(title: str, series: list[Series]) -> Figure | None:
    series = [one for one in series if one.group.best_known]
    if not series:
        return None
    figure = Figure(figsize=(8, 4.4 + 0.22 * len(series)), layout="constrained")
    axes = figure.subplots()
    lines = [_draw(axes, one, position) for position, one in enumerate(series)]
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.5)
    lowest, highest = axes.dataLim.intervaly
    floor = lowest / 2 if lowest > 2 * _LINEAR_BELOW else min(1.5 * lowest, -_LINEAR_BELOW / 4)
    axes.set_ylim(floor, max(2 * highest, 0.1))
    ticks = [sign * k * 10.0**power for sign in (1, -1) for power in range(-2, 9) for k in (1, 3)]
    axes.yaxis.set_major_locator(FixedLocator([0, *ticks]))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda gap, _: f"{gap:,g}%"))
    axes.set_xlabel("seconds")
    axes.set_ylabel(f"above the best known cost, {amount(series[0].group.best_known or 0)}")
    axes.set_title(f"{title}: median and range of the seeds")
    labels = [f"{one.label} (n = {len(one.runs)})" for one in series]
    figure.legend(lines, labels, loc="outside lower center", frameon=False)
    return figure


def gaps_over_time(series: Series) -> tuple[Floats, Floats]:
    """The times at which any run improved, and each run's gap in per cent (inf with no plan)."""
    curves = []
    for run in series.runs:
        steps = np.array([(s.seconds, s.best) for s in run.trace if s.best is not None])
        curves.append(steps[np.diff(steps[:, 1], prepend=np.inf) != 0])
    end = max(run.seconds or run.trace[-1].seconds for run in series.runs)
    times = np.unique(np.concatenate([*(curve[:, 0] for curve in curves), [end]]))
    gaps = []
    for seconds, costs in (curve.T for curve in curves):
        known = np.array([np.inf, *map(series.group.gap, costs)])
        gaps.append(100 * known[np.searchsorted(seconds, times, side="right")])
    return times, np.array(gaps)


def _draw(axes: Axes, series: Series, position: int) -> Line2D:
    times, gaps = gaps_over_time(series)
    times = np.maximum(times, _EARLIEST)
    color, dash = f"C{position % 10}", _DASHES[position // 10 % len(_DASHES)]
    median = np.median(gaps, axis=0)
    median[np.isinf(median)] = np.nan  # the line starts when most seeds have a plan
    worst = gaps.max(axis=0, where=np.isfinite(gaps), initial=-np.inf)
    axes.fill_between(times, gaps.min(0), worst, step="post", color=color, alpha=0.18, lw=0)
    axes.vlines(times[-1], gaps[:, -1].min(), worst[-1], color=color, lw=1)
    (line,) = axes.step(times, median, dash, where="post", color=color, marker="o", markevery=[-1])
    return line
