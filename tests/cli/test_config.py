from dataclasses import replace
from pathlib import Path

import pytest

from lsopt.cli.config import Composer
from lsopt.cli.jobs import make_job
from lsopt.cli.overrides import parse_overrides
from lsopt.cli.sweep_jobs import finished_record, sweep_folder, sweep_jobs
from lsopt.errors import InputError
from lsopt.files.bundled import bundled_names
from lsopt.files.generator import parse_plant_name
from lsopt.resources import CONF_FOLDER
from lsopt.runs.signals import Stop
from lsopt.settings import ALGORITHMS, AUTO_PARTS, FORMULATIONS, SOLVERS, Settings


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def jobs(*arguments):
    composer, choices = Composer(), parse_overrides(arguments)
    config = composer.compose([values[0] for values in choices.values() if len(values) == 1])
    return sweep_jobs(composer, config, choices, sweep_folder(config, choices), Stop())


def job(*arguments):
    composer = Composer()
    overrides = [only for [only] in parse_overrides(arguments).values()]
    return make_job(composer, composer.compose(overrides), overrides)


def write(path, text=""):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)


def test_the_config_and_the_python_interface_have_the_same_defaults_and_choices():
    assert (job().instance, job().settings) == ("tr6-15", Settings())
    for group, names in {
        "algo": ALGORITHMS,
        "solver": SOLVERS,
        "formulation": FORMULATIONS,
    }.items():
        for name in names:
            assert getattr(job(f"{group}={name}").settings, group) == name


def test_every_key_reaches_the_settings():
    typed = (
        "algo=tabu tlim=1.5 clock=cpu +iterations=7 gap=0.01 seed=-3 algo.destruction.min=0.2 "
        "algo.destruction.max=0.4 algo.tenure.min=2 algo.tenure.max=9 "
        f"algo.without={AUTO_PARTS[0]} model=a.py:f model.options.k=[1,2] output.xlsx=false"
    )
    made = job(*typed.split())
    assert made.settings == Settings(
        algo="tabu",
        tlim=1.5,
        clock="cpu",
        iterations=7,
        gap=0.01,
        seed=-3,
        destruction=(0.2, 0.4),
        tenure=(2, 9),
        without=AUTO_PARTS[:1],
        model="a.py:f",
        model_options={"k": [1, 2]},
    )
    assert (made.xlsx, made.html) == (False, True)


@pytest.mark.parametrize(
    "name",
    ["usine été.dat", "a, b (2) [x].dat", "${seed}.dat", "a${b\\${c}", "007", "it's=1", "計画,x"],
)
def test_ordinary_paths_need_no_quotes(name):
    write(name)
    made = job(f"instance={name}", f"start={name}")
    assert (made.instance, made.start) == (name, name)
    assert [j.instance for j in jobs(f"instance=pp08a,{name},rgna")] == ["pp08a", name, "rgna"]


def test_hydra_quotes_and_interpolations_still_work():
    assert job("instance='a, b.dat'").instance == "a, b.dat"
    assert job("instance=plant-3-2-4-${seed}", "seed=5").instance == "plant-3-2-4-5"
    assert [j.settings.seed for j in jobs("seed=range(1,4)")] == [1, 2, 3]


@pytest.mark.parametrize(
    ("argument", "cause"),
    [
        ("tlimit=3", "did you mean 'tlim'"),
        ("+tlimit=3", "not a key"),
        ("tlim=soon", "tlim must be a number"),
        ("tlim=nan", "tlim must be a number"),
        ("tlim=${nothing}", "nothing"),
        ("tlim=", "needs a value"),
        ("tlim=[1", "cannot read"),
        ("seed=1.5", "whole number"),
        ("algo=annealing", "hybrid"),
        ("algo.destruction=3", "algo.destruction.min"),
        ("algo.destruction.max=2", "from 0 to 1"),
        ("algo.without={a:1}", "bad config|algo.without"),
        ("model=unknown", r"\.py file"),
        ("experiment=table9", "table3"),
        ("output.html=perhaps", "true or false"),
        ("hydra.nothing=1", "hydra.nothing"),
        ("verfy", "did you mean 'verify'"),
    ],
)
def test_a_mistake_is_named_in_one_line(argument, cause):
    with pytest.raises(InputError, match=cause) as raised:
        job(argument)
    assert "\n" not in str(raised.value)


