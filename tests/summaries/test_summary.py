import argparse
import csv
import io
import json
import subprocess
import sys
from dataclasses import asdict

import numpy as np
import pytest

import lsopt
from lsopt.cli import summarize
from lsopt.errors import InputError
from lsopt.settings import Settings
from lsopt.summaries.groups import group_runs
from lsopt.summaries.plot_gap import gaps_over_time
from lsopt.summaries.plot_iterations import plot_iterations
from lsopt.summaries.series import Series


@pytest.fixture
def runs(tmp_path):
    return tmp_path / "runs"


def record(runs, objective, trace=(), stored=None, instance="mill", checksum="a" * 64, **settings):
    """A run's folder. It is slim unless there is a trace of (seconds, current, best)."""
    settings = Settings(**{"algo": "hybrid", **settings})
    folder = runs / str(len(list(runs.glob("*"))))
    folder.mkdir(parents=True)
    result = {
        "format_version": 1,
        "instance": instance,
        "instance_checksum": checksum,
        "algo": settings.algo,
        "solver": settings.solver,
        "seed": settings.seed,
        "status": "no_plan" if objective is None else "feasible",
        "objective": objective,
        "seconds": 10,
        "settings": asdict(settings),
    }
    (folder / "result.json").write_text(json.dumps(result | (stored or {})))
    if trace:
        rows = [f"{k},{s},{current},{best},drop,\n" for k, (s, current, best) in enumerate(trace)]
        text = "".join(["iteration,seconds,current,best,move,bound\n", *rows])
        (folder / "trace.csv").write_text(text)
    return folder


@pytest.fixture
def command(runs, capsys):
    def call(*flags):
        parser = argparse.ArgumentParser()
        summarize.add_arguments(parser)
        assert summarize.run(parser.parse_args([str(runs), *map(str, flags)])) == 0
        return capsys.readouterr()

    return call


@pytest.fixture
def table(command):
    def columns(*names, flags=()):
        rows = csv.DictReader(io.StringIO(command("--format", "csv", *flags).out))
        return [tuple(row[name] for name in names) for row in rows]

    return columns


def test_seeds_are_pooled_and_only_differing_settings_are_columns(runs, command):
    for seed, cost in enumerate([100, 110, 150], 1):
        figures = {"gap": seed / 8, "first_plan_seconds": seed, "peak_memory_mb": 90 + seed}
        record(runs, cost, stored=figures, seed=seed, tlim=60.0 if seed == 2 else 60)
    record(runs, 200, algo="tabu")
    assert command("--format", "csv").out.splitlines() == [
        "instance,algo,runs,failed,worst,average,best,best_known,gap_percent,"
        "proven_gap_percent,seconds,first_plan_seconds,peak_memory_mb",
        "mill,hybrid,3,0,150,120.0,100,100,20.0,25.0,10.0,2.0,93",
        "mill,tabu,1,0,200,200.0,200,100,100.0,,10.0,,",
    ]
    assert "solver=glpk formulation=tight" in command().out


def test_a_setting_that_an_old_record_lacks_takes_its_default(runs, table):
    record(runs, 100)
    record(runs, 100, stored={"settings": {"algo": "hybrid", "tlim": 60}}, seed=2)
    assert table("runs") == [("2",)]


def test_an_option_splits_only_the_algorithm_that_uses_it(runs, table):
    for algo in ("tabu", "hybrid"):
        for most in (0.5, 0.25):
            record(runs, 100, algo=algo, destruction=(0, most))
    assert table("algo", "algo.destruction.max", "runs") == [
        ("hybrid", "0.25", "1"),
        ("hybrid", "0.5", "1"),
        ("tabu", "", "2"),
    ]


def test_other_data_or_model_options_are_other_problems(runs, table):
    record(runs, 100, model="mine.py")
    record(runs, 300, model="mine.py", model_options={"crews": 2})
    record(runs, 500, model="mine.py", checksum="b" * 64)
    assert table("instance", "model.options.crews", "best_known") == [
        ("mill (aaaaaaaa)", "", "100"),
        ("mill (aaaaaaaa)", "2", "300"),
        ("mill (bbbbbbbb)", "", "500"),
    ]


def test_an_edited_model_and_a_start_plan_are_settings(runs, table):
    for cost, digests in enumerate([{"model": "1"}, {"model": "2"}, {"model": "2", "start": "f"}]):
        record(runs, cost, stored={"inputs": {"digests": digests}}, model="mine.py")
    assert table("model", "start", "best_known") == [
        ("mine.py (1)", "", "0"),
        ("mine.py (2)", "", "1"),
        ("mine.py (2)", "f", "1"),
    ]


def test_a_real_sweep_is_summarised(runs, table):
    sweep = ["-m", "algo=hybrid", "seed=1,2", "instance=pp08a", "iterations=1"]
    folder = f"hydra.sweep.dir={runs.name}"
    subprocess.run([sys.executable, "-m", "lsopt", *sweep, folder], cwd=runs.parent, check=True)
    costs = [json.loads(path.read_text())["objective"] for path in runs.rglob("result.json")]
    (row,) = table("runs", "failed", "average", "best_known")
    assert list(map(float, row)) == pytest.approx([2, 0, sum(costs) / 2, 7350])


