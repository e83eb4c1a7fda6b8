import os
import shutil
import signal
import sys

import pytest

from lsopt.files.bundled import bundled_path
from tests.command_line import ENDLESS, QUICK, contents, finish, lsopt, results, start, wait_until

SWEEP = ("-m", "hydra.sweep.dir=my sweep", "output.xlsx=false", "output.html=false")
LAUNCHERS = {
    "basic": ("hydra", ()),
    "joblib": ("hydra_plugins.hydra_joblib_launcher", ("hydra.launcher.n_jobs=2",)),
    "submitit_local": ("hydra_plugins.hydra_submitit_launcher", ()),
    "ray": ("hydra_plugins.hydra_ray_launcher", ("+hydra.launcher.ray.init.num_cpus=2",)),
}


def on(launcher):
    package, options = LAUNCHERS[launcher]
    pytest.importorskip(package)
    return (f"hydra/launcher={launcher}", *options)


def test_a_second_sweep_runs_only_what_is_new_or_changed(tmp_path):
    mine = tmp_path / "mine.dat"
    shutil.copy(bundled_path("pp08a"), mine)
    lsopt(tmp_path, *SWEEP, *QUICK, "instance=plant-3-2-4-1,mine.dat")
    first = results(tmp_path)
    shutil.copy(bundled_path("tr6-15"), mine)
    done = lsopt(tmp_path, *SWEEP, *QUICK, f"instance=plant-3-2-4-1,mine.dat,{mine}.gone", status=2)
    second = results(tmp_path)
    own, plant = first
    assert second[plant] == first[plant] and done.stdout.count("skipped") == 1
    assert not (plant / "lsopt-inputs").exists()
    assert second[own]["instance_checksum"] != first[own]["instance_checksum"]
    [failed] = second.keys() - first.keys()
    assert "no such file" in second[failed]["error"]
    assert str(tmp_path) not in second[failed]["error"]


@pytest.mark.parametrize("launcher", ["joblib", "submitit_local", "ray"])
def test_on_a_launcher_a_crash_costs_only_its_job(tmp_path, launcher):
    (tmp_path / "crash.py").write_text("import os\ndef extend(model): os.abort()")
    arguments = (*SWEEP, *QUICK, *on(launcher), "model=crash.py,standard")
    # Ray keeps a token in the home folder.
    lsopt(tmp_path, *arguments, status=1, env=os.environ | {"HOME": str(tmp_path)})
    runs = {run["settings"]["model"]: run for run in results(tmp_path).values()}
    assert "crashed" in runs["crash.py"]["error"]
    assert (runs["standard"]["state"], runs["standard"]["status"]) == ("finished", "feasible")
    for file, content in contents(tmp_path / "my sweep").items():
        assert os.fsencode(tmp_path) not in content, file


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
@pytest.mark.parametrize("launcher", ["basic", "joblib"])
def test_a_signal_stops_a_sweep_and_its_job_is_not_taken_for_finished(tmp_path, launcher):
    process = start(tmp_path, *SWEEP, *ENDLESS, *on(launcher), "seed=1,2,3")
    wait_until(lambda: any(tmp_path.glob("*/*/plan.csv")), process)
    process.send_signal(signal.SIGTERM)
    done = finish(process)
    assert done.returncode == 1 and "3 left" in done.stdout
    runs = results(tmp_path).values()
    assert {run["state"] for run in runs} == {"interrupted"}
    assert len(runs) < 3
