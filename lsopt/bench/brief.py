"""A row for each instance and time limit, with the peers and any reference cost beside lsopt."""

from statistics import fmean

from lsopt.bench.comparison import Entries, by_instance
from lsopt.bench.measurement import LSOPT, Measurement
from lsopt.bench.references import CREDITS, REFERENCES, Reference
from lsopt.bench.tables import above, make_table, mean, peak_memory, percent, remarks, title_of
from lsopt.files.bundled import best_known
from lsopt.summaries.table import Table

_BUNDLED = "best known"


def brief_table(measurements: list[Measurement]) -> Table:
    instances = by_instance(measurements)
    peers = list(dict.fromkeys(c for entries in instances for c in entries if c != LSOPT))
    titles = {
        "instance": None,
        "s": None,
        "lsopt": 2,
        "proven gap %": 2,
        "first plan s": 1,
        "MB": 0,
    }
    for peer in map(title_of, peers):
        titles |= {peer: 2, f"{peer} gap %": 2}
    titles |= {"reference": 2, "from": None, "above it %": 3, "note": None}
    rows = [_row(entries, peers) for entries in instances]
    table = make_table(titles, rows)
    figures = {column.title: column.values for column in table.columns}
    notes = [f'From "{key}": {text}' for key, text in CREDITS.items() if key in figures["from"]]
    margins = [margin for margin in figures["above it %"] if isinstance(margin, float)]
    if len(margins) == len(rows) > 1 and len({*figures["from"]}) == len({*figures["s"]}) == 1:
        notes.insert(
            0,
            f"Above the reference: {fmean(margins):.3f}% on average, {max(margins):.3f}% at most.",
        )
    optional = ("reference", "from", "above it %", "note")
    columns = [c for c in table.columns if c.title not in optional or set(c.values) - {None, ""}]
    return Table(columns, notes)


def _row(entries: Entries, peers: list[str]) -> list[str | float | None]:
    def cost_and_gap(contender: str) -> list[float | None]:
        runs = entries.get(contender, [])
        return [mean(run.cost for run in runs), percent(mean(run.gap for run in runs))]

    job, ours = next(iter(entries.values()))[0].job, entries.get(LSOPT, [])
    bundled = best_known(job.checksum)
    known = REFERENCES.get(job.instance) or (bundled and Reference(bundled, _BUNDLED))
    reference, source = known or (None, "")
    said = {title_of(contender): remarks(runs) for contender, runs in entries.items()}
    return [
        *(job.instance, f"{job.tlim:g}", *cost_and_gap(LSOPT)),
        *(mean(run.first_plan_seconds for run in ours), peak_memory(ours)),
        *(figure for peer in peers for figure in cost_and_gap(peer)),
        *(reference, source, above(cost_and_gap(LSOPT)[0], reference)),
        "; ".join(f"{title}: {remark}" for title, remark in said.items() if remark),
    ]
