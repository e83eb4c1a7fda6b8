"""The scaling benchmark on log-log axes."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from lsopt.atomic import replacing
from lsopt.bench.measurement import LSOPT, SKIPPED
from lsopt.bench.scaling import TARGET_GAP, Point
from lsopt.bench.tables import title_of


def plot_scaling(points: list[Point], path: Path) -> None:
    figure = Figure(figsize=(9, 4), layout="constrained")
    time_axes, memory_axes = figure.subplots(1, 2)
    ran = [point for point in points if point.runs[0].state != SKIPPED]
    for index, contender in enumerate(dict.fromkeys(point.contender for point in ran)):
        own = [point for point in ran if point.contender == contender]
        _draw(time_axes, memory_axes, own, f"C{index}")
    sizes = sorted({point.products for point in points})
    last = next((p for p in reversed(ran) if p.contender == LSOPT and p.seconds), None)
    if last is not None and last.seconds and len(sizes) > 1:
        linear = [last.seconds * size / last.products for size in sizes]
        time_axes.plot(sizes, linear, ":", color="grey", label="linear growth")
    _dress(time_axes, f"Time to a proven gap of {TARGET_GAP:.0%}", "seconds", sizes)
    _dress(memory_axes, "Peak memory", "MB", sizes)
    if time_axes.lines:
        figure.legend(loc="outside lower center", ncols=4, frameon=False)
    with replacing(path) as temporary:
        figure.savefig(temporary, dpi=130)


def _draw(time_axes: Axes, memory_axes: Axes, points: list[Point], color: str) -> None:
    name = title_of(points[0].contender)
    reached = [point for point in points if point.seconds is not None]
    missed = [point for point in points if point.seconds is None]
    for group, style, label in ((reached, "o-", name), (missed, "x", f"{name}: gap not reached")):
        if group:
            sizes = [point.products for point in group]
            seconds = [point.seconds or point.runs[0].job.tlim for point in group]
            time_axes.plot(sizes, seconds, style, color=color, label=label)
            memory = [point.memory or float("nan") for point in group]
            memory_axes.plot(sizes, memory, style, color=color)


def _dress(axes: Axes, title: str, unit: str, sizes: list[int]) -> None:
    axes.set(title=title, xlabel="products", ylabel=unit, xscale="log", yscale="log")
    axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
    axes.set_xticks([], minor=True)
    low, high = axes.get_ylim()
    axes.set_ylim(low / 1.3, high * 1.3)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:,g}")
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.grid(color="#e1e6ed")
    axes.spines[["top", "right"]].set_visible(False)
