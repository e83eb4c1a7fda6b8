"""Starting a new interpreter that finds the same code as this one."""

import os
import sys


def python_command(module: str, *arguments: str) -> list[str]:
    """The command that calls a module's `main`, in whatever folder it is run."""
    path = [os.path.abspath(entry) for entry in sys.path]
    code = f"import sys; sys.path[:] = {path!a}; from {module} import main; sys.exit(main())"
    return [sys.executable, "-c", code, *arguments]
