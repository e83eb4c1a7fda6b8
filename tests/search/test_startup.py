import os
import shutil
import subprocess
import sys

import pytest
from filelock import FileLock

from lsopt.plant.result import Work
from lsopt.search import jit, kernel_cache
from lsopt.search.annealing import startup
from lsopt.search.budget import Budget
from tests.command_line import finish, start, wait_until

# Prints whether the group was cached, and whether this process compiled anything.
LOAD = """
from numba.core import event
from lsopt.search.annealing import startup
from lsopt.search.budget import Budget
cached = startup.is_cached("network")
with event.install_recorder("numba:run_pass") as passes:
    startup.await_kernels(Budget(600))
print(cached, bool(passes.buffer))
"""
ASK = """
from lsopt.search.annealing.startup import kernels_compiled
from lsopt.search.budget import Budget
print(kernels_compiled(Budget(600)))
"""


def double(number):
    return 2 * number


@pytest.fixture
def cache(tmp_path):
    """A filled cache of the test's own."""
    if not kernel_cache.is_cached("network"):
        subprocess.run([sys.executable, "-m", startup.__name__], check=True)
    filled = next(f for f in kernel_cache.folders() if (f / "network.json").exists())
    return shutil.copytree(filled, tmp_path / filled.name)


def python(code, cache, prefix=()):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache.parent)}
    command = [*prefix, sys.executable, "-c", code]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_a_cut_off_file_is_mended_after_the_run_that_met_it_has_ended(cache):
    (data,) = cache.glob("*plan_products.1.nbc")
    mark = cache / "network.json"
    data.write_bytes(data.read_bytes()[:1000])
    before = mark.stat().st_ino
    assert python(ASK, cache) == "False"
    wait_until(lambda: mark.stat().st_ino != before)
    assert python(LOAD, cache) == "True False"


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 40])
def test_a_damaged_file_is_written_anew(suffix, kept, tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "folders", lambda: [tmp_path])
    monkeypatch.setattr(jit, "writable_folder", lambda: tmp_path)
    assert jit.kernel(double)(2) == 4
    (file,) = tmp_path.glob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:kept])
    mended, loaded = jit.kernel(double), jit.kernel(double)
    assert mended(3) == loaded(3) == 6
    assert not mended.stats.cache_hits and loaded.stats.cache_hits


@pytest.mark.skipif(sys.platform != "linux", reason="takes the right to write away")
def test_a_filled_cache_is_used_where_nothing_can_be_written(cache):
    prefix = []
    if os.geteuid() == 0:
        prefix = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
        if not shutil.which("setpriv") or subprocess.run([*prefix, "true"]).returncode:
            pytest.skip("root can write anywhere")
    cache.chmod(0o555)
    unwritable = "from lsopt.search.kernel_cache import *; assert writable_folder() is None"
    assert python(unwritable + LOAD, cache, prefix) == "True False"
    cache.chmod(0o755)


def test_no_second_compiler_starts_while_one_is_at_work(cache):
    (cache / "network.json").unlink()
    count = "from lsopt.search import compiler; print(len(compiler._started))"
    with FileLock(cache / "network.lock"):
        assert python(ASK + count, cache).split() == ["False", "0"]


@pytest.mark.parametrize("compiling", [False, True])
def test_a_replay_gets_the_recorded_answer_whatever_the_cache_holds(compiling, monkeypatch):
    monkeypatch.setattr(startup, "_is_on_its_way", lambda _: compiling)
    budget = Budget(600)
    assert startup.kernels_compiled(budget) is not compiling
    monkeypatch.setattr(startup, "_is_on_its_way", lambda _: not compiling)
    replay = Budget(600, replay=Work(2, budget.work.timeouts))
    assert startup.kernels_compiled(replay) is not compiling


def test_a_run_that_ends_before_its_search_still_gets_the_cache_filled(cache, tmp_path):
    (cache / "network.json").unlink()
    environment = os.environ | {"NUMBA_CACHE_DIR": "."}
    finish(start(tmp_path, "tlim=0.001", "output.html=false", env=environment))
    wait_until((cache / "network.json").exists)
