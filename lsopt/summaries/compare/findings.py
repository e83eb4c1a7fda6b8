"""The comparison in words and tables, the same for the terminal and the page."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lsopt.arrays import Floats
from lsopt.files.plans.matching import listed
from lsopt.plant.steps import shown_products
from lsopt.plant.suppliers import is_supplier
from lsopt.report.figures import amount, cost_name
from lsopt.report.markup import counted
from lsopt.summaries.compare.lots import lot_changes
from lsopt.summaries.compare.pair import Pair
from lsopt.summaries.compare.saved import SavedRun
from lsopt.summaries.settings import settings_of


class Headline(NamedTuple):
    title: str
    figure: str
    remark: str


@dataclass(frozen=True)
class Topic:
    title: str
    lead: str
    headings: list[str]
    rows: list[list[str]]  # the most important first
    text_columns: int = 1  # the others hold numbers
    total: int | None = None  # the row that sums the others
    is_detail: bool = False  # too wide for a terminal


@dataclass
class Findings:
    runs: list[str]
    notes: list[str]
    headlines: list[Headline] = field(default_factory=list)
    topics: list[Topic] = field(default_factory=list)


def compare(a: SavedRun, b: SavedRun) -> Findings:
    findings = Findings([_describe(a, "A"), _describe(b, "B")], [*a.notes, *b.notes])
    findings.notes += _changed_settings(a, b)
    pair = Pair(a.planned, b.planned) if a.planned and b.planned else None
    if a.record.objective is not None and b.record.objective is not None:
        _add_costs(findings, a, b, has_moved=bool(pair and pair.has_moved))
    if pair:
        findings.notes += _changed_members(pair)
        if pair.labels:
            _add_service(findings, pair)
            _add_load(findings, pair)
            _add_lots(findings, pair)
    return findings


def _describe(run: SavedRun, letter: str) -> str:
    record = run.record
    parts = [record.instance or "unknown data", record.status.replace("_", " ")]
    if record.status == "feasible" and record.gap is not None:
        parts[-1] += f", proven gap {record.gap:.2%}"
    if run.planned:
        parts.insert(1, _span(run.planned.instance.periods))
    if record.settings.get("freeze"):
        parts[-1] += f" with freeze={record.settings['freeze']}"
    return f"{letter} is {record.folder} ({', '.join(parts)})"


def _changed_settings(a: SavedRun, b: SavedRun) -> list[str]:
    old, new = settings_of([a.record, b.record])
    changes = [
        f"{key} {old.get(key, 'none')} and {new.get(key, 'none')}"
        for key in old | new
        if key not in ("instance", "start") and old.get(key) != new.get(key)
    ]
    return [f"The settings of A and B differ: {'; '.join(changes)}."] if changes else []


def _changed_members(pair: Pair) -> Iterator[str]:
    for kind in ("periods", "products", "machines"):
        for side, letter in enumerate("AB"):
            if names := getattr(pair, kind).only_in(side):
                yield f"{kind.title()} only in {letter}: {listed(names)}."
    if not pair.labels:
        yield "The runs share no period, so only costs are compared."
    elif pair.has_moved:
        yield f"Service, load and lots are compared in the shared {_span(pair.labels)}."


def _add_costs(findings: Findings, a: SavedRun, b: SavedRun, has_moved: bool) -> None:
    old, new = a.record.costs or {}, b.record.costs or {}
    totals = a.record.objective or 0.0, b.record.objective or 0.0
    parts = {cost_name(part): (old.get(part, 0), new.get(part, 0)) for part in old | new}
    rows = [[name, *_figures(*costs)] for name, costs in parts.items() if any(costs)]
    share = f" ({(totals[1] - totals[0]) / abs(totals[0]):+.1%})" if totals[0] else ""
    lead = "Each run's cost over its whole horizon."
    if has_moved:
        lead += " The horizons differ, so the change is no saving or loss."
        share = ", over different horizons"
    elif _is_within_gap(a, b):
        lead += " The change lies within the runs' proven gaps, so it may be the search's alone."
    rows.append(["Total", *_figures(*totals)])
    findings.headlines.append(_headline("Total cost", *totals, share))
    findings.topics.append(
        Topic("Costs", lead, ["Part", "A", "B", "Change"], rows, total=len(rows) - 1)
    )


def _is_within_gap(a: SavedRun, b: SavedRun) -> bool:
    cheaper, dearer = sorted((a.record, b.record), key=lambda record: record.objective or 0)
    if _change(cheaper.objective or 0, dearer.objective or 0) == "0":
        return False
    return dearer.bound is None or dearer.bound <= (cheaper.objective or 0)


def _add_service(findings: Findings, pair: Pair) -> None:
    demand = pair.align(pair.products, lambda run: run.instance.demand)
    backlog = pair.align(pair.products, lambda run: run.flows.backlog)
    lost = pair.align(pair.products, lambda run: run.flows.lost)
    figures = {
        "Late": np.minimum(demand - lost, backlog).sum(axis=2),
        "Owed": backlog[:, :, -1],
        "Lost": lost.sum(axis=2),
        "Demand": demand.sum(axis=2),
    }
    lead = "Late: units that miss their own period."
    if figures["Owed"].any():
        lead += f" Owed: units still undelivered at the end of period {pair.labels[-1]}."
    never = [float(run.undelivered.sum()) for run in pair.sides]
    if any(never):
        lead += " Never delivered, over each whole horizon: {} in A and {} in B.".format(
            *map(amount, never)
        )
    findings.headlines.append(_headline("Units late", *figures["Late"].sum(axis=1)))
    shown = shown_products(pair.products.names)
    own = [p for p, product in enumerate(shown) if product.is_finished]
    names = [shown[p].product for p in own]
    figures = {name: both[:, own] for name, both in figures.items()}
    findings.topics.append(_by_member("Service", lead, "Product", names, figures))


def _add_load(findings: Findings, pair: Pair) -> None:
    own = [m for m, name in enumerate(pair.machines.names) if not is_supplier(name)]
    load = pair.align(pair.machines, lambda run: run.flows.load)[:, own]
    figures = {
        "Load": load.sum(axis=2),
        "Capacity": pair.align(pair.machines, lambda run: run.instance.capacity).sum(axis=2)[
            :, own
        ],
        "Overtime": pair.align(pair.machines, lambda run: run.flows.overtime).sum(axis=2)[:, own],
    }
    names = [pair.machines.names[m] for m in own]
    findings.headlines.append(_headline("Machine time", *figures["Load"].sum(axis=1)))
    findings.topics.append(_by_member("Load", "Time, with setups.", "Machine", names, figures))
    rows = [[name, *map(_change, *load[:, m])] for m, name in enumerate(names)]
    if changed := [row for row in rows if set(row[1:]) != {"0"}]:
        lead, headings = "B's time less A's.", ["Machine", *pair.labels]
        findings.topics.append(Topic("Load by period", lead, headings, changed, is_detail=True))


def _by_member(
    title: str, lead: str, kind: str, names: list[str], figures: dict[str, Floats]
) -> Topic:
    """Each figure is by run and member. The total comes first, then the largest changes."""
    shown = {name: both for n, (name, both) in enumerate(figures.items()) if both.any() or not n}
    values = np.concatenate(list(shown.values()))
    changes = np.abs(values[1::2] - values[::2]).round(6)
    changed = [member for member in np.lexsort(-changes[::-1]) if changes[:, member].any()]
    rows = [["All", *map(amount, values.sum(axis=1))]]
    rows += [[names[member], *map(amount, values[:, member])] for member in changed]
    lead += f" The figures differ for {len(changed):,} of {counted(len(names), kind.lower())}."
    headings = [kind, *(f"{name} {run}" for name in shown for run in "AB")]
    return Topic(title, lead, headings, rows, total=0)


def _add_lots(findings: Findings, pair: Pair) -> None:
    changes, products = lot_changes(pair), _products(pair)
    periods, machines = pair.periods.names, pair.machines.names
    rows = []
    for place, kind, before, after, origin in changes:
        if origin:
            was = [machines[origin.machine]] * (origin.machine != place.machine)
            was += [f"period {periods[origin.period]}"] * (origin.period != place.period)
            kind += f" from {', '.join(was)}"
        if kind != "same":
            names = [products[place.product], periods[place.period], machines[place.machine]]
            rows.append([*names, kind, amount(before), amount(after)])
    counts = Counter(change.kind for change in changes)
    same = f"{counted(counts.pop('same', 0), 'lot')} unchanged"
    lead = ", ".join([same, *(f"{count:,} {kind}" for kind, count in counts.most_common())]) + "."
    headings = ["Product", "Period", "Machine", "Change", "A", "B"]
    findings.headlines.append(Headline("Lots changed", f"{len(rows):,}", same))
    findings.topics.append(Topic("Lots", lead, headings, rows, text_columns=4))


def _products(pair: Pair) -> list[str]:
    shown = shown_products(pair.products.names)
    return [f"{name}, step {step}" if step else name for name, step, _ in shown]


def _headline(title: str, old: float, new: float, share: str = "") -> Headline:
    before, after, change = _figures(old, new)
    if change == "0":
        return Headline(title, "No change", f"{after} in both")
    return Headline(title, change, f"from {before} to {after}{share}")


def _figures(old: float, new: float) -> list[str]:
    return [amount(round(old, 6) + 0.0), amount(round(new, 6) + 0.0), _change(old, new)]


def _change(old: float, new: float) -> str:
    change = new - old
    if abs(change) <= 1e-6 + 1e-9 * abs(old):
        return "0"
    return ("+" if change > 0 else "-") + amount(abs(change))


def _span(labels: tuple[str, ...] | list[str]) -> str:
    return f"period {labels[0]}" if len(labels) == 1 else f"periods {labels[0]} to {labels[-1]}"
