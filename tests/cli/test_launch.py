"""What a sweep asks of each launcher for runs with several threads."""

import sys

import pytest

from lsopt.cli import launch, main
from lsopt.settings import usable_cores


class Configured(Exception):
    pass


@pytest.fixture
def launcher_for(monkeypatch, tmp_path):
    configure = launch._configure

    def stop_there(config, *others):
        configure(config, *others)
        raise Configured(config.hydra.launcher)

    def configured(name, *keys):
        pytest.importorskip(f"hydra_plugins.hydra_{name.split('_')[0]}_launcher")
        sweep = ["-m", "seed=1,2,3", "instance=pp08a", f"hydra/launcher={name}", *keys]
        monkeypatch.setattr(sys, "argv", ["lsopt", *sweep])
        with pytest.raises(Configured) as stopped:
            main.main()
        return stopped.value.args[0]

    monkeypatch.setattr(launch, "_configure", stop_there)
    monkeypatch.chdir(tmp_path)
    return configured


def test_slurm_is_asked_for_the_cores_unless_the_user_has(launcher_for):
    assert launcher_for("submitit_slurm", "threads=1,4").cpus_per_task == 4
    own = launcher_for("submitit_slurm", "threads=4", "hydra.launcher.cpus_per_task=6")
    assert own.cpus_per_task == 6


def test_ray_reserves_the_cores_but_no_more_than_its_own_instance_has(launcher_for):
    for threads, reserved in ((3, 3), (8, 4)):
        keys = (f"threads={threads}", "+hydra.launcher.ray.init.num_cpus=4")
        assert launcher_for("ray", *keys).ray.remote.num_cpus == reserved


def test_joblib_starts_as_many_jobs_as_the_cores_hold(launcher_for):
    assert launcher_for("joblib", f"threads={usable_cores()}").n_jobs == 1
    assert launcher_for("joblib", "threads=all", "hydra.launcher.n_jobs=2").n_jobs == 2
