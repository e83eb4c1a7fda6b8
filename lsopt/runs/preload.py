"""Importing Pyomo without the parts of SciPy that it asks for in advance and lsopt never uses."""

import sys
from importlib import import_module
from types import ModuleType

from lsopt.interpreter import importing

_UNUSED = ("scipy.stats", "scipy.integrate", "scipy.spatial")


@importing()
def preload_pyomo() -> None:
    """Halves a run's start-up. SciPy still imports those parts for any code that uses them."""
    import_module("scipy.sparse")
    stand_ins = {name: ModuleType(name) for name in _UNUSED if name not in sys.modules}
    sys.modules.update(stand_ins)
    try:
        bool(import_module("pyomo.common.dependencies").scipy_available)
    finally:
        for name in stand_ins:
            del sys.modules[name]
    import_module("pyomo.environ")
