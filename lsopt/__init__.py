"""Big-bucket lot sizing: what to make, on which machine and in which period, at least cost.

The names in `__all__` are the public interface. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lsopt.errors import InputError
from lsopt.version import __version__

if TYPE_CHECKING:
    from lsopt.api import solve, verify
    from lsopt.files.frames import from_tables
    from lsopt.files.instances import read, write
    from lsopt.model.abstract import abstract_model
    from lsopt.plant.instance import Instance
    from lsopt.plant.plan import Lot, Plan
    from lsopt.rules.verifier import Verdict
    from lsopt.solved import Result

__all__ = [
    "InputError",
    "Instance",
    "Lot",
    "Plan",
    "Result",
    "Verdict",
    "__version__",
    "abstract_model",
    "from_tables",
    "read",
    "solve",
    "verify",
    "write",
]

# Imported on first use, so that a command pays only for the libraries that it needs.
_HOMES = {
    "Instance": "rules.catalogue",
    "Lot": "plant.plan",
    "Plan": "plant.plan",
    "Result": "solved",
    "Verdict": "rules.verifier",
    "abstract_model": "model.abstract",
    "from_tables": "files.frames",
    "write": "files.instances",
    "read": "files.instances",
    "solve": "api",
    "verify": "api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lsopt' has no attribute {name!r}")
    return getattr(import_module(f"lsopt.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
