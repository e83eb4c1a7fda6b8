"""Names in CSV files: a spreadsheet must not run them, and a reader must get them back."""

import re

_FORMULA_STARTS = "=+-@＝＋－＠"
# Leading apostrophes are part of the pattern, so that a name that looks guarded is guarded again.
_NEEDS_GUARD = re.compile(rf"'*(?:[\s{re.escape(_FORMULA_STARTS)}].*|.*\s'*)", re.DOTALL)


def protect(name: str) -> str:
    """The cell for a name. One that could be run as a formula, or trimmed, gains apostrophes."""
    if not _NEEDS_GUARD.fullmatch(name):
        return name
    return f"'{name}'" if name.rstrip("'")[-1].isspace() else f"'{name}"


def unprotect(cell: str) -> str:
    """The name in a cell: unprotect(protect(name).strip()) == name for every name."""
    if not (cell.startswith("'") and _NEEDS_GUARD.fullmatch(cell[1:])):
        return cell
    name = cell[1:]
    return name.removesuffix("'") if name.rstrip("'")[-1].isspace() else name
