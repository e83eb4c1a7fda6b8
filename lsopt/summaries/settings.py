"""A run's settings but for its seed, named as on the command line and with values as text."""

import json
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from lsopt.records.job import settings_to_json
from lsopt.records.record import Record
from lsopt.settings import Settings

UNREADABLE = "(unreadable)"
_USED_BY = {"destruction": ("hybrid",), "tenure": ("hybrid", "tabu"), "without": ("auto",)}
_DIGITS_SHOWN = 8


def settings_of(runs: list[Record]) -> list[dict[str, str]]:
    """Where one name covers different data or code, the start of a checksum joins the name."""
    settings = [_stated(run) for run in runs]
    checksums = [_checksums(run) for run in runs]
    contents: dict[tuple[str, str], set[str]] = defaultdict(set)
    for stated, known in zip(settings, checksums, strict=True):
        for key in known.keys() & stated.keys():
            contents[key, stated[key]].add(known[key])
    for stated, known in zip(settings, checksums, strict=True):
        for key, checksum in known.items():
            if key not in stated:  # a start plan has no name in a record
                stated[key] = checksum[:_DIGITS_SHOWN]
            elif len(contents[key, stated[key]]) > 1:
                stated[key] += f" ({checksum[:_DIGITS_SHOWN]})"
    return settings


def _checksums(run: Record) -> dict[str, str]:
    digests = run.inputs.get("digests")
    by_role = (digests if isinstance(digests, dict) else {}) | {"instance": run.instance_checksum}
    return {
        role.replace("option:", "model.options."): checksum
        for role, checksum in by_role.items()
        if isinstance(checksum, str)
    }


def _stated(run: Record) -> dict[str, str]:
    known = {key: value for key in ("algo", "solver") if (value := getattr(run, key))}
    settings: dict[str, Any] = {"instance": run.instance or UNREADABLE}
    # A setting that a record lacks is newer than the record, which ran with its default.
    defaults = settings_to_json(Settings()) if run.settings else {}
    for key, value in (defaults | known | run.settings).items():
        if key in _USED_BY:
            if run.algo in _USED_BY[key]:
                settings |= _algorithm_option(key, value)
        elif key == "model_options" and isinstance(value, Mapping):
            settings |= {f"model.options.{name}": option for name, option in value.items()}
        elif key != "seed":
            settings[key] = value
    return {key: _text(value) for key, value in settings.items()}


def _algorithm_option(key: str, value: Any) -> dict[str, Any]:
    if key == "without":
        return {"algo.without": sorted(value, key=str) if isinstance(value, list) else value}
    if isinstance(value, list) and len(value) == 2:
        return {f"algo.{key}.min": value[0], f"algo.{key}.max": value[1]}
    return {f"algo.{key}": value}


def _text(value: Any) -> str:
    if value is None or value == []:
        return "none"
    if isinstance(value, list):
        return ",".join(map(_text, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")  # tlim=60 and tlim=60.0 are one setting
    return value if isinstance(value, str) else json.dumps(value, sort_keys=True)