def test_a_bundled_optimum_holds_for_its_data_and_its_model_alone(runs, table):
    checksum = lsopt.read("pp08a").checksum()
    record(runs, 7497, instance="copy", checksum=checksum)
    record(runs, 9000, instance="copy", checksum=checksum, model="mine.py")
    record(runs, 8000, instance="pp08a")
    assert [tuple(map(float, row)) for row in table("best_known", "gap_percent")] == [
        (9000, 0),
        (7350, 2),
        (8000, 0),
    ]


def test_failed_runs_are_counted_and_their_costs_are_not(runs, table, command):
    record(runs, 100)
    record(runs, None)
    record(runs, float("nan"))
    record(runs, 900, stored={"state": "unfinished"})
    record(runs, 900, stored={"state": "interrupted"})
    record(runs, None, checksum=None, stored={"state": "failed", "error": "The solver crashed"})
    (record(runs, 100) / "result.json").write_text('{"format_ver')
    assert table("instance", "runs", "failed", "worst") == [
        ("mill", "6", "5", "100"),
        ("(unreadable)", "1", "1", ""),
    ]
    assert f"{runs / '5'}: The solver crashed" in command().err


def test_counters_are_means(runs, table):
    record(runs, 100, stored={"iterations": 10, "counters": {"destructions": 9}})
    record(runs, 100, stored={"iterations": 20, "counters": {}}, seed=2)
    record(runs, 100, algo="mip")
    means = table("mean_iterations", "mean_destructions", flags=["--counters"])
    assert means == [("15.0", "4.5"), ("0.0", "")]


@pytest.mark.parametrize(
    ("file", "name", "expected"),
    [
        ("t.csv", '=A1,"x"', '\n"\'=A1,""x""",1,0,'),
        ("t.md", "a|b <i> *c*", r"| a\|b \<i\> \*c\* |"),
        ("t.tex", r"[50%_&\x]", r"{[}50\%\_\&\textbackslash{}x] & "),
        ("t.txt", "a\x1b[2J\nb", r"a\x1b[2J\nb "),
    ],
)
def test_each_format_keeps_a_name_as_text(runs, command, tmp_path, file, name, expected):
    record(runs, 100, instance=name)
    command("--output", tmp_path / file)
    assert expected in (tmp_path / file).read_text()


def test_a_folder_without_runs_is_refused(runs, command):
    runs.mkdir()
    with pytest.raises(InputError, match="no runs here"):
        command()


def series_of(runs):
    return [Series(group.settings["algo"], group, group.runs) for group in group_runs(runs)]


def test_the_gap_over_time_follows_each_seed(runs):
    record(runs, 100, [(1, 150, 150), (2, 170, 150), (4, 100, 100)])
    record(runs, 110, [(1, "", ""), (3, 110, 110)], seed=2)
    times, gaps = gaps_over_time(series_of(runs)[0])
    assert times.tolist() == [1, 3, 4, 10]
    assert gaps == pytest.approx(np.array([[50, 50, 0, 0], [np.inf, 10, 10, 10]]))


def test_figure_1_has_hybrid_beside_tabu(runs):
    record(runs, 120, [(1, 120, 120), (2, 190, 120)], algo="tabu")
    record(runs, 100, [(1, 120, 120), (2, 130, 120), (3, 100, 100)])
    record(runs, 120, [(1, 120, 120)], algo="rf")
    hybrid, tabu = plot_iterations("mill", series_of(runs)).axes
    assert (hybrid.get_title(), tabu.get_title()) == ("hybrid, seed 1", "tabu, seed 1")
    drawn = {line.get_label(): line.get_ydata().tolist() for line in hybrid.lines}
    assert drawn == {"current": [120, 130, 100], "best": [120, 120, 100]}


def test_plots_stay_in_their_folder_and_names_are_not_formulas(runs, command, tmp_path):
    for name, checksum in ((r"../$\bad{$", "a"), ("bad", "b")):
        record(runs, 100, [(0, 120, 120), (2, 100, 100)], instance=name, checksum=checksum)
    (record(runs, 100, instance="other") / "trace.csv").write_text("iteration\nx\n")
    told = command("--plots", tmp_path / "plots").err
    files = sorted((tmp_path / "plots").iterdir())
    stems = ["gap-bad-2", "gap-bad", "iterations-bad-2", "iterations-bad"]
    assert [file.stem for file in files] == stems
    assert all(file.read_bytes().startswith(b"\x89PNG") for file in files)
    assert "not a readable trace" in told


def test_slim_records_have_nothing_to_plot(runs, command, tmp_path):
    record(runs, 100)
    assert "Nothing to plot" in command("--plots", tmp_path / "plots").err
