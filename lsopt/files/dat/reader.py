"""From the statements of a .dat file to a checked Instance."""

import numpy as np

from lsopt.arrays import Bools, Floats, Ints
from lsopt.errors import InputError
from lsopt.files.dat import tokens as token
from lsopt.files.dat.domain import Domain, member_names
from lsopt.files.dat.entries import Entries, first_repeat
from lsopt.files.dat.statements import parse_statements
from lsopt.files.dat.tokens import Tokens
from lsopt.plant.instance import Instance, numbered_periods
from lsopt.plant.limits import check_dimensions, check_groups, check_routes
from lsopt.plant.parameters import SET_NAMES, Fault
from lsopt.rules.catalogue import PARAMETERS, blank_instance
from lsopt.rules.validation import faults

_REQUIRED = ("param T", "set PRODUCTS", "set MACHINES", "param capacity")


def parse_dat(text: str, file: str) -> Instance:
    return _Reader(Tokens(text, file)).build()


class _Reader:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.data = parse_statements(tokens)
        self.domains: dict[str, Domain] = {}

    def build(self) -> Instance:
        self._read_dimensions()
        products, machines, families, resources = (self.domains[i].names for i in "pmfr")
        periods, routes = self._period_labels(), self._routes()
        instance = blank_instance(products, machines, periods, routes, model=self.tokens.model)
        instance = instance.with_values(families=families, resources=resources)
        for name in self.data.keys() & {"FAMILIES", "RESOURCES"}:
            size = dict(zip("pmtxfr", instance.shape("pmtxfr"), strict=True))
            check_groups(self.tokens.place(self.data[name].start), size)
        for name, entries in self.data.items():
            if name in PARAMETERS:
                instance = self._filled(instance, entries)
        self._check_capacity(instance)
        for fault in faults(instance):
            raise self._placed(fault)
        return instance

    def _required(self, name: str) -> Entries:
        if name not in self.data:
            missing = [item for item in _REQUIRED if item.split()[1] not in self.data]
            where = self.tokens.place(max(len(self.tokens.codes) - 1, 0))
            verb = "is" if len(missing) == 1 else "are"
            raise InputError(f"{where}: the data ends, but {', '.join(missing)} {verb} missing")
        return self.data[name]

    def _read_dimensions(self) -> None:
        periods = self._horizon()
        sets = [self._required(name) for name in ("PRODUCTS", "MACHINES")]
        members = [entries.positions()[0][0] for entries in sets]
        products, machines = map(len, members)
        where = self.tokens.place(sets[0].start)
        check_dimensions(where, products, machines, periods)
        if "COMPATIBLE" not in self.data:
            check_routes(f"{where} (no COMPATIBLE, so all pairs)", products * machines, periods)
        for letter in "pmfr":
            entries = self.data.get(SET_NAMES[letter])
            names: tuple[str, ...] = ()
            if entries is not None:
                names = member_names(self.tokens, entries, entries.positions()[0][0])
            self.domains[letter] = Domain(self.tokens, letter, names)
        self.domains["c"] = Domain(self.tokens, "c", self.domains["p"].names)
        self.domains["t"] = Domain(self.tokens, "t", numbered_periods(periods))

    def _horizon(self) -> int:
        entries = self._required("T")
        values = entries.positions()[1]
        if len(values) > 1:
            raise self.tokens.error(values[1], "T has two values; it is the number of periods")
        at = values[0] if len(values) else entries.default
        if at is None:
            raise self.tokens.error(entries.start, "T has no value")
        horizon = float(self.tokens.numbers[self.tokens.codes[at]])
        if not (horizon >= 1 and horizon.is_integer()):
            cause = f"T must be a whole number of 1 or more, not {self.tokens.shown(at)}"
            raise self.tokens.error(at, cause)
        check_dimensions(self.tokens.place(at), 1, 1, int(horizon))
        return int(horizon)

    def _routes(self) -> list[tuple[int, int]] | None:
        entries = self.data.get("COMPATIBLE")
        if entries is None:
            return None
        keys, marks = entries.positions()
        (product, machine) = index = self._indices(entries, keys)
        signs = np.where(marks < 0, token.PLUS, self.tokens.codes[marks])
        for at in marks[(signs != token.PLUS) & (signs != token.MINUS)][:1]:
            cause = f"COMPATIBLE: a matrix holds + and -, not {self.tokens.shown(at)}"
            raise self.tokens.error(at, cause)
        self._check_unique(entries, index, np.maximum.reduce([*keys, marks]))
        member = signs == token.PLUS
        where = self.tokens.place(entries.start)
        check_routes(where, int(member.sum()), len(self.domains["t"].names))
        return list(zip(product[member].tolist(), machine[member].tolist(), strict=True))

    def _period_labels(self) -> tuple[str, ...]:
        labels = list(self.domains["t"].names)
        entries = self.data.get("period_label")
        if entries is None:
            return tuple(labels)
        if entries.default is not None:
            raise self.tokens.error(entries.default, "period_label cannot have a default")
        keys, values = entries.positions()
        given = self.tokens.codes[values] != token.DOT
        periods, values = self._indices(entries, keys)[0][given], values[given]
        self._check_unique(entries, [periods], values)
        for t, at in zip(periods, values, strict=True):
            labels[t] = self.tokens.text(at)
        last = {label: t for t, label in enumerate(labels)}
        first = {label: t for t, label in reversed(list(enumerate(labels)))}
        for t, at in zip(periods, values, strict=True):
            if not labels[t] or first[labels[t]] != last[labels[t]]:
                cause = f"the label {self.tokens.shown(at)} is empty or belongs to two periods"
                raise self.tokens.error(at, f"period_label: {cause}")
        return tuple(labels)

    def _filled(self, instance: Instance, entries: Entries) -> Instance:
        parameter = PARAMETERS[entries.name]
        if entries.default is not None:
            self._apply_default(instance, entries, entries.default)
        keys, values = entries.positions()
        index = self._indices(entries, keys)
        given = self.tokens.codes[values] != token.DOT
        used, pair = given, parameter.axes.find("x")
        if pair >= 0:
            route = instance.routes_of(*index[pair : pair + 2])
            used = given & (route >= 0)
        numbers = np.zeros(len(values))
        numbers[given] = self._numbers(entries, _chosen(index, given), values[given])
        self._check_unique(entries, _chosen(index, given), values[given])
        self._check_range(entries, _chosen(index, used), values[used], numbers[used])
        if pair >= 0:
            stray, pairs = ~used & (numbers > 0), index[pair : pair + 2]
            if stray.any() and (
                parameter.decision or not _is_full_table(instance, pairs, given & ~used)
            ):
                label = self._label(entries, index, int(stray.argmax()))
                cause = f"{label} is given, but this product and machine are not in COMPATIBLE"
                raise self.tokens.error(values[stray][0], cause)
            index = [*index[:pair], route, *index[pair + 2 :]]
        if parameter.is_sparse:
            return instance.with_entries(entries.name, tuple(_chosen(index, used)), numbers[used])
        getattr(instance, entries.name)[tuple(_chosen(index, used))] = numbers[used]
        return instance

    def _apply_default(self, instance: Instance, entries: Entries, at: int) -> None:
        positions = np.array([at])
        default = self._numbers(entries, [], positions)
        self._check_range(entries, [], positions, default)
        if not PARAMETERS[entries.name].is_sparse:
            getattr(instance, entries.name)[:] = default
        elif default.any():
            cause = f"the default of {entries.name} must be 0, or each product would use itself"
            raise self.tokens.error(at, cause)

    def _placed(self, fault: Fault) -> InputError:
        entries = self.data[fault.parameter]
        keys, values = entries.positions()
        matches = zip(self._indices(entries, keys), fault.index, strict=True)
        rows = np.flatnonzero(np.all([found == wanted for found, wanted in matches], axis=0))
        label = self._label(entries, [np.array([at]) for at in fault.index], 0)
        at = values[rows[0]] if len(rows) else entries.start
        return self.tokens.error(at, f"{label}: {fault.cause}")

    def _indices(self, entries: Entries, keys: list[Ints]) -> list[Ints]:
        domains = [self.domains[letter] for letter in entries.indices]
        index = [domain.look_up(key) for domain, key in zip(domains, keys, strict=True)]
        unknown = [
            (int(key[found < 0].min()), domain)
            for domain, key, found in zip(domains, keys, index, strict=True)
            if (found < 0).any()
        ]
        if unknown:
            at, domain = min(unknown, key=lambda pair: pair[0])
            cause = f"{entries.name}: {domain.complaint(at)}{self._shift_hint(entries, at)}"
            raise self.tokens.error(at, cause)
        return index

    def _shift_hint(self, entries: Entries, at: int) -> str:
        """A short row and a long one add up, and show only as a word in the wrong place."""
        run, width = entries.run_around(at)
        if run:
            start, count = self.tokens.ragged_line(run, width)
            if count % width and start <= at:
                line, comma = self.tokens.line(start), self.tokens.comma_hint(start)
                return f"; note that line {line} has {count} items, and a row has {width}{comma}"
        return self.tokens.comma_hint(at)

    def _numbers(self, entries: Entries, index: list[Ints], values: Ints) -> Floats:
        if letter := PARAMETERS[entries.name].names:
            found = self.domains[letter].look_up(values)
            for k in np.flatnonzero(found < 0)[:1]:
                cause = self.domains[letter].complaint(values[k])
                raise self.tokens.error(values[k], f"{self._label(entries, index, k)}: {cause}")
            return found.astype(np.float64)
        numbers = self.tokens.numbers[self.tokens.codes[values]] + 0.0  # -0 becomes 0
        for k in np.flatnonzero(~(numbers >= 0) | np.isinf(numbers))[:1]:
            at = values[k]
            if numbers[k] < 0:
                fault = "is negative"
            elif self.tokens.is_string(self.tokens.codes[at]):
                fault = "is in quotes, so it is not a number"
            elif np.isinf(numbers[k]) or self.tokens.word(at).lower().startswith("inf"):
                fault = "is not finite"
            else:
                fault = f"is not a number{self._shift_hint(entries, at)}"
            label = self._label(entries, index, k)
            raise self.tokens.error(at, f"{label}: {self.tokens.shown(at)} {fault}")
        return numbers

    def _check_range(
        self, entries: Entries, index: list[Ints], values: Ints, numbers: Floats
    ) -> None:
        parameter = PARAMETERS[entries.name]
        for k in np.flatnonzero(parameter.invalid(numbers))[:1]:
            cause = f"is {self.tokens.word(values[k])}, but must be {parameter.requirement}"
            if parameter.kind == "positive":
                cause = f"is 0, but a {entries.name} must be above 0; "
                cause += "leave a pair that cannot be used out of COMPATIBLE"
            raise self.tokens.error(values[k], f"{self._label(entries, index, k)} {cause}")

    def _check_unique(self, entries: Entries, index: list[Ints], positions: Ints) -> None:
        sizes = [len(self.domains[letter].names) for letter in entries.indices]
        if repeat := first_repeat(np.asarray(np.ravel_multi_index(tuple(index), sizes))):
            first, second = positions[list(repeat)]
            cause = f"{self._label(entries, index, repeat[1])} is given twice"
            if not entries.is_set:
                cause += f": {self.tokens.shown(second)} here, and {self.tokens.shown(first)}"
            cause += f"{', first' if entries.is_set else ''} on line {self.tokens.line(first)}"
            raise self.tokens.error(second, cause)

    def _check_capacity(self, instance: Instance) -> None:
        entries = self._required("capacity")
        missing = np.isnan(instance.capacity)
        if missing.any():
            label = self._label(entries, list(np.nonzero(missing)), 0)
            more = f", nor have {missing.sum() - 1} more" if missing.sum() > 1 else ""
            cause = f"{label} has no value{more}; give every machine and period, or a default"
            raise self.tokens.error(entries.start, cause)

    def _label(self, entries: Entries, index: list[Ints], k: int) -> str:
        """Such as demand[Bolt,3]. No index means the default."""
        if not index:
            return f"the default of {entries.name}"
        pairs = zip(entries.indices, index, strict=True)
        return f"{entries.name}[{','.join(self.domains[i].names[of[k]][:60] for i, of in pairs)}]"


def _chosen(index: list[Ints], keep: Bools) -> list[Ints]:
    return index if keep.all() else [column[keep] for column in index]


def _is_full_table(instance: Instance, index: list[Ints], unused: Bools) -> bool:
    """Whether values of incompatible pairs are mere filling, in data that covers all pairs.

    A lone one more likely means that the pair was left out of COMPATIBLE by mistake.
    """
    pair = index[0] * len(instance.machines) + index[1]
    pairs = len(instance.products) * len(instance.machines)
    return len(np.unique(pair)) == pairs and len(np.unique(pair[unused])) == pairs - len(
        instance.rate
    )
