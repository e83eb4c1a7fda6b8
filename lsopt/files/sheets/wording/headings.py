"""What the heading of a column, or the name of a sheet, stands for."""

from __future__ import annotations

import re
import unicodedata
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from lsopt.files.sheets.wording import vocabulary

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_NESTED = re.compile(
    r"^\s*(?:(?:order|bom)[ _]line(?:s|_ids)?|components|operations|operation_ids)\s*/"
    r"|\((?:items|operations|(?:sales|purchase) order item|bom item|bom operation)\)\s*$",
    re.IGNORECASE,
)


class Heading(NamedTuple):
    meaning: str = ""  # a key of KEYS or VALUES, "value", or nothing
    rank: int = 0  # among the names of its meaning
    time_units: tuple[str, ...] = ()
    scaled: bool = False  # in percent, in thousands and so on


def words(text: str) -> list[str]:
    """Lower-case words in the singular, without accents or punctuation."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text[:200])
    text = unicodedata.normalize("NFKD", text.casefold())
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    text = text.replace("/", " per ").replace("%", " percent ")
    text = re.sub(r"\bset[\W_]up", "setup", text)
    return [_singular(word) for word in re.findall(r"[^\W_]+", text)]


def plain_words(heading: str) -> list[str]:
    """The words of a heading, without its brackets and without Odoo's "Order Lines/"."""
    return words(_BRACKETS.sub(" ", _NESTED.sub(" ", heading)))


def is_nested(heading: str) -> bool:
    """Whether a column belongs to the lines of a document, and not to its head."""
    return _NESTED.search(heading) is not None


def _singular(word: str) -> str:
    if word.endswith("ies"):
        return word[:-3] + "y"
    return word[:-1] if len(word) > 2 and word[-1] == "s" and word[-2] != "s" else word


def spellings(names: str) -> list[str]:
    return ["".join(words(name)) for name in names.split(",")]


def _index(groups: dict[str, str]) -> dict[str, Heading]:
    return {
        spelling: Heading(meaning, rank)
        for meaning, names in groups.items()
        for rank, spelling in enumerate(spellings(names))
    }


_KEYS = _index(vocabulary.KEYS)
_VALUES = _index(vocabulary.VALUES)
_TABLES = _index(vocabulary.TABLES)
_LOOSE_TABLES = _index(vocabulary.LOOSE_TABLES)
_TIME_UNITS = {word: unit.meaning for word, unit in _index(vocabulary.TIME_UNITS).items()}
_ANY_VALUE = set(spellings(vocabulary.ANY_VALUE))
_FILLERS = {*spellings(vocabulary.FILLERS), *_TIME_UNITS}
_TABLE_FILLERS = _FILLERS - {"period", "item"} | set(spellings(vocabulary.TABLE_FILLERS))
_REMARKS = set(spellings(vocabulary.REMARKS))
_TOTALS = set(spellings(vocabulary.TOTALS))
_SCALES = set(spellings(vocabulary.SCALES))
LABELLING = set(spellings("code, id, no, nr, number, name, description, ref"))
_DUE = set(spellings("due, delivery, ship, required, need, requested, promised, expected, arrival"))
_PAST = set(spellings("last, first, actual, original, previous"))
_CLOCK_UNITS = ("second", "minute", "hour")


def is_remark(text: str) -> bool:
    return text.lstrip().startswith("#") or not _REMARKS.isdisjoint(words(_BRACKETS.sub("", text)))


@lru_cache(maxsize=1 << 14)
def total_likeness(text: str) -> int:
    """2 for "Total", 1 for "Bread total" or "Total Care", 0 for any other name."""
    found = words(text)
    if "".join(found) in _TOTALS:
        return 2
    return int(bool(found) and (found[0] in _TOTALS or found[-1] in _TOTALS))


def time_units(text: str) -> tuple[str, ...]:
    return tuple(_TIME_UNITS[word] for word in words(text) if word in _TIME_UNITS)


@lru_cache(maxsize=1 << 12)
def read_heading(text: str) -> Heading:
    if text.lstrip().startswith("#"):
        return Heading()
    plain = plain_words(text)
    if key := _KEYS.get("".join(plain)):
        return key
    meaning, rest = _find(plain, _VALUES, _FILLERS | _SCALES)
    if not meaning:
        if key := _loose_key(plain):
            return key
        meaning, rest = _by_units(plain, words(text)), plain
    rest = rest + words(" ".join(_BRACKETS.findall(text)))
    units = tuple(_TIME_UNITS[word] for word in rest if word in _TIME_UNITS)
    return Heading(meaning, 0, units, not _SCALES.isdisjoint(rest))


