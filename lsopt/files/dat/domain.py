"""The members of an index, and which of them a token means."""

import math
import re
import unicodedata
from functools import cached_property

import numpy as np

from lsopt.arrays import Ints
from lsopt.files.dat import tokens as token
from lsopt.files.dat.entries import Entries
from lsopt.files.dat.tokens import Tokens
from lsopt.files.text import did_you_mean, to_number
from lsopt.plant.parameters import INDEX_NAMES, SET_NAMES

_UNSEEN, _UNKNOWN = -2, -1
_RANGE = re.compile(r"[0-9]*\.\.[0-9]*")


class Domain:
    def __init__(self, tokens: Tokens, letter: str, names: tuple[str, ...]) -> None:
        self.tokens, self.letter, self.names = tokens, letter, names
        self._by_name = {name: index for index, name in enumerate(names)}
        self._by_code = np.full(len(tokens.words), _UNSEEN, dtype=np.int32)

    def look_up(self, positions: Ints) -> Ints:
        """The index of each token, or a negative number if it is no member."""
        codes = self.tokens.codes[positions]
        for code in np.unique(codes[self._by_code[codes] == _UNSEEN]).tolist():
            text = self.tokens.text_of(code)
            index = self._by_name.get(text)
            if index is None:
                index = self._by_meaning.get(_meaning(text), _UNKNOWN)
            self._by_code[code] = index
        return self._by_code[codes].astype(np.int64)

    def complaint(self, position: int) -> str:
        shown = self.tokens.shown(position)
        if self.letter == "t":
            return f"{shown} is not a period; periods run from 1 to T = {len(self.names)}"
        hint = did_you_mean(self.tokens.text(position), self.names)
        kind, home = INDEX_NAMES[self.letter], SET_NAMES[self.letter]
        return f"unknown {kind} {shown}: it is not in {home}{hint}"

    @cached_property
    def _by_meaning(self) -> dict[str | float, int]:
        indices: dict[str | float, int] = {}
        for index, meaning in enumerate(map(_meaning, self.names)):
            indices[meaning] = _UNKNOWN if meaning in indices else index
        return indices


def _meaning(name: str) -> str | float:
    """In AMPL 7, 07 and 7.0 are one member; and an accent can be encoded in two ways."""
    number = to_number(name)
    return number if math.fabs(number) < 2**53 else unicodedata.normalize("NFC", name)


def member_names(tokens: Tokens, entries: Entries, positions: Ints) -> tuple[str, ...]:
    """The members of a set, spelt as in the file."""
    first_at: dict[str, int] = {}
    for at, code in zip(positions.tolist(), tokens.codes[positions].tolist(), strict=True):
        name = tokens.text_of(code)
        if name in first_at:
            cause = f"{tokens.shown(at)} is listed twice, first on line "
            raise tokens.error(at, f"{entries.name}: {cause}{tokens.line(first_at[name])}")
        if not name:
            raise tokens.error(at, f"{entries.name}: a name is empty")
        if code in (token.STAR, token.DOT) or _RANGE.fullmatch(tokens.words[code]):
            cause = f"{tokens.shown(at)} is not a name; list every member, as data has no ranges"
            raise tokens.error(at, f"{entries.name}: {cause}")
        first_at[name] = at
    if not first_at and entries.indices in "pm":
        raise tokens.error(entries.start, f"set {entries.name} is empty")
    return tuple(first_at)
