"""What a period's label means: a number, a week, a month, a quarter or a day."""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
MONTH_NAMES = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}
_PREFIXES = {
    "number": "p t per period periode periodo d day",
    "week": "w wk week cw kw woche s sem semaine semana settimana",
    "month": "m month monat mois mes",
    "quarter": "q qtr quarter",
}
_KIND_OF_PREFIX = {word: kind for kind, words in _PREFIXES.items() for word in words.split()}
CYCLES = {"week": 52, "month": 12, "quarter": 4, "day": 366}
_LAST = {"number": 10**9, "week": 53, "month": 12, "quarter": 4}
_DECORATION = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)(?:[a-z]*day)?\b|w/[ce]|w[ce]\b"
    r"|week (?:of|starting|commencing|beginning|ending))"
    r"|[t ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m|z|[+-]\d\d:?\d\d)?$"
    r"|(?<=\d)(?:st|nd|rd|th)\b"
)
_SERIALS = range(36526, 73051)  # a spreadsheet's day numbers for the years 2000 to 2099
_LEAP_YEAR = 2000


class Period(NamedTuple):
    kind: str  # number, week, month, quarter or day
    year: int  # 0 if the label has none
    number: int  # of a day: its place in a leap year, so that it compares without a year

    def as_date(self) -> date:
        day = date(_LEAP_YEAR, 1, 1) + timedelta(self.number - 1)
        return day.replace(year=self.year or _LEAP_YEAR)

    def vaguer(self) -> list[Period]:
        """The ways in which another table could name this period with less detail."""
        forms = [self]
        if self.kind == "day" and self.year:
            day = self.as_date()
            forms += [Period("week", *day.isocalendar()[:2]), Period("month", day.year, day.month)]
        elif self.kind not in ("day", "number"):
            forms.append(Period("number", self.year, self.number))
        return [*forms[1:], *(form._replace(year=0) for form in forms if form.year)]


