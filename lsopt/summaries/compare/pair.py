"""Two plans on the same axes: the periods that they share, and the names of either."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lsopt.arrays import Floats, Ints
from lsopt.files.plans.table_names import Names, Periods
from lsopt.report.view import View


@dataclass(frozen=True)
class Axis:
    """The members of both runs. `places` gives, for each run, where its own members stand."""

    names: list[str]
    places: tuple[Ints, Ints]

    @classmethod
    def joining(cls, first: tuple[str, ...], second: Names) -> "Axis":
        names, places = list(second.names), []
        taken = set(first)
        for name in first:
            found = second.candidates(name)
            if len(found) != 1 or (names[found[0]] != name and names[found[0]] in taken):
                found = [len(names)]
                names.append(name)
            taken.add(names[found[0]])
            places.append(found[0])
        return cls(names, (np.array(places, dtype=np.int64), np.arange(len(second.names))))

    def only_in(self, side: int) -> list[str]:
        own, other = self.places[side], self.places[1 - side]
        return [self.names[place] for place in own[~np.isin(own, other)]]


class Pair:
    def __init__(self, a: View, b: View) -> None:
        self.sides = a, b
        self.products = Axis.joining(a.instance.products, Names("product", b.instance.products))
        self.machines = Axis.joining(a.instance.machines, Names("machine", b.instance.machines))
        self.periods = Axis.joining(a.instance.periods, Periods(b.instance.periods))
        self.shared, *self._columns = np.intersect1d(*self.periods.places, return_indices=True)
        self.labels = [self.periods.names[place] for place in self.shared]

    @property
    def has_moved(self) -> bool:
        return len(self.shared) < len(self.periods.names)

    def align(self, axis: Axis, figure: Callable[[View], Floats]) -> Floats:
        """A figure by run, member and shared period. It is 0 for a member that a run lacks."""
        both = np.zeros((2, len(axis.names), len(self.shared)))
        for side, planned in enumerate(self.sides):
            both[side, axis.places[side]] = figure(planned)[:, self._columns[side]]
        return both
