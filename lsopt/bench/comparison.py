"""lsopt against the peers at equal time: a row for each solver, and the standings."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from lsopt.bench.measurement import LSOPT, Measurement
from lsopt.bench.tables import above, make_table, mean, peak_memory, percent, remarks, title_of
from lsopt.files.bundled import best_known
from lsopt.summaries.table import Table

Entries = dict[str, list[Measurement]]  # one instance's runs at one time limit, by contender


def by_instance(measurements: Iterable[Measurement]) -> list[Entries]:
    instances: dict[tuple[str, str, float], Entries] = {}
    for run in measurements:
        entries = instances.setdefault((run.job.instance, run.job.checksum, run.job.tlim), {})
        entries.setdefault(run.job.contender, []).append(run)
    return list(instances.values())


def comparison_tables(measurements: list[Measurement]) -> list[Table]:
    instances = by_instance(measurements)
    limits = Counter(_first(entries).job.instance for entries in instances)

    def name(entries: Entries) -> str:
        job = _first(entries).job
        return job.instance if limits[job.instance] == 1 else f"{job.instance} ({job.tlim:g} s)"

    details = make_table(
        {
            **{"instance": None, "solver": None, "cost": 2, "above best %": 3, "proven gap %": 3},
            **{"first plan s": 1, "s to 1%": 1, "s to 0.1%": 1, "time s": 1, "MB": 0, "note": None},
        },
        [
            [name(entries), *_detail(runs, _best(entries))]
            for entries in instances
            for runs in entries.values()
        ],
    )
    return [details, _standings([(name(entries), entries) for entries in instances])]


def _first(entries: Entries) -> Measurement:
    return next(iter(entries.values()))[0]


def _best(entries: Entries) -> float | None:
    runs = [run for runs in entries.values() for run in runs]
    costs = [best_known(runs[0].job.checksum), *(run.cost for run in runs)]
    return min((cost for cost in costs if cost is not None), default=None)


def _detail(runs: list[Measurement], best: float | None) -> list[str | float | None]:
    def seconds_to(share: float) -> float | None:
        if best is None:
            return None
        return mean(run.seconds_to(best + share * abs(best) + 1e-9) for run in runs)

    cost = mean(run.cost for run in runs)
    return [
        title_of(runs[0].job.contender),
        cost,
        above(cost, best),
        percent(mean(run.gap for run in runs)),
        mean(run.first_plan_seconds for run in runs),
        seconds_to(0.01),
        seconds_to(0.001),
        mean(run.seconds for run in runs),
        peak_memory(runs),
        remarks(runs),
    ]


def _standings(instances: list[tuple[str, Entries]]) -> Table:
    rows: list[list[Any]] = [[name, *_standing(entries)] for name, entries in instances]
    compared = [row for row in rows if row[5] is not None]
    means = [mean(row[column] for row in compared) for column in (5, 6, 7)]
    left_out = [row[0] for row in rows if row[5] is None]
    titles = {"instance": None, "best known": 2, "lsopt": 2, "best peer": 2, "found by": None}
    titles |= {"lsopt above peer %": 3, "lsopt's gap %": 2, "least peer gap %": 2}
    notes = [f"Not in the mean, for want of a plan on one side: {', '.join(left_out)}."]
    rows.append([f"mean of {len(compared)}", None, None, None, "", *means])
    return make_table(titles, rows, notes if left_out else [])


def _standing(entries: Entries) -> list[Any]:
    ours = entries.get(LSOPT, [])
    peers = [runs[0] for peer, runs in entries.items() if peer != LSOPT]
    costs = {title_of(run.job.contender): run.cost for run in peers if run.cost is not None}
    cost, theirs = mean(run.cost for run in ours), min(costs.values(), default=None)
    leaders = [peer for peer, found in costs.items() if (above(found, theirs) or 0) < 1e-5]
    least_gap = min((run.gap for run in peers if run.gap is not None), default=None)
    return [
        *(_best(entries), cost, theirs, ", ".join(leaders), above(cost, theirs)),
        *(percent(mean(run.gap for run in ours)), percent(least_gap)),
    ]
