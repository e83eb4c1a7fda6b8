import sys

import pytest

import lsopt
from lsopt.cli.main import COMMANDS, main


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["lsopt", *arguments])
        return main(), "".join(capsys.readouterr())

    return call


def test_help_lists_every_command(command):
    status, text = command("--help")
    assert status == 0
    assert all(f"\n  {name} " in text for name in COMMANDS)


def test_convert_keeps_the_data_and_never_writes_over_its_source(command):
    assert command("convert", "tr6-15", "a.xlsx")[0] == 0
    assert command("convert", "a.xlsx", "a.dat")[0] == 0
    assert lsopt.read("a.dat").checksum() == lsopt.read("tr6-15").checksum()
    assert command("convert", "a.xlsx", "./a.xlsx")[0] == 2


def test_the_options_of_generate_are_the_suffixes_of_a_plants_name(command):
    options = ("--load", "0.7", "--no-backlog", "--overtime")
    assert command("generate", "plant-4-2-5-3", "p.dat", *options)[0] == 0
    named = lsopt.read("plant-4-2-5-3-load0.7-no-backlog-overtime")
    assert lsopt.read("p.dat").checksum() == named.checksum()
    assert command("generate", "plant-4-2", "p.dat")[0] == 2
    assert command("generate", "plant-4-2-5-3", "p.dat", "--load", "nan")[0] == 2


@pytest.mark.parametrize(
    ("row", "status", "told"),
    [("a,m,1,1,5", 0, "Cost 7 "), ("a,m,1,1,4", 1, "late"), ("b,m,1,1,5", 2, "plan.csv")],
)
def test_verify(command, tmp_path, row, status, told):
    (tmp_path / "one.dat").write_text(
        "param T := 1; set PRODUCTS := a; set MACHINES := m; param capacity := m 1 9; "
        "param demand := a 1 5; param setup_cost := a m 1 7;"
    )
    (tmp_path / "plan.csv").write_text(f"product,machine,period,setup,quantity\n{row}\n")
    given, text = command("verify", "one.dat", "plan.csv")
    assert given == status
    assert told in text
