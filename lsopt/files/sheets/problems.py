"""All that is wrong with a workbook, to be mended in one go, and notes on how it was read."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

from lsopt.errors import InputError

TO_IGNORE = "start its name with # to have it ignored"
_MOST_SHOWN = 40
_MOST_OF_A_KIND = 8


class Problems:
    def __init__(self, source: str) -> None:
        self.source = source
        self._lines: dict[str, str] = {}  # each line, and its kind
        self._notes: dict[str, bool] = {}  # each note, and whether it is minor

    def note(self, place: str, reading: str, is_minor: bool = False) -> None:
        """Tell the user what was left out, or how something was understood."""
        self._notes[f"{place}: {reading}." if place else f"{reading}."] = is_minor

    @property
    def notes(self) -> list[str]:
        """The minor ones come last, as the report folds all but the first few."""
        return sorted(self._notes, key=self._notes.__getitem__)

    def add(self, place: str, cause: str, kind: str = "") -> None:
        """Note a problem. A flood of one `kind` is cut short, so that it hides no other."""
        line = f"{place}: {cause}" if place else cause
        self._lines[line] = kind or line

    def raise_if_any(self) -> None:
        count = len(self._lines)
        if count == 1:
            raise InputError(f"{self.source}: {next(iter(self._lines))}")
        if count:
            shown = self._selection()
            if count > len(shown):
                shown.append(f"and {count - len(shown):,} more")
            raise InputError("\n  ".join([f"{self.source}: {count:,} problems", *shown]))

    def _selection(self) -> list[str]:
        if len(self._lines) <= _MOST_SHOWN:
            return list(self._lines)
        seen: Counter[str] = Counter()
        shown = []
        for line, kind in self._lines.items():
            seen[kind] += 1
            if seen[kind] <= _MOST_OF_A_KIND:
                shown.append(line)
        return shown[:_MOST_SHOWN]


def quoted(text: str) -> str:
    """A user's text for a message: short, on one line, and without control characters."""
    return repr(text if len(text) <= 50 else text[:47] + "...")


def listing(items: Iterable[str], last: str = "and", most: int = 6) -> str:
    """Such as "a, b and c"."""
    shown = list(items)
    if len(shown) > most:
        shown[most:] = [f"{len(shown) - most:,} more"]
    return f" {last} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def key_text(key: str, values: list[str]) -> str:
    """A key as it is typed on the command line. What a shell could run is shown as a gap."""
    safe = [re.sub(r"[^\w :./()-]+", "...", value[:60]) for value in values[:8]]
    text = f"{key}={safe[0]}" if len(safe) == 1 else f"{key}=[{','.join(safe)}]"
    return f'"{text}"' if re.search(r"[ (\[)]", text) else text
