"""Starting an interpreter: with the same code as this one, and quickly."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


def python_command(module: str, *arguments: str) -> list[str]:
    """The command that calls a module's `main`, in whatever folder it is run."""
    path = [os.path.abspath(entry) for entry in sys.path]
    code = f"import sys; sys.path[:] = {path!a}; from {module} import main; sys.exit(main())"
    return [sys.executable, "-c", code, *arguments]


@contextmanager
def importing() -> Iterator[None]:
    """Imports make many objects and no garbage, so the collector need never look at them."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
