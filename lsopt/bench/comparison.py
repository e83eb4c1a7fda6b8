"""lsopt against the peers at equal time: the jobs, and the tables of their results."""

from collections.abc import Iterable, Sequence
from statistics import fmean

from lsopt.bench.measurement import LSOPT, Job, Measurement
from lsopt.bench.tables import make_table, mean, percent, remarks, title_of
from lsopt.files.bundled import best_known
from lsopt.files.instances import read
from lsopt.summaries.table import Table

Entries = dict[str, list[Measurement]]  # one instance's runs, by contender


def comparison_jobs(
    sources: Iterable[str],
    peers: Sequence[str],
    seeds: Sequence[int],
    tlim: float,
) -> list[tuple[Job, str]]:
    """Every instance is read here, so that a bad one is refused before any time is spent."""
    contenders = [*((LSOPT, seed) for seed in seeds), *((peer, None) for peer in peers)]
    jobs = {}
    for source in sources:
        instance = read(source)
        checksum = instance.checksum()
        for contender, seed in contenders:
            jobs[Job(instance.name, checksum, contender, seed, tlim)] = source
    return list(jobs.items())


def by_instance(measurements: Iterable[Measurement]) -> list[Entries]:
    instances: dict[tuple[str, str], Entries] = {}
    for run in measurements:
        entries = instances.setdefault((run.job.instance, run.job.checksum), {})
        entries.setdefault(run.job.contender, []).append(run)
    return list(instances.values())


def comparison_tables(measurements: list[Measurement]) -> list[Table]:
    instances = by_instance(measurements)
    details = make_table(
        {
            **{"instance": None, "solver": None, "cost": 2, "above best %": 3, "proven gap %": 3},
            **{"s to 1%": 1, "s to 0.1%": 1, "time s": 1, "MB": 0, "note": None},
        },
        [_detail(runs, _best(entries)) for entries in instances for runs in entries.values()],
    )
    return [details, _standings(instances)]


def _best(entries: Entries) -> float | None:
    runs = [run for runs in entries.values() for run in runs]
    costs = [best_known(runs[0].job.checksum), *(run.cost for run in runs)]
    return min((cost for cost in costs if cost is not None), default=None)


def _above(cost: float | None, reference: float | None) -> float | None:
    if cost is None or reference is None:
        return None
    return 100 * (cost - reference) / max(abs(reference), 1e-9)


def _detail(runs: list[Measurement], best: float | None) -> list[str | float | None]:
    def seconds_to(share: float) -> float | None:
        if best is None:
            return None
        return mean(run.seconds_to(best + share * abs(best) + 1e-9) for run in runs)

    cost = mean(run.cost for run in runs)
    return [
        runs[0].job.instance,
        title_of(runs[0].job.contender),
        cost,
        _above(cost, best),
        percent(mean(run.gap for run in runs)),
        seconds_to(0.01),
        seconds_to(0.001),
        mean(run.seconds for run in runs),
        max((run.peak_memory_mb for run in runs if run.peak_memory_mb), default=None),
        remarks(runs),
    ]


def _standings(instances: list[Entries]) -> Table:
    rows: list[list[str | float | None]] = []
    margins, left_out = [], []
    for entries in instances:
        name, ours = entries[LSOPT][0].job.instance, mean(run.cost for run in entries[LSOPT])
        peers = {
            title_of(peer): runs[0].cost
            for peer, runs in entries.items()
            if peer != LSOPT and runs[0].cost is not None
        }
        theirs = min(peers.values(), default=None)
        leaders = [peer for peer, cost in peers.items() if (_above(cost, theirs) or 0) < 1e-5]
        margin = _above(ours, theirs)
        rows.append([name, _best(entries), ours, theirs, ", ".join(leaders), margin])
        if margin is None:
            left_out.append(name)
        else:
            margins.append(margin)
    rows.append(
        [f"mean of {len(margins)}", None, None, None, "", fmean(margins) if margins else None]
    )
    titles = {"instance": None, "best known": 2, "lsopt": 2, "best peer": 2, "found by": None}
    notes = [f"Not in the mean, for want of a plan on one side: {', '.join(left_out)}."]
    return make_table(titles | {"lsopt above peer %": 3}, rows, notes if left_out else [])
