"""Importing Pyomo without the parts of SciPy that it asks for in advance and lsopt never uses."""

import gc
import sys
from importlib import import_module
from types import ModuleType

_UNUSED = ("scipy.stats", "scipy.integrate", "scipy.spatial")


def preload_pyomo() -> None:
    """Halves a run's start-up. SciPy still imports those parts for any code that uses them."""
    gc.disable()  # imports make many objects and no garbage
    import_module("scipy.sparse")
    stand_ins = {name: ModuleType(name) for name in _UNUSED if name not in sys.modules}
    sys.modules.update(stand_ins)
    try:
        bool(import_module("pyomo.common.dependencies").scipy_available)
    finally:
        for name in stand_ins:
            del sys.modules[name]
    import_module("pyomo.environ")
    gc.freeze()
    gc.enable()
