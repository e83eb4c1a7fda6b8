"""The rows and columns of an MPS file, in fixed or free format."""

import math
from dataclasses import dataclass, field

from lsopt.errors import InputError
from lsopt.files.text import quoted, to_number

_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))


@dataclass(eq=False)
class Row:
    name: str
    sense: str  # E, L, G, or N for no limit
    rhs: float = 0.0
    terms: "dict[Column, float]" = field(default_factory=dict, repr=False)


@dataclass(eq=False)
class Column:
    name: str
    integer: bool
    cost: float = 0.0
    lower: float = 0.0
    upper: float | None = None  # None when the file does not say
    terms: dict[Row, float] = field(default_factory=dict, repr=False)


def read_matrix(text: str, file: str) -> tuple[list[Row], list[Column]]:
    """The constraints and the variables of a minimisation problem."""
    try:
        return _Reader(fixed=False).read(text, file)
    except InputError as error:
        try:  # names may hold spaces, or be blank, only in the fixed format
            return _Reader(fixed=True).read(text, file)
        except InputError:
            raise error from None


class _Reader:
    def __init__(self, fixed: bool) -> None:
        self.fixed = fixed
        self.rows: dict[str, Row] = {}
        self.columns: dict[str, Column] = {}
        self.objective: Row | None = None
        self.integer = False
        self.section = ""
        self.vectors: dict[str, str] = {}  # the name of the one RHS, and of the one BOUNDS

    def read(self, text: str, file: str) -> tuple[list[Row], list[Column]]:
        for number, line in enumerate(text.split("\n"), 1):
            try:
                if line.strip() and not line.startswith("*"):
                    self._read_line(line)
            except InputError as error:
                raise InputError(f"{file}, line {number}: {error}") from None
            if self.section == "ENDATA":
                rows = [row for row in self.rows.values() if row.sense != "N"]
                return rows, list(self.columns.values())
        raise InputError(f"{file}: the MPS file ends without ENDATA")

    def _read_line(self, line: str) -> None:
        words = line.split()
        if not line[0].isspace():
            self.section, words = words[0].upper(), words[1:]
            if self.section != "OBJSENSE" or not words:
                return
        elif self.fixed:
            words = [word for a, b in _FIXED_FIELDS if (word := line[a:b].strip())]
        if self.section == "ROWS" and len(words) == 2:
            self._add_row(words[0].upper(), words[1])
        elif self.section == "COLUMNS" and len(words) in (3, 5):
            self._add_terms(words[0], words[1:])
        elif self.section == "RHS" and 2 <= len(words) <= 5:
            self._set_rhs(words)
        elif self.section == "BOUNDS" and 2 <= len(words) <= 4:
            self._set_bound(words[0].upper(), words[1:])
        elif self.section == "OBJSENSE":
            if not "".join(words).upper().startswith("MIN"):
                raise InputError("the objective is maximised, but lot sizing minimises cost")
        elif self.section in ("", "NAME", "ROWS", "COLUMNS", "RHS", "BOUNDS"):
            raise InputError(f"this is not a valid line of an MPS {self.section or 'file'}")
        else:
            raise InputError(f"the section {quoted(self.section)} is not part of a lot-sizing MPS")

    def _add_row(self, sense: str, name: str) -> None:
        if sense not in ("N", "E", "L", "G") or name in self.rows:
            raise InputError(f"row {quoted(name)} is declared twice or has an unknown type")
        self.rows[name] = Row(name, sense)
        if sense == "N" and self.objective is None:
            self.objective = self.rows[name]

    def _add_terms(self, name: str, words: list[str]) -> None:
        if words[0] == "'MARKER'":
            self.integer = words[1] == "'INTORG'"
            return
        if name not in self.columns:
            self.columns[name] = Column(name, self.integer)
        column = self.columns[name]
        for row, value in self._pairs(words):
            if column in row.terms:
                raise InputError(f"column {quoted(name)} is in row {quoted(row.name)} twice")
            if value:
                row.terms[column] = value
                if row is self.objective:
                    column.cost = value
                elif row.sense != "N":
                    column.terms[row] = value

    def _set_rhs(self, words: list[str]) -> None:
        if len(words) % 2:
            self._check_one_vector(words.pop(0))
        for row, value in self._pairs(words):
            if row is self.objective and value:
                raise InputError("the objective has a constant, which an instance cannot hold")
            if row.rhs:
                raise InputError(f"row {quoted(row.name)} has two right-hand sides")
            row.rhs = value

    def _set_bound(self, kind: str, words: list[str]) -> None:
        value = 0.0
        if kind in ("UP", "LO", "FX", "UI", "LI") or len(words) == 3:
            value = _number(words.pop())
        if len(words) == 2:
            self._check_one_vector(words.pop(0))
        if len(words) != 1 or words[0] not in self.columns:
            raise InputError(f"a bound on the unknown column {quoted(' '.join(words))}")
        column = self.columns[words[0]]
        lower = {"LO": value, "LI": value, "FX": value, "BV": 0, "MI": -math.inf, "FR": -math.inf}
        upper = {"UP": value, "UI": value, "FX": value, "BV": 1, "PL": math.inf, "FR": math.inf}
        if kind not in lower and kind not in upper:
            raise InputError(f"the bound type {quoted(kind)} is not part of a lot-sizing MPS")
        column.lower = lower.get(kind, column.lower)
        column.upper = upper.get(kind, column.upper)
        column.integer |= kind in ("BV", "UI", "LI")

    def _check_one_vector(self, name: str) -> None:
        if self.vectors.setdefault(self.section, name) != name:
            raise InputError(f"there is a second {self.section} vector, {quoted(name)}")

    def _pairs(self, words: list[str]) -> list[tuple[Row, float]]:
        for name in words[::2]:
            if name not in self.rows:
                raise InputError(f"unknown row {quoted(name)}")
        return [(self.rows[words[k]], _number(words[k + 1])) for k in range(0, len(words), 2)]


def _number(word: str) -> float:
    value = to_number(word)
    if not math.isfinite(value):
        raise InputError(f"{quoted(word)} is not a finite number")
    return value
