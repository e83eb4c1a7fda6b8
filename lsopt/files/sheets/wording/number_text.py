"""Numbers as people type them: 1,234.5 or 1.234,5 or 1 234,5 or € 12."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from lsopt.files.sheets.problems import quoted

DASHES = ("-", "–", "—")  # an accountant's zero
_CURRENCY = re.compile(r"R\$|[$€£¥₹₩]|\b(?:EUR|USD|GBP|CHF)\b")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    # Groups of two before the last are the Indian style: 1,23,456.
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}(?!,)"
    whole = grouped if decimal == "." else grouped.partition("|")[0]
    return re.compile(
        rf"([+-]?) ?(?=[{decimal}]?\d)({whole}|\d*)(?:[{decimal}](\d*))?([eE][+-]?\d+)?", re.ASCII
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def bare(text: str) -> str:
    """Text without currency signs, outer spaces or typographic forms."""
    if text.isascii() and text.replace(".", "").isdigit():
        return text
    return _CURRENCY.sub("", unicodedata.normalize("NFKC", text)).replace("−", "-").strip()


@lru_cache(maxsize=1 << 16)
def readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark that makes it a number."""
    values = {}
    text = bare(text).removeprefix("'")
    for mark, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(text):
            sign, whole, fraction, exponent = match.groups("")
            digits = whole if whole.isdigit() else re.sub(r"\D", "", whole)
            values[mark] = float(f"{sign}0{digits}.{fraction}{exponent}")
    return values


def marks_shown(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some of these numbers prove: 1,5 and 1.234,5 do, 1,234 does not."""
    return {next(iter(found)) for found in map(readings, texts) if len(found) == 1}


def parse_number(text: str, decimal_mark: str | None = None) -> float:
    """The number in `text`; `decimal_mark` settles 1.234 and 1,234. ValueError gives the cause."""
    found = readings(text)
    if not found:
        raise ValueError(f"{quoted(text)} is not a number")
    if len(found) == 1 or found["."] == found[","]:
        return next(iter(found.values()))
    if decimal_mark is None:
        small, large = sorted(found.values())
        raise ValueError(
            f"{quoted(text)} could be {large:.0f} or a decimal number; "
            f"write {large:.0f} or {small:.4f}"
        )
    return found[decimal_mark]


def is_number(cell: object) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(readings(cell)))
