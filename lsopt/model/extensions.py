"""Find and run a user's extension of the model. Pyomo is not imported until one runs."""

import runpy
import traceback
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from lsopt.errors import InputError
from lsopt.model.neighbours import Neighbours
from lsopt.plant.instance import Instance

BUNDLED = ("rgna",)


@dataclass(frozen=True)
class Extension:
    """A function that changes a constructed Pyomo model in place."""

    label: str
    function: Callable[..., None]
    options: Mapping[str, Any]
    surroundings: Callable[[], AbstractContextManager[None]] = nullcontext

    def apply(self, model: Any) -> None:
        try:
            with self.surroundings():
                self.function(model, **self.options)
        except Exception as error:
            raise _explained(self.label, error) from error


def find_extension(
    instance: Instance, model: str | Callable[..., None], options: Mapping[str, Any] | None
) -> Extension | None:
    """None stands for the standard model. The data's own model applies unless another is named."""
    options = options or {}
    if callable(model):
        return Extension(getattr(model, "__name__", "model"), model, options)
    name = instance.model if model == "standard" else str(model)
    if name == "standard":
        if options:
            raise InputError("the standard model takes no options")
        return None
    if name in BUNDLED:
        return Extension(name, import_module(f"lsopt.model.{name}").extend, options)
    file, _, function = (name, "", "extend") if name.endswith(".py") else name.rpartition(":")
    if not file.endswith(".py"):
        known = ", ".join(("standard", *BUNDLED))
        raise InputError(f"model must be one of {known}, or a .py file, not {name!r}")
    importable = Neighbours(Path(file), Path.cwd()).importable
    with importable():
        return Extension(Path(file).name, _load_function(Path(file), function), options, importable)


def _load_function(file: Path, name: str) -> Callable[..., None]:
    if not file.is_file():
        raise InputError(f"{file}: no such model file")
    try:
        function = runpy.run_path(str(file)).get(name)
    except Exception as error:
        raise _explained(file.name, error) from error
    if not callable(function):
        raise InputError(f"{file}: the file has no function {name}(model)")
    return function


def _explained(label: str, error: Exception) -> InputError:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if Path(frame.filename).name == label]
    place = f"{label}, line {lines[-1]}" if lines else label
    return InputError(f"{place}: {type(error).__name__}: {error}")
