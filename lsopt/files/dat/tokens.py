"""The words and signs of a .dat file, as one array of codes.

Each distinct word is stored once, so that millions of values can be handled as arrays. Commas are
dropped, because AMPL gives them no meaning in data.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import count

import numpy as np
from numpy.typing import NDArray

from lsopt.arrays import Floats
from lsopt.errors import InputError
from lsopt.files.text import quoted, to_number

# Text never holds a NUL, so words that start with one are free to stand for other things.
_NEWLINE, _OPEN_COMMENT, _OPEN_QUOTE, _INNER_QUOTE = "\0n", "\0c", "\0q", "\0i"
_SIGNS = (";", "=", ":", "[", "]", "(", ")", "{", "}")
_FAULTS = {
    _OPEN_COMMENT: "this /* comment is never closed",
    _OPEN_QUOTE: "a quote is opened here and not closed on the same line",
    _INNER_QUOTE: 'a quote touches a word; put the whole name in quotes, as in "O\'Neil"',
}
_RESERVED = (*_SIGNS, *_FAULTS, _NEWLINE, "*", ".", "+", "-", "param", "set")
SEMICOLON, ASSIGN, COLON, OPEN_SQUARE, CLOSE_SQUARE, OPEN_ROUND, CLOSE_ROUND = range(7)
FIRST_FAULT, FIRST_WORD = len(_SIGNS), _RESERVED.index("*")
STAR, DOT, PLUS, MINUS, PARAM, SET = range(FIRST_WORD, len(_RESERVED))

_COMMENT_OR_STRING = re.compile(
    r"""\#[^\n]* | /\*(?s:.*?)(?:\*/|\Z)
    | '[^'\n]*(?:(?:''|(?<=\\)\n)[^'\n]*)*(?P<single>')?
    | "[^"\n]*(?:(?:""|(?<=\\)\n)[^"\n]*)*(?P<double>")?
    | “[^”\n]*(?P<curly>”)? | ‘[^’\n]*(?P<curly_single>’)?""",
    re.VERBOSE,
)
_TOUCHING = re.compile(r"[^\s,;:=\[\]()#/*]")
_DIRECTIVE = re.compile(r"#\s*model\s*:\s*(standard|rgna)\s*")
_SPACE = re.compile(r"\s")
_CHUNK = 1 << 18


class Tokens:
    """A token is known by its position in `codes`; its code is an index into `words`."""

    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self.model = "standard"
        self._text = text
        self._strings: defaultdict[str, int] = defaultdict(count().__next__)
        code_of: defaultdict[str, int] = defaultdict(count().__next__)
        for word in _RESERVED:
            code_of[word]
        parts = [
            np.fromiter(map(code_of.__getitem__, words), np.int32, len(words))
            for words in _split(_COMMENT_OR_STRING.sub(self._stand_in, text))
        ]
        codes = np.concatenate([*parts, np.empty(0, np.int32)])
        is_newline = codes == code_of[_NEWLINE]
        self._line_starts = np.flatnonzero(is_newline)
        self._line_starts -= np.arange(len(self._line_starts))
        self.codes: NDArray[np.int32] = codes[~is_newline]
        self.words = list(code_of)
        self._string_list = list(self._strings)

    def _stand_in(self, match: re.Match[str]) -> str:
        """What takes the place of a comment or a quoted string; it keeps the line breaks."""
        found = match[0]
        breaks = "\n" * found.count("\n")
        if found[0] == "#":
            if directive := _DIRECTIVE.fullmatch(found):
                self.model = directive[1]
            return " "
        if found[0] == "/":
            return f" {breaks}" if found[2:].endswith("*/") else f" {_OPEN_COMMENT} "
        before = match.start() - 1
        if before >= 0 and _TOUCHING.match(match.string, before):
            return f" {_INNER_QUOTE} {breaks}"
        if match.lastgroup is None:
            return f" {_OPEN_QUOTE} {breaks}"
        string = found[1:-1].replace(found[-1] * 2, found[-1]).replace("\\\n", "\n")
        return f" \0{self._strings[string]} {breaks}"

    @cached_property
    def numbers(self) -> Floats:
        """The number that each code stands for, or nan."""
        return np.fromiter(map(to_number, self.words), np.float64, len(self.words))

    def text_of(self, code: int) -> str:
        """A word, or a string without its quotes."""
        word = self.words[code]
        return self._string_list[int(word[1:])] if self.is_string(code) else word

    def is_string(self, code: int) -> bool:
        return code > SET and self.words[code][0] == "\0"

    def word(self, position: int) -> str:
        """The token as written, to compare with keywords; a quoted string equals none."""
        return self.words[self.codes[position]] if position < len(self.codes) else ""

    def text(self, position: int) -> str:
        return self.text_of(self.codes[position])

    def shown(self, position: int) -> str:
        return quoted(":=" if self.codes[position] == ASSIGN else self.text(position))

    def lines(self, positions: NDArray[np.int64]) -> NDArray[np.int64]:
        return np.searchsorted(self._line_starts, positions, side="right") + 1

    def line(self, position: int) -> int:
        return int(self.lines(np.array([position]))[0])

    def place(self, position: int) -> str:
        return f"{self.file}, line {self.line(position)}"

    def error(self, position: int, cause: str) -> InputError:
        return InputError(f"{self.place(position)}: {_FAULTS.get(self.word(position), cause)}")

    def ragged_line(self, run: range, width: int) -> tuple[int, int]:
        """Where rows of this width most likely go wrong: a line's first token, and its count."""
        starts = np.flatnonzero(np.diff(self.lines(np.arange(run.start, run.stop)), prepend=0))
        counts = np.diff(starts, append=len(run))
        odd, aligned = counts % width != 0, np.flatnonzero(starts % width == 0)
        rows_wrap = 2 * odd.sum() > len(odd) + 1 and counts[0] % width != 0
        culprit = aligned[-1] if rows_wrap else odd.argmax()
        return run.start + int(starts[culprit]), int(counts[culprit])

    def comma_hint(self, position: int) -> str:
        """For a message about a line where 1,5 or 1,500 may have been meant as one number."""
        number = self.line(position)
        line = self._text.split("\n", number)[number - 1]
        if re.search(r"\s[0-9]+,[0-9]+(?![0-9,\])])", line):
            return " (a comma separates values: write 1.5 and 1500, not 1,5 and 1,500)"
        return ""


def _split(text: str) -> Iterator[list[str]]:
    """The words of the text, a stretch at a time to save memory."""
    start = 0
    while start < len(text):
        space = _SPACE.search(text, start + _CHUNK)
        stop = space.end() if space else len(text)
        chunk = text[start:stop].replace(":=", "=").replace(",", " ").replace("\ufeff", " ")
        for sign in _SIGNS:
            chunk = chunk.replace(sign, f" {sign} ")
        yield chunk.replace("\n", f" {_NEWLINE} ").split()
        start = stop
