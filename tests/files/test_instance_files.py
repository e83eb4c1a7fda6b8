import gzip

import pytest

from lsopt.errors import InputError
from lsopt.files.instances import read, write
from lsopt.plant.limits import MAX_FILE_BYTES
from tests.files.samples import HEAD


@pytest.mark.parametrize("dest", ["a.dat", "a.DAT", "a.xlsx", "new/folder"])
def test_every_format_gives_the_instance_back(tmp_path, dest):
    instance = read("plant-3-4-2-1")
    write(instance, tmp_path / dest)
    assert read(str(tmp_path / dest)).checksum() == instance.checksum()


@pytest.mark.parametrize("dest", ["a.dat", "a.xlsx", "a"])
def test_packed_files_are_read(tmp_path, dest):
    instance = read("plant-3-4-2-1")
    write(instance, tmp_path / dest)
    for file in [file for file in tmp_path.rglob("*") if file.is_file()]:
        file.with_name(f"{file.name}.gz").write_bytes(gzip.compress(file.read_bytes()))
        file.unlink()
    again = read(next(tmp_path.iterdir()))
    assert (again.name, again.checksum()) == ("a", instance.checksum())


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    (tmp_path / "a.dat.gz").write_bytes(gzip.compress(b" " * 20_000))
    monkeypatch.setattr("lsopt.plant.limits.MAX_FILE_BYTES", 10_000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read(tmp_path / "a.dat.gz")


def test_a_key_for_tables_is_not_ignored_elsewhere():
    with pytest.raises(InputError, match="are for workbooks"):
        read("pp08a", period_length="week")


def test_a_bundled_name_means_the_same_in_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pp08a").write_text(HEAD)
    assert len(read("pp08a").products) == 8
    assert read("./pp08a").products == ("Jam", "Tea")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("pp8a", "did you mean 'pp08a'"),
        ("week.dat", "did you mean 'week1.dat'"),
        ("", "no such file"),
        ("a\0", "no such file"),
        ("old.xls", "save it as .xlsx"),
        ("demand.csv", "give the folder"),
        ("model.lp", "not a plant's data. lsopt reads an .xlsx"),
        ("other.txt", "layout of this file is unknown. lsopt reads an .xlsx"),
        ("cut.dat.gz", "damaged or cut off"),
    ],
)
def test_a_source_that_cannot_be_read_is_explained(tmp_path, monkeypatch, source, cause):
    monkeypatch.chdir(tmp_path)
    for name in ("week1.dat", "old.xls", "demand.csv", "model.lp"):
        (tmp_path / name).touch()
    (tmp_path / "other.txt").write_text("items: 3\n1 2 3\n")
    (tmp_path / "cut.dat.gz").write_bytes(gzip.compress(HEAD.encode())[:-9])
    with pytest.raises(InputError, match=cause):
        read(source)


def test_a_file_past_the_limit_is_not_read(tmp_path):
    with (tmp_path / "a.dat").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="too large"):
        read(tmp_path / "a.dat")


def test_an_unknown_format_is_not_written(tmp_path):
    with pytest.raises(InputError, match="end the name with"):
        write(read("rgna"), tmp_path / "a.mps")
    assert not list(tmp_path.iterdir())
