"""Model files that import the user's other modules."""

import shutil
import subprocess
import sys
from pathlib import Path

from pytest import approx

import lsopt as api
from lsopt.model.neighbours import Neighbours
from tests.command_line import QUICK, contents, lsopt, result

FILES = {
    "models/fee.py": """
import math, prices
def extend(model):
    from shared.tax import RATE
    model.total_cost.expr += prices.FEE * RATE
""",
    "models/unused.py": "",
    "shared/__init__.py": "",
    "shared/tax.py": "from .rates import *",
    "shared/rates.py": "RATE = 2",
}
SETTINGS = {"algo": "rf", "formulation": "paper"}


def project(folder, fee):
    for name, text in (FILES | {"models/prices.py": f"FEE = {fee}"}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def test_only_what_is_imported_counts(tmp_path):
    found = Neighbours(Path("models/fee.py"), project(tmp_path, 1)).files()
    assert sorted(found) == ["prices.py", "shared/__init__.py", "shared/rates.py", "shared/tax.py"]


def test_each_model_gets_its_own_neighbours(tmp_path, monkeypatch):
    plain, path = api.solve("pp08a", **SETTINGS), list(sys.path)
    for fee in (100, 300):
        monkeypatch.chdir(project(tmp_path / str(fee), fee))
        verdict = api.verify("pp08a", plain.plan, model="models/fee.py")
        assert verdict.objective == approx(plain.objective + 2 * fee)
    assert sys.path == path and "prices" not in sys.modules


def test_the_installed_command_runs_it_and_the_record_replays_alone(tmp_path):
    home = project(tmp_path / "home", 100)
    # Like the `lsopt` script, and unlike `python -m`, this has no working folder on its path.
    (tmp_path / "script.py").write_text("from lsopt.cli.main import main\nexit(main())")
    command = [sys.executable, tmp_path / "script.py", *QUICK, "model=models/fee.py"]
    subprocess.run([*command, "hydra.run.dir=../run"], cwd=home, check=True, capture_output=True)
    assert result(tmp_path / "run")["costs"]["extension"] == approx(200)
    shutil.rmtree(home)
    (tmp_path / "prices.py").write_text("FEE = 5")
    before = contents(tmp_path / "run")
    told = lsopt(tmp_path, "replay", "run").stdout
    assert "trace is the same" in told and "changed" not in told
    assert contents(tmp_path / "run") == before
