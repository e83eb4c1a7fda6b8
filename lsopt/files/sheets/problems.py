"""Everything that is wrong with a workbook, gathered so that the user can mend it in one go."""

from __future__ import annotations

from collections import Counter

from lsopt.errors import InputError

TO_IGNORE = "start its name with # to have it ignored"
_MOST_SHOWN = 40
_MOST_OF_A_KIND = 8


class Problems:
    def __init__(self, source: str) -> None:
        self.source = source
        self._lines: dict[str, str] = {}  # each line, and its kind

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
