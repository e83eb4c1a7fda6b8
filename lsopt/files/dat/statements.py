"""The statements of a .dat file, sorted by the set or parameter that they give."""

import numpy as np

from lsopt.files.dat import tokens as token
from lsopt.files.dat.entries import Entries
from lsopt.files.dat.records import Body, Cursor
from lsopt.files.dat.tokens import Tokens
from lsopt.files.text import did_you_mean
from lsopt.rules.catalogue import PARAMETERS

_SETS = {"PRODUCTS": "p", "MACHINES": "m", "COMPATIBLE": "pm", "FAMILIES": "f", "RESOURCES": "r"}
_PARAMS = {"T": "", "period_label": "t"} | {name: p.indices for name, p in PARAMETERS.items()}
_FETCHING = ("include", "load", "import", "read", "commands", "data", "model", "shell")


def parse_statements(tokens: Tokens) -> dict[str, Entries]:
    return _Parser(tokens).parse()


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens, self.cursor = tokens, Cursor(tokens)
        self.found: dict[str, Entries] = {}

    def parse(self) -> dict[str, Entries]:
        tokens, codes = self.tokens, self.tokens.codes
        ends = iter(np.flatnonzero(codes == token.SEMICOLON).data)
        suspects = self._suspects()
        while (start := self.cursor.sign_at + 1) < len(codes):
            end, keyword = next(ends, None), tokens.word(start)
            if keyword == "end" and tokens.word(start + 1) in (";", ""):
                break
            if keyword == ";" or (keyword == "data" and end == start + 1):
                self.cursor.advance()
                continue
            if keyword not in ("set", "param"):
                raise tokens.error(start, self._not_a_statement(start))
            while suspects and suspects[-1] <= start:
                suspects.pop()
            if suspects and (end is None or suspects[-1] < end):
                at = suspects[-1]
                if codes[at] < token.FIRST_WORD:
                    raise tokens.error(at, "")
                cause = f"a ';' is missing before {tokens.shown(at)} on line {tokens.line(at)}"
                raise tokens.error(at - 1, cause)
            if end is None:
                raise tokens.error(len(codes) - 1, "the file ends without the closing ';'")
            self._read_statement(is_set=keyword == "set")
        return self.found

    def _suspects(self) -> list[int]:
        """What must not be inside a statement, last first: a fault, or the start of another."""
        tokens, codes = self.tokens, self.tokens.codes
        found = np.flatnonzero((codes >= token.FIRST_FAULT) & (codes < token.FIRST_WORD)).tolist()
        keywords = np.flatnonzero((codes == token.PARAM) | (codes == token.SET))
        follows = {*_SETS, *_PARAMS, ":", "default"}
        found += [at for at in keywords.tolist() if tokens.word(at + 1) in follows]
        last = len(codes) - 2
        if last > 0 and tokens.word(last) == "end" and tokens.line(last) > tokens.line(last - 1):
            found.append(last)
        return sorted(found, reverse=True)

    def _not_a_statement(self, at: int) -> str:
        word = self.tokens.word(at)
        if word in _FETCHING:
            return f"{word!r} is not supported: lsopt reads no other file, so put the data here"
        hint = did_you_mean(word, ("set", "param"))
        return f"expected 'set' or 'param', found {self.tokens.shown(at)}{hint}"

    def _read_statement(self, is_set: bool) -> None:
        run, sign = self.cursor.advance()
        run = run[1:]
        if not is_set and (not run or self.tokens.word(run[0]) == "default"):
            self._read_several(run, sign)
            return
        if not run:
            self.cursor.unexpected("the name of a set")
        target = self._entries(run[0], is_set)
        run = run[1:] if is_set else self._take_default(run[1:], [target])
        if not is_set and not run and sign == token.ASSIGN:
            run, sign = self.cursor.advance()
            # `:= default 3` is a common slip; with more words, `default` may be a product.
            if len(run) == 2 and len(target.indices) != 1:
                run = self._take_default(run, [target])
        Body(self.cursor, [target], None).read(run, sign)

    def _read_several(self, before: range, sign: int) -> None:
        """param [default 0] : [SET :] name name ... := rows"""
        if sign != token.COLON:
            self.cursor.unexpected("the name of a parameter")
        names, sign = self.cursor.advance()
        defines = None
        if sign == token.COLON and len(names) == 1:
            defines = self._entries(names[0], is_set=True)
            names, sign = self.cursor.advance()
        if sign != token.ASSIGN or not names:
            self.cursor.unexpected("the names of parameters and then ':='")
        targets = [self._entries(at, is_set=False) for at in names]
        for other in [*targets[1:], *([defines] if defines else [])]:
            if other.indices != targets[0].indices:
                cause = f"{other.name} and {targets[0].name} have different indices"
                raise self.tokens.error(names[0], f"{cause}, so they cannot share a statement")
        if rest := self._take_default(before, targets):
            raise self.tokens.error(rest[0], f"expected ':', found {self.tokens.shown(rest[0])}")
        Body(self.cursor, targets, defines).read(*self.cursor.advance())

    def _take_default(self, run: range, targets: list[Entries]) -> range:
        if not run or self.tokens.word(run[0]) != "default":
            return run
        if len(run) < 2:
            raise self.tokens.error(run[0], f"{targets[0].name}: 'default' needs a value")
        for target in targets:
            earlier = target.default
            if earlier is not None and self.tokens.word(earlier) != self.tokens.word(run[1]):
                line = self.tokens.line(earlier)
                cause = f"{target.name} already has another default, on line {line}"
                raise self.tokens.error(run[0], cause)
            target.default = run[1]
        return run[2:]

    def _entries(self, at: int, is_set: bool) -> Entries:
        name = self.tokens.text(at)
        known, kind = (_SETS, "set") if is_set else (_PARAMS, "parameter")
        if name not in known:
            if name in _SETS or name in _PARAMS:
                right = "param" if is_set else "set"
                raise self.tokens.error(at, f"{name} is not a {kind}; write '{right} {name}'")
            hint = did_you_mean(name, known) or f"; the {kind}s are {', '.join(known)}"
            raise self.tokens.error(at, f"unknown {kind} {self.tokens.shown(at)}{hint}")
        if is_set and name in self.found:
            line = self.tokens.line(self.found[name].start)
            raise self.tokens.error(at, f"set {name} is given twice, first on line {line}")
        if name not in self.found:
            self.found[name] = Entries(name, known[name], is_set, at)
        return self.found[name]
