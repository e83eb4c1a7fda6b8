"""report.html: what to make, and then the answers to what a planner asks next."""

import json
from os import PathLike

from lsopt.plant.instance import Instance
from lsopt.plant.result import Result, Status
from lsopt.report.figures import amount, quality
from lsopt.report.frame import assets, write_page
from lsopt.report.markup import Markup, counted, folded, join, section, tag
from lsopt.report.sections.board import board_data, board_section
from lsopt.report.sections.costs import cost_section
from lsopt.report.sections.gain import gain_section
from lsopt.report.sections.headlines import headlines
from lsopt.report.sections.late import late_section
from lsopt.report.sections.load import load_section, resources_section
from lsopt.report.sections.prices import prices_section
from lsopt.report.sections.progress import progress_section
from lsopt.report.sections.purchases import purchases_section
from lsopt.report.sections.stock import stock_data, stock_section
from lsopt.report.terminal import sizes
from lsopt.report.view import View
from lsopt.settings import Settings
from lsopt.version import __version__

_MOST_OPEN_NOTES = 5


def write_report(
    instance: Instance, settings: Settings, result: Result, path: str | PathLike[str]
) -> None:
    if result.plan is None:
        content = _without_plan(result)
    else:
        is_extended = not settings.model == instance.model == "standard"
        content = _with_plan(View(instance, result.plan), result, is_extended)
    write_page(
        path,
        f"Production plan: {instance.name}",
        tag("div", id="sheets"),
        _heading(instance),
        tag("main", _notes(instance.notes), content),
        _footer(settings, result),
    )


def _heading(instance: Instance) -> Markup:
    size = sizes(instance)
    if instance.has_period_labels:
        size.append(f"{instance.periods[0]} to {instance.periods[-1]}")
    title = tag("h1", tag("small", "Production plan"), instance.name)
    return tag("header", title, tag("p", " · ".join(size)))


def _notes(notes: tuple[str, ...]) -> Markup:
    if not notes:
        return Markup()

    def listed(some: tuple[str, ...]) -> Markup:
        return tag("ul", *(tag("li", note) for note in some), class_="reasons")

    first, rest = notes[:_MOST_OPEN_NOTES], notes[_MOST_OPEN_NOTES:]
    more = folded(len(rest), "note", listed(rest))
    return tag("section", tag("h2", "Notes"), listed(first), more, id="notes")


def _with_plan(view: View, result: Result, is_extended: bool) -> Markup:
    prices = prices_section(view, result.capacity_prices)
    return join(
        headlines(view, result),
        board_section(view),
        purchases_section(view),
        late_section(view, is_extended),
        tag("div", prices, gain_section(view, result.costs or {}), class_="pair"),
        load_section(view),
        resources_section(view),
        stock_section(view),
        tag("div", cost_section(result), progress_section(result), class_="pair"),
        tag("script", _data(view), type="application/json", id="plan-data"),
        tag("script", assets("common.js", "board.js", "sheets.js", "stock.js")),
    )


def _data(view: View) -> Markup:
    data = {
        "name": view.instance.name,
        "products": [shown.product for shown in view.shown],
        "steps": [shown.step for shown in view.shown],
        "finished": view.finished.tolist(),
        "periods": view.instance.periods,
        "periodWord": "Period " if view.instance.periods[0].isdigit() else "",
        "board": board_data(view),
        "series": stock_data(view),
    }
    # With no "<" left, no name can close the script element or open a comment.
    return Markup(json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"))


def _without_plan(result: Result) -> Markup:
    if result.status is Status.INFEASIBLE:
        advice = "Change the data and run again."
    else:
        advice = "If it ran out of time, give it a larger tlim."
    if result.bound:
        advice += f" Any plan costs at least {amount(result.bound)}."
    reasons = tag("ul", *(tag("li", reason) for reason in result.reasons), class_="reasons")
    return section("no-plan", "There is no plan", quality(result), reasons, tag("p", advice))


def _footer(settings: Settings, result: Result) -> Markup:
    keys = ("algo", "solver", "formulation", "tlim", "seed")
    choices = " ".join(f"{key}={getattr(settings, key)}" for key in keys)
    work = f"{counted(result.iterations, 'iteration')} in {result.seconds:,.1f} s"
    return tag("footer", f"lsopt {__version__} · {choices} · {work}")
