"""KEY=VALUE arguments: Hydra's grammar, but paths are taken as a shell would take them."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from lsopt.cli.commands import COMMANDS
from lsopt.errors import InputError
from lsopt.files.text import did_you_mean
from lsopt.records.job import split_model

GROUPS = ("solver", "algo", "formulation", "model", "experiment")
READING_KEYS = ("period_length", "pick", "add_up")
_FOLDER_KEYS = ("hydra.run.dir", "hydra.sweep.dir", "hydra.sweep.subdir")
_FILE_KEYS = ("instance", "start", "model.file")
_HYDRA_SYNTAX = re.compile(r"""'.*'|".*"|(choice|sort|shuffle)\(.*\)""", re.DOTALL)


@dataclass(frozen=True)
class Override:
    """One value of one key. A path goes around Hydra's grammar, and `text` is just that path."""

    key: str
    text: str
    is_path: bool = False
    prefix: str = ""

    @property
    def is_for_hydra(self) -> bool:
        return self.key.startswith(("hydra.", "hydra/"))

    def __str__(self) -> str:
        return f"{self.prefix}{self.key}={self.text}"


Choices = dict[str, list[Override]]  # by key; several values make a sweep


def parse_overrides(arguments: Iterable[str]) -> Choices:
    parsed = (_parse(argument) for argument in arguments)
    return {values[0].key: values for values in parsed}


def single_values(arguments: Iterable[str]) -> list[Override]:
    """For the commands that cannot sweep."""
    choices = parse_overrides(arguments)
    for key, values in choices.items():
        if len(values) > 1:
            raise InputError(f"{key} takes one value here; write a list in brackets")
    return [values[0] for values in choices.values()]


def _parse(argument: str) -> list[Override]:
    name, equals, value = argument.partition("=")
    key = name.lstrip("+")
    if not equals or not key:
        hint = did_you_mean(argument, COMMANDS)
        if not hint:
            hint = f"; try instance={argument}" if os.path.exists(argument) else "; see --help"
        raise InputError(f"{argument!r} is neither a command nor KEY=VALUE{hint}")
    if not value.strip():
        raise InputError(f"{key}= needs a value")
    prefix = name[: -len(key)] if key.startswith("hydra") else ""  # our own keys need no "+"
    if key in (*_FOLDER_KEYS, *_FILE_KEYS) or (key == "model" and ".py" in value):
        return [_path_override(key, path) for path in _paths(key, value)]
    if key in ("pick", "add_up") and value != "null" and not re.search(r"""^\[?\s*['"]""", value):
        # A heading or a cell may hold any sign, but for the commas that separate them.
        value = re.sub(r"(?<=[\[,])[^,]+(?=,|\]$)" if value[0] == "[" else r"[^,]+", _quoted, value)
    return [Override(key, text, prefix=prefix) for text in _hydra_values(key, value)]


def _quoted(match: re.Match[str]) -> str:
    return "'" + match[0].strip().replace("'", "\\'") + "'"


def _path_override(key: str, path: str) -> Override:
    is_null = path == "null" and key in ("start", "model.file")
    is_group = key == "model" and split_model(path)[0] is None
    return Override(key, path, is_path=not (is_null or is_group))


def _paths(key: str, value: str) -> list[str]:
    def exists(path: str) -> bool:
        return os.path.lexists(os.path.expanduser(split_model(path)[0] or path))

    if _HYDRA_SYNTAX.fullmatch(value) and not exists(value):
        return [_unquoted(text) for text in _hydra_values(key, value)]
    if key in _FOLDER_KEYS:
        return [value]
    paths, pieces = [], value.split(",")
    while pieces:  # a comma separates values unless it is part of a name that exists
        longest = (n for n in range(len(pieces), 1, -1) if exists(",".join(pieces[:n])))
        count = next(longest, 1)
        path = ",".join(pieces[:count])
        paths.append(path if exists(path) else _unescaped(path.strip()))
        del pieces[:count]
    return paths


def _unescaped(path: str) -> str:
    if len(path) > 1 and path[0] == path[-1] and path[0] in "'\"":
        return path[1:-1]
    return path if os.sep == "\\" else re.sub(r"\\([ ()\[\]{}:=])", r"\1", path)


def parse_value(text: str) -> Any:
    return OverridesParser.create().parse_override(f"key={text}").value()


def _unquoted(text: str) -> str:
    value = parse_value(text)
    return value if isinstance(value, str) else text


def _hydra_values(key: str, value: str) -> list[str]:
    try:
        override = OverridesParser.create().parse_override(f"{key}={value}")
        if not override.is_sweep_override():
            return [value]
        if override.is_discrete_sweep() and (values := list(override.sweep_string_iterator())):
            return values
    except (HydraException, ValueError, TypeError, RecursionError):
        pass
    raise InputError(f"cannot read {key}={value}; a text with spaces or signs needs quotes")
