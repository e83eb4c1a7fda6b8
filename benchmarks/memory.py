"""Print a run's resident memory, with its search process, once a minute. Linux only.

The arguments are lsopt's keys, such as: instance=plant-12-16-12-1 tlim=600
"""

import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path


def megabytes(pid: int) -> float:
    process = Path("/proc", str(pid))
    fields = dict(line.split(":", 1) for line in (process / "status").read_text().splitlines())
    children = (process / "task" / str(pid) / "children").read_text().split()
    own = int(fields.get("VmRSS", "0 kB").split()[0]) * 1024 / 1e6
    return own + sum(megabytes(int(child)) for child in children)


def main() -> int:
    command = [sys.executable, "-m", "lsopt", *sys.argv[1:]]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as run:
        started, pause = time.monotonic(), 30
        while run.poll() is None:
            with suppress(subprocess.TimeoutExpired):
                run.wait(pause)
                break
            print(f"{time.monotonic() - started:5.0f} s {megabytes(run.pid):6.1f} MB", flush=True)
            pause = 60
    return run.returncode


if __name__ == "__main__":
    sys.exit(main())
