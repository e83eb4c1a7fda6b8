"""Running the command line as a user does: in a process of its own."""

import json
import subprocess
import sys
import time
from pathlib import Path

QUICK = ("instance=pp08a", "algo=hybrid", "formulation=paper", "iterations=2")
ENDLESS = ("instance=tr6-30", "algo=hybrid", "formulation=paper", "tlim=600")
DEAR_SETUPS = """
def extend(model, surcharge=1):
    print("chatter from the model")
    model.total_cost.expr += surcharge * sum(model.y.values())
"""


def start(folder, *arguments, **options):
    command = [sys.executable, "-m", "lsopt", *map(str, arguments)]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, cwd=folder, stdout=pipe, stderr=pipe, text=True, **options)


def finish(process):
    try:
        out, err = process.communicate(timeout=180)
    finally:
        process.kill()
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def lsopt(folder, *arguments, status=0, **options):
    done = finish(start(folder, *arguments, **options))
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def result(run):
    return json.loads((Path(run) / "result.json").read_text())


def results(folder):
    return {file.parent: result(file.parent) for file in sorted(folder.rglob("result.json"))}


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def children(pid):
    """Linux only."""
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return [int(child) for file in lists for child in file.read_text().split()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def wait_until(condition, process=None):
    for _ in range(6000):
        if condition():
            return
        assert process is None or process.poll() is None, process.communicate()
        time.sleep(0.02)
    raise AssertionError("it never happened")
