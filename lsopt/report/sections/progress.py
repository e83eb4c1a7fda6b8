"""The page's chart of the best cost and the proven bound over time, as inline SVG."""

import math
from typing import NamedTuple

from lsopt.plant.result import Result
from lsopt.report.figures import amount
from lsopt.report.markup import Markup, legend, section, tag

Points = list[tuple[float, float]]  # seconds and cost

_TITLE = "How the search went"
_WIDTH, _HEIGHT = 520, 176
_LEFT, _RIGHT, _TOP, _BOTTOM = 74, 504, 8, 154


class _Axes(NamedTuple):
    end: float
    low: float
    high: float

    def x(self, seconds: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * seconds / self.end, 1)

    def y(self, cost: float) -> float:
        """A cost outside the range lands just outside the plot, where it is clipped."""
        share = min(max((cost - self.low) / (self.high - self.low), -0.1), 1.1)
        return round(_BOTTOM - (_BOTTOM - _TOP) * share, 1)


def progress_section(result: Result) -> Markup:
    end = max(result.seconds, result.trace[-1].seconds if result.trace else 0, 0.01)
    best = _changes([(s.seconds, s.best) for s in result.trace] + [(end, result.objective)])
    bound = _changes([(s.seconds, s.bound) for s in result.trace] + [(end, result.bound)])
    lead = f"The first plan cost {amount(best[0][1])}, after {_duration(best[0][0])}."
    if len(best) > 1:
        lead += f" This one came after {_duration(best[-1][0])}."
    else:
        lead = f"The first plan, after {_duration(best[0][0])}, stayed the best."
    keys = {"best": "Best plan so far"} | ({"bound": "Proven lower limit"} if bound else {})
    return section("progress", _TITLE, lead, _chart(best, bound, end), legend(**keys))


def _duration(seconds: float) -> str:
    return f"{seconds:.2g} s" if 0.01 <= seconds < 10 else f"{seconds:,.0f} s"


def _changes(samples: list[tuple[float, float | None]]) -> Points:
    points: Points = []
    for seconds, cost in samples:
        if cost is None or not math.isfinite(cost):
            continue
        if not points or not math.isclose(cost, points[-1][1], rel_tol=1e-9):
            points.append((seconds, cost))
    return points


def _chart(best: Points, bound: Points, end: float) -> Markup:
    axes = _Axes(end, *_cost_range(best, bound))
    marks = []
    for cost in _ticks(axes.low, axes.high):
        y = axes.y(cost)
        marks.append(tag("line", x1=_LEFT, x2=_RIGHT, y1=y, y2=y, class_="grid"))
        marks.append(tag("text", f"{cost:,.10g}", x=_LEFT - 8, y=y + 4, text_anchor="end"))
    for seconds in _ticks(0, end):
        x = axes.x(seconds)
        marks.append(tag("text", f"{seconds:,g} s", x=x, y=_HEIGHT - 4, text_anchor="middle"))
    window = tag("rect", x=0, y=_TOP, width=_WIDTH, height=_BOTTOM - _TOP)
    lines = [_steps(axes, points, kind) for kind, points in (("bound", bound), ("best", best))]
    return tag(
        "svg",
        *marks,
        tag("clipPath", window, id="plot"),
        tag("g", *lines, clip_path="url(#plot)"),
        tag("circle", cx=axes.x(best[-1][0]), cy=axes.y(best[-1][1]), r=4),
        viewBox=f"0 0 {_WIDTH} {_HEIGHT}",
        role="img",
        aria_label="The best cost and the proven lower limit over time",
    )


def _cost_range(best: Points, bound: Points) -> tuple[float, float]:
    """Around the final cost and bound: a poor first plan would flatten all that follows it."""
    final = best[-1][1]
    floor = min(bound[-1][1], final) if bound else final
    reach = max(4 * (final - floor), 2 * (best[len(best) // 2][1] - final), 0.02 * abs(final))
    high = min(best[0][1], final + reach)
    low = min(bound[0][1], floor) if bound else floor
    if len(best) > 1:  # with one plan, the rise of the bound is all there is to see
        low = max(low, floor - reach / 4)
    margin = 0.08 * max(high - low, 1e-4 * abs(final)) or 1
    return low - margin, high + margin


def _ticks(low: float, high: float) -> list[float]:
    """Up to five round values in the range."""
    power = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(power * k for k in (1, 2, 5, 10) if (high - low) / (power * k) <= 5)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _steps(axes: _Axes, points: Points, kind: str) -> Markup:
    if not points:
        return Markup()
    # One corner for each position across, however long the run.
    corners = {axes.x(seconds): axes.y(cost) for seconds, cost in points[1:]}
    start = f"M{axes.x(points[0][0])} {axes.y(points[0][1])}"
    path = "".join(f"H{x}V{y}" for x, y in corners.items())
    return tag("path", d=f"{start}{path}H{_RIGHT + 2}", class_=kind)