def interpretations(texts: list[str]) -> list[list[Period | None]]:
    """The different readings that one convention, such as day first, gives to all the labels."""
    options = [meanings(text) for text in texts]
    conventions = sorted({name for option in options for name in option} - {""}) or [""]
    found = []
    for convention in conventions:
        periods = [option.get(convention, option.get("")) for option in options]
        fits = all(period or not option for period, option in zip(periods, options, strict=True))
        if fits and periods not in found:
            found.append(periods)
    if "month and year" in conventions and len(found) == 2:
        as_days, as_months = found
        years = [period.year for period in as_months if period]
        return [as_months if max(years) - min(years) <= len(set(as_months)) // 12 + 1 else as_days]
    return found


def month_label(day: date) -> str:
    return f"{_MONTHS[day.month - 1][:3].title()} {day.year}"


@lru_cache(maxsize=1 << 14)
def meanings(label: str) -> dict[str, Period]:
    """The period that a label names, under the key "", or its rival meanings by convention."""
    if len(label) > 60:
        return {}
    letters = unicodedata.normalize("NFKD", label.casefold())
    text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    text = _DECORATION.sub("", " ".join(text.split())).strip()
    if whole := re.fullmatch(r"([0-9]{1,9})(?:[.,]0+)?", text):
        return {"": _plain_number(int(whole[1]))}
    tokens = re.findall(r"[0-9]+|[^\W0-9_]+", text)
    numbers = [token for token in tokens if token.isascii() and token.isdigit()]
    words = [token for token in tokens if token not in numbers]
    if not words:
        found = _numeric(numbers, text)
    elif len(words) > 1:
        found = {}
    elif month := _month(words[0]):
        found = _with_month_name(month, numbers, tokens[0] == words[0])
    else:
        found = {"": _with_prefix(words[0], tokens)}
    return {convention: period for convention, period in found.items() if period}


def _plain_number(number: int) -> Period:
    if number in _SERIALS:
        day = date(1899, 12, 30) + timedelta(number)
        number = day.year * 10_000 + day.month * 100 + day.day
    compact = 2000 <= number // 10_000 < 2100
    day_named = _day(number // 10_000, number // 100 % 100, number % 100) if compact else None
    return day_named or Period("number", 0, number)


def _month(word: str) -> int | None:
    found = {number for name, number in MONTH_NAMES.items() if name.startswith(word)}
    return found.pop() if len(word) >= 3 and len(found) == 1 else None


def _year(digits: str) -> int:
    """A year of two or four digits, or -1."""
    if len(digits) == 2:
        return 2000 + int(digits)
    return int(digits) if len(digits) == 4 and int(digits) >= 1900 else -1


def _day(year: int, month: int, day: int) -> Period | None:
    with suppress(ValueError, OverflowError):
        date(year or _LEAP_YEAR, month, day)
        return Period("day", year, date(_LEAP_YEAR, month, day).timetuple().tm_yday)
    return None


def _counted(kind: str, year: int, number: int) -> Period | None:
    return Period(kind, year, number) if year >= 0 and 1 <= number <= _LAST[kind] else None


def _numeric(numbers: list[str], text: str) -> dict[str, Period | None]:
    values = [int(number) for number in numbers]
    if len(numbers) == 2:
        year, month = numbers if len(numbers[0]) == 4 else reversed(numbers)
        return {"": _counted("month", _year(year), int(month))} if len(year) == 4 else {}
    if len(numbers) != 3:
        return {}
    if len(numbers[0]) == 4:
        return {"": _day(_year(numbers[0]), values[1], values[2])}
    day_first = _day(_year(numbers[2]), values[1], values[0])
    if "." in text:
        return {"": day_first}
    return {"day first": day_first, "month first": _day(_year(numbers[2]), values[0], values[1])}


def _with_month_name(month: int, numbers: list[str], name_leads: bool) -> dict[str, Period | None]:
    if not numbers:
        return {"": Period("month", 0, month)}
    if len(numbers) == 2:
        year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
        return {"": _day(_year(year), month, int(day))}
    if len(numbers) > 2:
        return {}
    as_month, as_day = _counted("month", _year(numbers[0]), month), _day(0, month, int(numbers[0]))
    if len(numbers[0]) == 2 and name_leads:  # Jan-27
        return {"month and year": as_month, "month and day": as_day}
    return {"": as_day or as_month}


def _with_prefix(word: str, tokens: list[str]) -> Period | None:
    """W3, 2027-W03, week 3 2027 and the like."""
    kind = _KIND_OF_PREFIX.get(word)
    at = tokens.index(word)
    if kind is None or at + 1 == len(tokens) or len(tokens) > 3:
        return None
    years = tokens[:at] + tokens[at + 2 :]
    return _counted(kind, _year(years[0]) if years else 0, int(tokens[at + 1]))


def in_order(periods: list[Period]) -> list[Period]:
    """Calendar order. Without a year, the plan starts after the longest break: Nov, Dec, Jan."""
    ordered = sorted(periods)
    first, last = ordered[0], ordered[-1]
    breaks = [after.number - before.number for before, after in pairwise(ordered)]
    cycle = CYCLES.get(first.kind)
    start = ordered.index(periods[0])
    rotated = ordered[start:] + ordered[:start]
    if first.kind == "number" and first.number == 1 and sum(step > 1 for step in breaks) == 1:
        is_week = last.number in (52, 53)
        cycle = last.number if is_week or (last.number == 12 and rotated == periods) else None
    if first.year or cycle is None:
        return ordered
    breaks.insert(0, max(first.number + cycle - last.number, 1))
    if rotated != periods or breaks[start] < max(breaks):
        start = breaks.index(max(breaks))
    return ordered[start:] + ordered[:start]


def with_year(period: Period, year: int, heading: list[str]) -> str:
    """A label for a period in a year. The words of its heading tell what a bare number counts."""
    kind, number = period.kind, period.number
    if kind == "number":
        kinds = (_KIND_OF_PREFIX.get(word, "number") for word in heading)
        kind = next((named for named in kinds if 1 <= number <= _LAST[named] < 100), kind)
    if kind == "day":
        return f"{year}-{period.as_date():%m-%d}"
    if kind == "month":
        return month_label(date(year, number, 1))
    return f"{year}-W{number:02}" if kind == "week" else f"{year}-{'PQ'[kind == 'quarter']}{number}"
