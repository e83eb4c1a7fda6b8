from itertools import product

import pytest

from lsopt.files.sheets.cells.formula_guard import protect, unprotect


def test_every_short_name_comes_back_and_is_never_a_formula():
    for length in range(6):
        for letters in product("'=- \ta", repeat=length):
            name = "".join(letters)
            cell = protect(name)
            assert unprotect(cell.strip()) == name
            assert not cell.startswith(("=", "-", " ", "\t"))


@pytest.mark.parametrize("name", ["Rye bread", "007", "A-1", "'t Hoekje", "<b>"])
def test_ordinary_names_are_left_alone(name):
    assert protect(name) == name == unprotect(name)
