import subprocess
import sys

import pytest

import lsopt


def test_solving_starts_no_hydra_and_writes_no_file(tmp_path):
    code = """
import sys, lsopt
instance = lsopt.read("pp08a")
costs = [lsopt.solve(instance, algo="hybrid", iterations=5, seed=1).objective for _ in range(2)]
assert costs[0] == costs[1] and "hydra" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    assert not list(tmp_path.iterdir())


def test_every_public_name_exists():
    assert all(hasattr(lsopt, name) for name in lsopt.__all__)


@pytest.mark.parametrize(
    "setting",
    [{"algo": "best"}, {"tlim": 0}, {"gap": 2}, {"seed": 1.5}, {"timelimit": 5}, {"tenure": 3}],
    ids=str,
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(lsopt.InputError, match=next(iter(setting))):
        lsopt.solve("pp08a", **setting)


def test_verify_takes_edited_lots():
    result = lsopt.solve("pp08a")
    lots = list(result.plan)
    assert lsopt.verify("pp08a", lots).objective == pytest.approx(7350)
    assert "late" in lsopt.verify("pp08a", lots[1:]).violations[0]
