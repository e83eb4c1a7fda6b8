"""Periods as stretches of days, so that a row with any date can be put into one."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lsopt.files.sheets.wording.period_labels import Period, month_label

BEFORE, AFTER = -2, -3  # in place of a period's position, where -1 means unknown
_DAY = timedelta(1)


class Calendar(NamedTuple):
    """A period runs up to the start of the next, so a day off belongs to the period before it."""

    starts: list[date]
    end: date  # the first day after the last period

    def position(self, day: date) -> int:
        if day >= self.end:
            return AFTER
        return BEFORE if day < self.starts[0] else bisect_right(self.starts, day) - 1

    def count_outside(self, days: Sequence[date]) -> int:
        return sum(not self.starts[0] <= day < self.end for day in days)


def calendar_of(periods: list[Period], days: list[date], are_ends: bool) -> Calendar | None:
    """Labels without a year get the one that fits `days`. `are_ends`: as under "week ending"."""
    if any(period.kind != periods[0].kind for period in periods) or periods[0].kind == "number":
        return None
    if periods[0].year:
        return _calendar(periods, are_ends)
    years = sorted({day.year - back for day in days for back in (0, 1)}, reverse=True)
    found = filter(None, (_calendar(_from_year(periods, year), are_ends) for year in years))
    middle = sorted(days)[len(days) // 2]
    return min(
        found, key=lambda c: (c.count_outside(days), abs(c.starts[0] - middle)), default=None
    )


def _from_year(periods: list[Period], year: int) -> list[Period]:
    dated = [periods[0]._replace(year=year)]
    for before, period in pairwise(periods):
        dated.append(period._replace(year=dated[-1].year + (period.number <= before.number)))
    return dated


def _calendar(periods: list[Period], are_ends: bool) -> Calendar | None:
    try:
        starts, kind = [_first_day(period) for period in periods], periods[0].kind
        if starts != sorted(set(starts)) or (kind == "day" and len(starts) == 1):
            return None
        if kind != "day":
            return Calendar(starts, _following(starts[-1], kind))
        gaps = [after - before for before, after in pairwise(starts)]
        is_monthly = all(28 <= gap.days <= 31 for gap in gaps) and set(gaps) != {timedelta(28)}
        if is_monthly and all((day + _DAY).day == 1 for day in starts):
            return Calendar([day.replace(day=1) for day in starts], starts[-1] + _DAY)
        if are_ends:
            return Calendar(
                [d + _DAY for d in [starts[0] - gaps[0], *starts[:-1]]], starts[-1] + _DAY
            )
        if all(day.day == 1 for day in starts[-2:]) and gaps[-1].days <= 31:
            return Calendar(starts, _following(starts[-1], "month"))
        return Calendar(starts, starts[-1] + min(gaps[-2:]))
    except (ValueError, OverflowError):  # such as week 53 of a year that has none
        return None


def _first_day(period: Period) -> date:
    if period.kind == "day":
        return period.as_date()
    if period.kind == "week":
        return date.fromisocalendar(period.year, period.number, 1)
    return date(period.year, period.number if period.kind == "month" else 3 * period.number - 2, 1)


def _following(start: date, length: str) -> date:
    if length in ("day", "week"):
        return start + timedelta(1 if length == "day" else 7)
    return (start + timedelta(31 if length == "month" else 92)).replace(day=1)


def regular_calendar(first: date, last: date, length: str, weekday: int = 0) -> Calendar:
    """The days, weeks or months that cover two dates. Weeks start on `weekday`; 0 is Monday."""
    back = {"day": 0, "week": (first.weekday() - weekday) % 7, "month": first.day - 1}[length]
    starts = [first - timedelta(back)]
    while (end := _following(starts[-1], length)) <= last:
        starts.append(end)
    return Calendar(starts, end)


def label_of(start: date, length: str) -> str:
    return month_label(start) if length == "month" else start.isoformat()


def unevenness(days: list[date]) -> str:
    """Nothing if ascending dates can pass for equal periods, and else how far apart they are."""
    gaps = [(after - before).days % 366 for before, after in pairwise(days)]
    if not gaps:
        return ""
    least, most = min(gaps), max(gaps)
    if len(gaps) == 1:
        is_even = least in (1, 7, 14, 365, 0) or 28 <= least <= 31 or 89 <= least <= 92
    else:
        is_even = most <= 1.4 * least
    if least <= 3 and most <= 5 and days[0] < days[-1]:  # working days, with a holiday or two
        is_even |= len(days) >= 0.85 * int(np.busday_count(days[0], days[-1] + _DAY))
    return "" if is_even else f"{least} to {most}".removeprefix(f"{most} to ") + " days apart"
