"""A planner's second Monday, on the command line."""

import shutil
from html import escape

from lsopt import read
from lsopt.files.instances import write
from lsopt.files.plans.reader import read_plan
from tests.command_line import lsopt, result
from tests.weeks import made, workshop

QUIET = ("algo=mip", "output.html=false", "output.xlsx=false")


def test_a_frozen_run_keeps_last_weeks_lots_says_so_replays_and_compares(tmp_path):
    old, new = workshop(), workshop(1, products=("Chair", "Desk"), capacity=60)
    write(old, tmp_path / "old.dat")
    write(new, tmp_path / "new.dat")
    lsopt(tmp_path, "instance=old.dat", *QUIET, "hydra.run.dir=a")
    keys = ("start=a", "freeze=2", "deliver_all=true")
    done = lsopt(tmp_path, "instance=new.dat", *QUIET, *keys, "hydra.run.dir=b")
    assert "Frozen  2 periods" in done.stdout and "products that are gone: 'Stool'" in done.stderr

    def frozen(instance, run):
        lots = made(instance, read_plan(instance, tmp_path / run / "plan.csv"))
        return {k: q for k, q in lots.items() if k[0] in new.products and k[2] in new.periods[:2]}

    assert frozen(new, "b") == frozen(old, "a") != {}
    record = result(tmp_path / "b")
    assert (record["settings"]["freeze"], record["settings"]["deliver_all"]) == (2, True)
    assert read(tmp_path / "b/lsopt-inputs/new.dat").checksum() == record["instance_checksum"]

    compared = lsopt(tmp_path, "compare", "a", "b").stdout
    assert "Products only in A: 'Stool'" in compared and "freeze 0 and 2" in compared
    assert "shared periods 2027-W02 to 2027-W04" in compared
    assert escape("only in B: '2027-W05'") in (tmp_path / "outputs/compare_a_b.html").read_text()
    shutil.rmtree(tmp_path / "a")
    assert "The trace is the same" in lsopt(tmp_path, "replay", "b").stdout


def test_lost_sales_pass_through_a_start_and_a_replay(tmp_path):
    write(workshop(capacity=25, lost_sale_cost=4), tmp_path / "tight.dat")
    lsopt(tmp_path, "instance=tight.dat", *QUIET, "hydra.run.dir=a")
    first = result(tmp_path / "a")
    lost = (tmp_path / "a/plan.lost_sales.csv").read_text()
    assert first["costs"]["lost_sales"] > 0

    lsopt(tmp_path, "instance=tight.dat", *QUIET, "start=a", "iterations=0", "hydra.run.dir=b")
    assert result(tmp_path / "b")["costs"] == first["costs"]
    assert (tmp_path / "b/lsopt-inputs/start.lost_sales.csv").read_text() == lost
    shutil.rmtree(tmp_path / "a")
    assert "The plan is the same" in lsopt(tmp_path, "replay", "b").stdout
