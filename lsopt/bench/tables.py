"""What the benchmark's tables share."""

from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import Any

from lsopt.bench.measurement import Measurement
from lsopt.bench.peers import PEERS
from lsopt.summaries.table import Column, Table


def make_table(
    decimals: Mapping[str, int | None], rows: Sequence[Sequence[Any]], notes: Sequence[str] = ()
) -> Table:
    """`decimals` is by column title, and None for a column of text."""
    columns = [
        Column(title, title, [row[position] for row in rows], places)
        for position, (title, places) in enumerate(decimals.items())
    ]
    return Table(columns, list(notes))


def title_of(contender: str) -> str:
    return PEERS[contender].title if contender in PEERS else contender


def mean(values: Iterable[float | None]) -> float | None:
    """None if any seed lacks the figure, since a mean of the lucky ones would flatter."""
    listed = list(values)
    known = [value for value in listed if value is not None]
    return fmean(known) if known and len(known) == len(listed) else None


def percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def above(cost: float | None, reference: float | None) -> float | None:
    """In percent."""
    if cost is None or reference is None:
        return None
    return 100 * (cost - reference) / max(abs(reference), 1e-9)


def peak_memory(runs: Sequence[Measurement]) -> float | None:
    return max((run.peak_memory_mb for run in runs if run.peak_memory_mb), default=None)


def remarks(runs: Sequence[Measurement]) -> str:
    def remark(run: Measurement) -> str:
        planless = "infeasible" if run.infeasible else "no plan"
        return run.note or (planless if run.cost is None else "")

    said = [remark(run) for run in runs]
    return "; ".join(
        text if said.count(text) == len(runs) else f"{text} ({said.count(text)} of {len(runs)})"
        for text in dict.fromkeys(said)
        if text
    )


def provenance(records: Iterable[tuple[Mapping[str, Any], Mapping[str, Any]]]) -> list[str]:
    """Lines for the (versions, hardware) of the results. A mixed folder shows as such."""
    versions: set[str] = set()
    machines: set[str] = set()
    for packages, hardware in records:
        versions |= {f"{key} {value}".removeprefix("solver ") for key, value in packages.items()}
        machines.add("; ".join(f"{key} {value}" for key, value in hardware.items() if value))
    lines = [f"Hardware: {machine}." for machine in sorted(machines) if machine]
    return [*lines, f"Versions: {', '.join(sorted(versions))}."] if versions else lines