def test_a_users_own_model_and_experiment_are_found_in_their_folder():
    write("conf/model/mine.py")
    write("conf/model/mine.yaml", "file: mine.py\noptions: {limit: 3}")
    write(
        "conf/experiment/ours.yaml",
        "# @package _global_\ndefaults: [override /model: mine]\ntlim: 9\n"
        "hydra: {sweeper: {params: {seed: '1,2', algo: 'tabu,hybrid'}}}",
    )
    made = jobs("experiment=ours", "algo=rf")
    assert [(j.settings.algo, j.settings.seed, j.settings.tlim) for j in made] == [
        ("rf", 1, 9),
        ("rf", 2, 9),
    ]
    assert Path(made[0].settings.model) == Path("conf/model/mine.py")
    assert made[0].settings.model_options == {"limit": 3}


@pytest.mark.parametrize(
    ("text", "cause"), [("file: [", "not valid YAML"), ("fiel: a.py", "model.file")]
)
def test_a_mistake_in_a_users_config_is_named(text, cause):
    write("conf/model/mine.yaml", text)
    with pytest.raises(InputError, match=cause):
        job("model=mine")


@pytest.mark.parametrize(
    "file", sorted(CONF_FOLDER.glob("experiment/*.yaml")), ids=lambda f: f.stem
)
def test_an_experiment_takes_a_shorter_tlim_and_names_real_instances(file):
    made = jobs(f"experiment={file.stem}", "tlim=2", "seed=1")
    assert len(made) > 1
    assert {j.settings.tlim for j in made} == {2}
    assert all(j.instance in bundled_names() or parse_plant_name(j.instance) for j in made)


def test_table3_has_the_papers_settings():
    made = jobs("experiment=table3", "instance=pp08a", "algo=hybrid")
    assert [j.settings for j in made] == [
        Settings(algo="hybrid", formulation="paper", clock="cpu", tlim=3600, seed=seed)
        for seed in (1, 2, 3)
    ]


def test_each_large_plant_has_its_own_tlim():
    limits = {j.instance: j.settings.tlim for j in jobs("experiment=large", "seed=2")}
    assert (limits["plant-5000-50-24-2"], limits["plant-1000-20-24-2-no-backlog"]) == (300, 60)


def test_no_two_jobs_share_a_folder_and_a_job_keeps_its_own():
    fixed = "hydra.sweep.dir=s"
    made = jobs(fixed, "instance=a/p.dat,b/p.dat", "seed=1,1", "tlim=1,2")
    assert len({j.folder for j in made}) == 8
    assert jobs(fixed, "instance=b/p.dat", "tlim=2")[0].folder in {j.folder for j in made}
    assert len({j.folder for j in jobs(fixed, "seed=1,2", "hydra.sweep.subdir=same")}) == 2
    numbered = jobs(fixed, "seed=1,2", "hydra.sweep.subdir=${hydra.job.num}")
    assert [j.folder.name for j in numbered] == ["0", "1"]


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("pick=Usine:Saint-Étienne (nord)", "Usine:Saint-Étienne (nord)"),
        ("pick=[Site:North, Client:L'Oréal]", ["Site:North", "Client:L'Oréal"]),
        ("pick='Site:A, B'", "Site:A, B"),
        ("add_up=007", "007"),
        ("period_length=weeks", "weeks"),
    ],
)
def test_a_reading_key_takes_any_heading(typed, value):
    assert job(typed).reading == {typed.partition("=")[0]: value}


def test_jobs_of_the_first_release_keep_their_folders():
    def name(*keys):
        return jobs("instance=X11429A", "tlim=30", *keys)[0].folder.name

    assert name() == "X11429A_auto_seed1_88eb319c"
    assert len({name(), name("deliver_all=true"), name("period_length=week")}) == 3


def test_jobs_of_the_first_release_stay_finished():
    run = Path(__file__).parents[1] / "records/format1"
    files = {"instance": "small.dat", "start": "start.csv", "model": "fee.py"}
    keys = [f"{key}={run / 'lsopt-inputs' / name}" for key, name in files.items()]
    keys += ["algo=hybrid", "formulation=paper", "iterations=3", "model.options.fee=10"]
    assert finished_record(replace(job(*keys), folder=run))
    for new in ("freeze=1", "add_up=Site"):
        assert not finished_record(replace(job(*keys, new), folder=run))
