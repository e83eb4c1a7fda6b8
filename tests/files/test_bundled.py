import pytest

from lsopt.files.bundled import best_known, best_known_rows, bundled_names, bundled_path
from lsopt.files.instances import read
from lsopt.rules.diagnosis.proofs import prove_infeasible
from tests.files.samples import SHARED, needs_shared


@pytest.mark.parametrize("row", best_known_rows(), ids=lambda row: row["instance"])
def test_the_best_known_cost_belongs_to_the_data(row):
    instance = read(row["instance"])
    assert best_known(instance.checksum()) == float(row["cost"])
    assert prove_infeasible(instance) == ()
    instance.demand[0, 0] += 1
    assert best_known(instance.checksum()) is None


@pytest.mark.parametrize("name", bundled_names())
def test_the_header_gives_the_source_and_the_cost(name):
    header = bundled_path(name).read_text().split("param T")[0]
    assert "# Source: " in header
    assert f": {best_known(read(name).checksum()):.12g}\n" in header


@needs_shared
@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("pp08a", "lotsizelib/pp08a.mps"),
        ("set1ch", "lotsizelib/set1ch.mps"),
        ("tr24-30", "lotsizelib/G72.DAT"),
        ("X12429A", "trigeiro/X12429A"),
    ],
)
def test_the_original_file_gives_the_bundled_instance(name, file):
    assert read(SHARED / "data" / file).checksum() == read(name).checksum()


@needs_shared
def test_only_the_bundled_tr6_15_has_unit_times_of_one():
    original = read(SHARED / "data/lotsizelib/G30.DAT")
    assert 1 / original.rate == pytest.approx([0.5, 0.7, 0.9, 1.1, 1.3, 1.5])
    original.rate[:] = 1
    assert original.checksum() == read("tr6-15").checksum()
