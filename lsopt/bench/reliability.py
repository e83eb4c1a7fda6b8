"""Whether replays repeat, killed runs keep a valid plan, and joblib speeds a sweep up.

Run it on an idle machine with two cores and the extras highs and joblib.
"""

import itertools
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

LSOPT = (sys.executable, "-m", "lsopt")
ALGORITHMS = ("auto", "hybrid", "tabu", "rf", "rf-one-product", "mip")
INSTANCES = ("tr12-30", "plant-12-16-12-1", "tr24-30")
LEAST_SPEED_UP = 1.7


def lsopt(*arguments: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*LSOPT, *map(str, arguments)], capture_output=True, text=True)


def replays(folder: Path, runs: int) -> bool:
    """Each run is stopped by tlim on an idle machine, and replayed beside a busy loop."""
    kinds = itertools.cycle(itertools.product(ALGORITHMS, ("glpk", "highs")))
    same = 0
    for number, (algo, solver) in zip(range(runs), kinds, strict=False):
        run, instance = folder / str(number), INSTANCES[(number + number // 12) % len(INSTANCES)]
        keys = (f"instance={instance}", f"algo={algo}", f"solver={solver}", f"seed={number}")
        made = lsopt(*keys, "tlim=5", f"hydra.run.dir={run}")
        with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as busy:
            try:
                again = lsopt("replay", run)
            finally:
                busy.kill()
        good = made.returncode == again.returncode == 0 and "trace is the same" in again.stdout
        same += good
        print(*keys, "identical" if good else f"MISS\n{made.stderr}{again.stdout}", flush=True)
    print(f"Replays: {same} of {runs} identical")
    return same == runs


def kills(folder: Path, runs: int) -> bool:
    rng, valid = random.Random(1), 0
    for number in range(runs):
        run, instance = folder / str(number), INSTANCES[number % len(INSTANCES)]
        keys = (f"instance={instance}", f"algo={('hybrid', 'auto')[number % 2]}", f"seed={number}")
        command, silent = [*LSOPT, *keys, f"hydra.run.dir={run}"], subprocess.DEVNULL
        with subprocess.Popen(command, stdout=silent, stderr=silent) as process:
            while not (run / "plan.csv").exists() and process.poll() is None:
                time.sleep(0.005)
            time.sleep(rng.uniform(0, 3))
            was_running = process.poll() is None
            process.kill()
        good = was_running and lsopt("verify", instance, run / "plan.csv").returncode == 0
        valid += good
        print(*keys, "valid" if good else "MISS", flush=True)
    print(f"Kills: {valid} of {runs} left a valid plan")
    return valid == runs


def joblib(folder: Path, runs: int) -> bool:
    """The jobs stop by iterations, so that both sweeps do the same work."""
    seconds = []
    for workers in (1, 2):
        started = time.monotonic()
        lsopt(
            *("-m", "instance=tr12-30", "algo=hybrid", "iterations=40", "tlim=600"),
            f"seed=range(0,{runs})",
            *("hydra/launcher=joblib", f"hydra.launcher.n_jobs={workers}"),
            f"hydra.sweep.dir={folder / str(workers)}",
        ).check_returncode()
        seconds.append(time.monotonic() - started)
    one, two = seconds
    print(f"joblib: {one:.1f} s on one worker, {two:.1f} s on two, {one / two:.2f} times as fast")
    return one / two >= LEAST_SPEED_UP


CHECKS = {check.__name__: check for check in (replays, kills, joblib)}


def is_reliable(only: str | None, runs: int) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        passed = [CHECKS[name](Path(folder, name), runs) for name in ([only] if only else CHECKS)]
    return all(passed)
