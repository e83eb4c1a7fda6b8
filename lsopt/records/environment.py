"""The software and hardware of a run, with nothing that names the user or the host."""

import hashlib
import os
import platform
import re
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from lsopt.version import __version__

_LIBRARIES = ("numpy", "scipy", "pyomo", "numba")


def versions(solver_package: str) -> dict[str, str]:
    return {
        "lsopt": __version__,
        "lsopt_source": source_digest(),
        "solver": f"{solver_package} {_installed(solver_package)}",
        "python": platform.python_version(),
    } | {name: _installed(name) for name in _LIBRARIES}


@cache
def source_digest() -> str:
    """Tells apart two states of the code that carry the same version number."""
    package, total = Path(__file__).parents[1], hashlib.sha256()
    for file in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        if not file.startswith("instances/"):  # inside the package only in a wheel
            total.update((package / file).read_bytes().replace(b"\r\n", b"\n"))
    return total.hexdigest()[:16]


@cache
def _installed(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "missing"


def hardware() -> dict[str, Any]:
    memory = _proc_field("meminfo", "MemTotal")
    return {
        "cpu": _proc_field("cpuinfo", "model name") or platform.processor() or None,
        "architecture": platform.machine(),
        "cores": os.cpu_count(),
        "memory_gb": memory and round(int(memory.split()[0]) / 2**20, 1),
        "system": platform.system(),
    }


def peak_memory_mb(worker: int) -> float | None:
    """The worker's peak plus what this process holds now; known on Linux."""
    sizes = [_proc_field(f"{worker}/status", "VmHWM"), _proc_field("self/status", "VmRSS")]
    known = [int(size.split()[0]) for size in sizes if size]
    return round(sum(known) / 1024, 1) if len(known) == len(sizes) else None


def cpu_seconds(process: int) -> float | None:
    """Known on Linux."""
    columns = _proc_text(f"{process}/stat").rpartition(")")[2].split()
    return (int(columns[11]) + int(columns[12])) / os.sysconf("SC_CLK_TCK") if columns else None


def _proc_field(file: str, name: str) -> str | None:
    match = re.search(rf"^{name}\s*:\s*(.+)", _proc_text(file), re.MULTILINE)
    return match[1] if match else None


def _proc_text(file: str) -> str:
    try:
        return Path("/proc", file).read_text("utf-8", errors="replace")
    except OSError:
        return ""
