"""The choices that a table may leave to its reader."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from lsopt.errors import InputError
from lsopt.files.text import quoted

PERIOD_LENGTHS = ("day", "week", "month")

Columns = str | Iterable[str] | None
Picks = Columns | Mapping[str, object]


class Reading(NamedTuple):
    period_length: str = ""  # dates are added up into periods of this length
    pick: tuple[tuple[str, str], ...] = ()  # headings, each with a value whose rows are read
    add_up: tuple[str, ...] = ()  # headings; rows that differ only there are added up


def reading(
    period_length: str | None = None, pick: Picks = None, add_up: Columns = None
) -> Reading:
    """The user's keys, checked."""
    length = str(period_length or "").lower().removesuffix("s")
    if length not in ("", *PERIOD_LENGTHS):
        raise InputError(f"period_length must be day, week or month, not {period_length!r}")
    if isinstance(pick, Mapping):
        pairs = [(str(column), value) for column, given in pick.items() for value in _texts(given)]
    else:
        pairs = [_pair(text) for text in _texts(pick)]
    return Reading(length, tuple(pairs), tuple(_texts(add_up)))


def _texts(given: object) -> list[str]:
    if given is None:
        return []
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [str(item) for item in given]
    return [str(given)]


def _pair(text: str) -> tuple[str, str]:
    column, colon, value = text.partition(":")
    if not colon or not column.strip():
        raise InputError(f"pick needs a column and a value, as in Site:North, not {quoted(text)}")
    return column, value
