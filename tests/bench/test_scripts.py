"""The measurements of whole runs, through the scripts that forward to `lsopt benchmark`."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.command_line import QUICK

SCRIPTS = Path(__file__).parents[2] / "benchmarks"


def script(folder, name, *arguments):
    command = [sys.executable, SCRIPTS / name, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_runs_lsopt_with_the_keys(tmp_path):
    done = script(tmp_path, "memory.py", *QUICK, "hydra.run.dir=run")
    assert done.returncode == 0 and (tmp_path / "run/plan.csv").is_file()


def test_reliability_takes_its_options(tmp_path):
    done = script(tmp_path, "reliability.py", "--only", "kills", "--runs", "0")
    assert done.returncode == 2 and "--runs must be 1 or more" in done.stderr
