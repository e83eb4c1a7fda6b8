"""A run's resident memory, with its search process, once a minute. Linux only."""

import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from lsopt.errors import InputError


def megabytes(pid: int) -> float:
    process = Path("/proc", str(pid))
    fields = dict(line.split(":", 1) for line in (process / "status").read_text().splitlines())
    children = (process / "task" / str(pid) / "children").read_text().split()
    own = int(fields.get("VmRSS", "0 kB").split()[0]) * 1024 / 1e6
    return own + sum(megabytes(int(child)) for child in children)


def watch_memory(keys: Sequence[str]) -> int:
    """Run lsopt with these keys, and give its exit status."""
    if sys.platform != "linux":
        raise InputError("benchmark memory works on Linux only")
    with subprocess.Popen([sys.executable, "-m", "lsopt", *keys]) as run:
        started, pause = time.monotonic(), 30
        while run.poll() is None:
            with suppress(subprocess.TimeoutExpired):
                run.wait(pause)
                break
            print(f"{time.monotonic() - started:5.0f} s {megabytes(run.pid):6.1f} MB", flush=True)
            pause = 60
    return run.returncode
