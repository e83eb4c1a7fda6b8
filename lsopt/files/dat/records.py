"""The body of a set or param statement: lists, slices, tuples and tables in any sequence."""

from collections.abc import Iterator
from typing import NoReturn

import numpy as np

from lsopt.files.dat import tokens as token
from lsopt.files.dat.entries import NO_VALUE, Entries, Stride
from lsopt.files.dat.tokens import Tokens
from lsopt.plant.parameters import INDEX_NAMES

_CLOSING = {token.OPEN_SQUARE: token.CLOSE_SQUARE, token.OPEN_ROUND: token.CLOSE_ROUND}


class Cursor:
    """Steps from sign to sign. The words between two signs are passed over as one run."""

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.codes = tokens.codes.data  # a memoryview is quicker for single items
        signs = np.append(np.flatnonzero(tokens.codes < token.FIRST_WORD), len(tokens.codes))
        self._signs: Iterator[int] = iter(signs.data)
        self.sign_at = -1

    def advance(self) -> tuple[range, int]:
        """The next run of words, which may be empty, and the code of the sign that ends it."""
        start, self.sign_at = self.sign_at + 1, next(self._signs)
        return range(start, self.sign_at), self.codes[self.sign_at]

    def unexpected(self, expected: str = "") -> NoReturn:
        found = self.tokens.shown(self.sign_at)
        cause = f"expected {expected}, found {found}" if expected else f"{found} is out of place"
        raise self.tokens.error(self.sign_at, cause)


class Body:
    """Reads one statement's data into `targets`: one set, or parameters with the same indices."""

    def __init__(self, cursor: Cursor, targets: list[Entries], defines: Entries | None) -> None:
        self.cursor, self.tokens = cursor, cursor.tokens
        self.targets, self.defines = targets, defines
        self.first = targets[0]
        self.whole: list[int | None] = [None] * len(self.first.indices)
        self.slice = self.whole  # the position of each fixed index, and None for a star
        self.transposed = False

    def read(self, run: range, sign: int) -> None:
        """Go on from a run and the sign after it, up to the semicolon."""
        while True:
            if run:
                self._add_list(run)
            if sign == token.SEMICOLON:
                return
            if sign == token.COLON:
                run, sign = self._read_table(*self.cursor.advance())
            elif sign in _CLOSING:
                run, sign = self._read_brackets(sign)
            elif sign == token.ASSIGN:
                run, sign = self.cursor.advance()
            else:
                self.cursor.unexpected()

    def _read_brackets(self, opening: int) -> tuple[range, int]:
        inside, sign = self.cursor.advance()
        if sign != _CLOSING[opening]:
            self.cursor.unexpected(repr(self.tokens.words[_CLOSING[opening]]))
        if len(inside) != len(self.whole):
            if opening == token.OPEN_ROUND and [*map(self.tokens.word, inside)] == ["tr"]:
                return self._read_transposed()
            raise self.tokens.error(
                inside.start - 1, f"{self._signature()}, but the brackets hold {len(inside)}"
            )
        codes = self.cursor.codes
        self.slice = [None if codes[at] == token.STAR else at for at in inside]
        self.transposed = False
        if self.first.is_set and None not in self.slice:
            self.first.add_grid(1, 1, self._keys([]), NO_VALUE)
            self.slice = self.whole
        run, sign = self.cursor.advance()
        if None not in self.slice and not run and sign != token.ASSIGN:
            raise self.tokens.error(inside.start - 1, f"{self.first.name}: a value is missing")
        return run, sign

    def _read_transposed(self) -> tuple[range, int]:
        self.transposed = True
        run, sign = self.cursor.advance()
        return self._read_table(run, sign) if run else (run, sign)  # the colon is optional

    def _add_list(self, run: range) -> None:
        stars = self.slice.count(None)
        width = stars + (0 if self.first.is_set else len(self.targets))
        if len(run) % width:
            free = zip(self.first.indices, self.slice, strict=True)
            parts = [INDEX_NAMES[index] for index, at in free if at is None]
            parts += [] if self.first.is_set else [target.name for target in self.targets]
            self._misaligned(run, width, f"each entry needs {width} items ({', '.join(parts)})")
        rows = len(run) // width
        keys = self._keys([(run.start + k, width, 0) for k in range(stars)])
        for k, target in enumerate(self.targets):
            value = NO_VALUE if target.is_set else (run.start + stars + k, width, 0)
            target.add_grid(rows, 1, keys, value)
        if self.defines:
            self.defines.add_grid(rows, 1, keys, NO_VALUE)

    def _read_table(self, header: range, sign: int) -> tuple[range, int]:
        headers = [header]
        while sign == token.COLON:  # columns that are labelled by several indices
            header, sign = self.cursor.advance()
            headers.append(header)
        if sign != token.ASSIGN:
            raise self.tokens.error(
                header.start if sign == token.SEMICOLON else self.cursor.sign_at,
                f"{self.first.name}: expected ':=' after the table's column headings",
            )
        labels = self._row_labels(headers)
        cells, sign = self.cursor.advance()
        columns = len(header)
        width = labels + columns
        if len(cells) % width:
            label = "a label" if labels == 1 else f"{labels} labels"
            self._misaligned(cells, width, f"each row needs {label} and {columns} values")
        down = [(cells.start + k, width, 0) for k in range(labels)]
        across = [(heading.start, 0, 1) for heading in headers]
        keys = self._keys(across + down if self.transposed else down + across)
        self.first.add_grid(len(cells) // width, columns, keys, (cells.start + labels, width, 1))
        return range(0), sign

    def _row_labels(self, headers: list[range]) -> int:
        """How many labels start each row of a table with these lines of headings."""
        labels = self.slice.count(None) - len(headers)
        if len(self.targets) > 1 or self.defines:
            cause = "a statement with several parameters cannot hold a table"
        elif labels < 1:
            cause = f"{self._signature()}, which leaves too few free for this table"
        elif {len(header) for header in headers} != {len(headers[0])} or not headers[0]:
            cause = f"{self.first.name}: the table lacks column headings"
        else:
            return labels
        raise self.tokens.error(headers[0].start - 1, cause)

    def _keys(self, free: list[Stride]) -> list[Stride]:
        stars = iter(free)
        return [next(stars) if at is None else (at, 0, 0) for at in self.slice]

    def _signature(self) -> str:
        names = ", ".join(INDEX_NAMES[index] for index in self.first.indices)
        count = "1 index" if len(self.whole) == 1 else f"{len(self.whole)} indices"
        return f"{self.first.name} has {count}" + (f" ({names})" if names else "")

    def _misaligned(self, run: range, width: int, need: str) -> NoReturn:
        at, count = self.tokens.ragged_line(run, width)
        raise self.tokens.error(
            at,
            f"{self.first.name}: {need}, but the line that starts with {self.tokens.shown(at)} "
            f"has {count} items in all{self.tokens.comma_hint(at)}",
        )
