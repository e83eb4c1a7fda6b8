import pytest

from lsopt.errors import InputError
from lsopt.files.instances import read

SMALL = """    2    3
    1
   50
 0.50 1.20   4.  30.
 2.00 3.00   6.  70.
    1    2
    3    4
    5    6

  notes 1 2
"""


def read_text(tmp_path, text, name="G1.DAT"):
    (tmp_path / name).write_text(text)
    return read(tmp_path / name)


@pytest.mark.parametrize("name", ["G1.DAT", "X1", "a.dat"])
def test_the_format_is_known_by_its_content(tmp_path, name):
    instance = read_text(tmp_path, SMALL, name)
    assert instance.demand.tolist() == [[1, 3, 5], [2, 4, 6]]
    assert instance.rate.tolist() == [2, 0.5]
    assert instance.holding_cost[:, 2].tolist() == [1.2, 3]
    assert instance.setup_time[:, 2].tolist() == [4, 6]
    assert instance.setup_cost[:, 2].tolist() == [30, 70]
    assert instance.capacity.tolist() == [[50, 50, 50]]


@pytest.mark.parametrize("blocks", [(range(15), range(15, 30), range(30, 32)), (range(32),)])
def test_demand_comes_in_blocks_of_products(tmp_path, blocks):
    lines = [" ".join(str(10 * p + t) for p in block) for block in blocks for t in range(2)]
    instance = read_text(tmp_path, "32 2\n1\n9\n" + "1 1 1 1\n" * 32 + "\n".join(lines))
    assert instance.demand.tolist() == [[10 * p, 10 * p + 1] for p in range(32)]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("    3    4", "    3", "line 7: the demand of period 2: expected 2 numbers, found 1"),
        ("    3    4", "    3   -4", "line 7: .*'-4'"),
        ("    5    6", "    5    6\n7 8", "line 9: there is more demand"),
        ("    5    6\n\n  notes 1 2", "", "line 7: the Trigeiro file ends here"),
        ("0.50", "0", "line 4: the unit time"),
        ("    1\n", "    2\n", "line 2: .*one machine"),
        ("2    3\n", "2 4000000000\n", "line 1: the instance is too large"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path, SMALL.replace(old, new))
