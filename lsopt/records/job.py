"""One run as the user asked for it, in plain values that can travel to another process."""

import os
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from lsopt.settings import Settings


@dataclass(frozen=True)
class Job:
    """Paths are as the user typed them, relative to `home`."""

    instance: str
    settings: Settings
    folder: Path
    start: str | None = None
    xlsx: bool = True
    html: bool = True
    home: Path = field(default_factory=Path.cwd)
    environment: dict[str, str] = field(default_factory=dict)
    config: dict[str, Any] = field(default_factory=dict)  # resolved, for .hydra/config.yaml
    overrides: tuple[str, ...] = ()
    choices: dict[str, Any] = field(default_factory=dict)  # of Hydra's config groups
    reading: dict[str, Any] = field(default_factory=dict)  # the keywords of `read` that are given
    excel_csv: bool = False

    def locate(self, path: str | Path) -> Path:
        return self.home / os.path.expanduser(path)


def split_model(model: str) -> tuple[str | None, str]:
    """A model's file (None for a bundled one), and the ":function" that may follow it."""
    if model.endswith(".py"):
        return model, ""
    file, colon, function = model.rpartition(":")
    return (file, colon + function) if file.endswith(".py") else (None, "")


def model_name(settings: Settings) -> str:
    """The model as text, since the Python interface also takes a path or a function."""
    model = settings.model
    return f"the function {getattr(model, '__name__', 'model')}" if callable(model) else str(model)


def settings_to_json(settings: Settings) -> dict[str, Any]:
    stored = {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(settings).items()}
    return stored | {"tlim": None} if settings.tlim == float("inf") else stored


def settings_from_json(stored: dict[str, Any]) -> Settings:
    """A setting that the record lacks is newer than the record, and takes its default."""
    known = {entry.name for entry in fields(Settings)}
    values: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in stored.items()
        if name in known and value is not None
    }
    return Settings(**values)
