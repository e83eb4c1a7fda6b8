"""Which lots are new, dropped, moved or resized, in the periods that two plans share."""

from collections import defaultdict
from math import isclose
from typing import NamedTuple

from lsopt.summaries.compare.pair import Pair


class Place(NamedTuple):
    """Positions on the pair's axes."""

    period: int
    machine: int
    product: int


class LotChange(NamedTuple):
    place: Place
    kind: str  # same, new, dropped, larger, smaller or moved
    before: float
    after: float
    origin: Place | None = None  # of a moved lot


def lot_changes(pair: Pair) -> list[LotChange]:
    """By period. A dropped and a new lot of one product and size are one lot that has moved."""
    before, after = _lots(pair, 0), _lots(pair, 1)
    dropped = defaultdict(list)
    for place in sorted(before.keys() - after.keys()):
        dropped[place.product].append(place)
    changes = []
    for place, new in sorted(after.items()):
        if old := before.get(place):
            kind = "same" if _equal(old, new) else "larger" if new > old else "smaller"
            changes.append(LotChange(place, kind, old, new))
        elif alike := [gone for gone in dropped[place.product] if _equal(before[gone], new)]:
            origin = min(alike, key=lambda gone: abs(gone.period - place.period))
            dropped[place.product].remove(origin)
            changes.append(LotChange(place, "moved", before[origin], new, origin))
        else:
            changes.append(LotChange(place, "new", 0, new))
    changes += [LotChange(p, "dropped", before[p], 0) for gone in dropped.values() for p in gone]
    return sorted(changes)


def _lots(pair: Pair, side: int) -> dict[Place, float]:
    plan, shared = pair.sides[side].plan, set(pair.shared.tolist())
    columns = (
        pair.periods.places[side][plan.period].tolist(),
        pair.machines.places[side][plan.machine].tolist(),
        pair.products.places[side][plan.product].tolist(),
    )
    lots = zip(map(Place, *columns), plan.quantity.tolist(), strict=True)
    return {place: made for place, made in lots if place.period in shared and not _equal(made, 0)}


def _equal(a: float, b: float) -> bool:
    return isclose(a, b, rel_tol=1e-7, abs_tol=1e-6)
