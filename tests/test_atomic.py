import pytest

from lsopt.atomic import replacing
from lsopt.errors import InputError


def test_the_file_changes_only_at_the_end_and_keeps_its_mode(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")
    path.chmod(0o600)
    with replacing(path) as temporary:
        temporary.write_text("new")
        assert path.read_text() == "old"
    assert path.read_text() == "new"
    assert path.stat().st_mode & 0o777 == 0o600
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("raised", "seen"), [(OSError, InputError), (KeyError, KeyError)])
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, raised, seen):
    path = tmp_path / "a.csv"
    path.write_text("old")
    with pytest.raises(seen), replacing(path) as temporary:
        temporary.write_text("half")
        raise raised
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_link_is_followed(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "real")
    with replacing(tmp_path / "link") as temporary:
        temporary.write_text("new")
    assert (tmp_path / "real").read_text() == "new"


@pytest.mark.parametrize("name", [".", "file/below"])
def test_a_place_that_cannot_hold_a_file_is_named(tmp_path, name):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot write"), replacing(tmp_path / name):
        pass