def _loose_key(plain: list[str]) -> Heading | None:
    """Such as "Customer requested date" or "Parent part number"."""
    if plain[-1:] == ["date"] and _PAST.isdisjoint(plain):
        if not _DUE.isdisjoint(plain):
            return Heading("period", _KEYS["date"].rank - 1)
        if not {"week", "month", "period", "bucket"}.isdisjoint(plain):
            return Heading("period", len(_KEYS))
    side = _KEYS.get("".join(plain[:1]), Heading()).meaning
    is_item = _KEYS.get("".join(plain[1:]), Heading()).meaning in ("product", "name")
    return Heading(side, len(_KEYS)) if side in ("parent", "component") and is_item else None


def _find(found: list[str], names: dict[str, Heading], fillers: set[str]) -> tuple[str, list[str]]:
    """The meaning of the longest known name that has only fillers around it, and those fillers."""
    for length in range(min(len(found), 5), 0, -1):
        for start in range(len(found) - length + 1):
            rest = found[:start] + found[start + length :]
            heading = names.get("".join(found[start : start + length]))
            if heading and fillers.issuperset(rest):
                return heading.meaning, rest
    return "", found


def _by_units(plain: list[str], whole: list[str]) -> str:
    """The meaning of a heading such as "units per hour", "min/unit" or "setup (hours)"."""
    clock = [_TIME_UNITS.get(word) in _CLOCK_UNITS for word in plain]
    if [word for word in plain if word not in _FILLERS] in (["setup"], ["changeover"]):
        if any(_TIME_UNITS.get(word) in _CLOCK_UNITS for word in whole):
            return "setup_time"
        return ""
    if not plain or not (_FILLERS | _ANY_VALUE).issuperset(plain):
        return ""
    if len(plain) == 3 and plain[1] == "per" and "cost" not in plain:
        goods = {"unit", "piece", "pc", "item", "qty", "quantity", "kg", "case", "ton", "tonne"}
        if clock[2] and plain[0] in goods:
            return "rate"
        if clock[0] and plain[2] in goods:
            return vocabulary.TIME_PER_UNIT
    return "value" if any(clock) or not _ANY_VALUE.isdisjoint(plain) else ""


def table_meaning(name: str, loosely: bool = False) -> str:
    """The table that a sheet or file is. "2 Demand 2027" and "Plant - demand" are the demand."""
    if name.lstrip().startswith("#"):
        return ""
    plain = words(_BRACKETS.sub(" ", name.rpartition(" - ")[2]))
    names = _LOOSE_TABLES if loosely else _TABLES
    return _find([word for word in plain if not word.isdigit()], names, _TABLE_FILLERS)[0]


def misspelt_column(text: str) -> str:
    """The meaning of the known heading that `text` nearly is, if any."""
    plain = plain_words(text)
    known = {**_KEYS, **_VALUES}
    essential = [word for word in plain if word not in _FILLERS]
    return _nearest("".join(plain), known) or _nearest("".join(essential), known)


def misspelt_table(name: str) -> str:
    plain = words(_BRACKETS.sub(" ", name.rpartition(" - ")[2]))
    essential = [word for word in plain if word not in _TABLE_FILLERS and not word.isdigit()]
    return _nearest("".join(essential), _TABLES)


def names_a_value(text: str) -> bool:
    return any(first + second in _VALUES for first, second in pairwise(words(text)))


def mentioned_values(text: str) -> tuple[str, ...]:
    """The parameters that an unknown heading, such as "setup cost new", seems to be about."""
    found = words(text)
    meaning, _ = _find(found, _VALUES, set(found))
    hinted = [name for name, hints in vocabulary.HINTS.items() if set(words(hints)) & {*found}]
    return (meaning,) if meaning and not hinted else tuple(dict.fromkeys(hinted))


def _nearest(spelling: str, names: dict[str, Heading]) -> str:
    likeness, name = max((resemblance(spelling, name), name) for name in names)
    return names[name].meaning if likeness >= 0.8 else ""


def resemblance(typed: str, known: str) -> float:
    """From 0 to 1. One slip of the hand counts as 0.8 or more, even in a short word."""
    if len(known) < 4 or abs(len(typed) - len(known)) > 4:
        return 0.0
    ratio = SequenceMatcher(None, typed, known).ratio()
    wrong = [(a, b) for a, b in zip(typed, known, strict=False) if a != b]
    slip = len(wrong) == 1 or (len(wrong) == 2 and wrong[0] == wrong[1][::-1])
    return max(ratio, 0.8) if slip and len(typed) == len(known) else ratio
