"""Which columns of a table hold its products, machines, periods and other names."""

from __future__ import annotations

from collections.abc import Container

from lsopt.files.sheets.problems import Problems
from lsopt.files.sheets.tables.table import KEY_NAMES, Table, indices_of
from lsopt.files.sheets.wording.headings import Heading, is_nested, words
from lsopt.files.sheets.wording.spelling import fold

INDICES = {name: index for index, name in KEY_NAMES.items()}


def choose_keys(
    table: Table, headings: dict[int, Heading], products: Container[str], problems: Problems
) -> None:
    """`products` are those of the tables that were read before."""
    own = indices_of(table.name)
    ranked = sorted(headings, key=lambda at: headings[at].rank)
    meaning = {at: _meaning(table, at, headings[at].meaning) for at in ranked}
    rivals = [at for at in ranked if meaning[at] == "product"]
    if len(rivals) > 1 and _numbers_lines(table, rivals[0], products):
        del meaning[rivals[0]]
    if "c" in own:
        meaning = _in_a_bill(table, meaning)
    for at, name in meaning.items():
        index = INDICES.get(name, "-")
        # In a list, "line" or "date" is a remark; "period" makes its values vary.
        if index in own or (index == "t" and headings[at].rank == 0 and "c" not in own):
            first = table.keys.setdefault(index, at)
            if first != at and headings[first] == headings[at]:
                cause = f"a second column for the {name}; keep one"
                problems.add(table.heading_place(at), cause, f"{table.name} headings")
    vague = ("name", "component") if own[0] == "p" else ("name",)
    named = [at for name in reversed(vague) for at in meaning if meaning[at] == name]
    if named and "c" not in own:
        table.keys.setdefault(own[0], named[0])


def _meaning(table: Table, at: int, meaning: str) -> str:
    """A resource is a machine, but not in the tables of shared resources."""
    is_shared = "r" in indices_of(table.name) and "resource" in words(table.heading(at))
    return "resource" if meaning == "machine" and is_shared else meaning


def _numbers_lines(table: Table, at: int, products: Container[str]) -> bool:
    """In SAP's documents, Item is the number of a line, and Material is the product."""
    return (
        words(table.heading(at)) == ["item"]
        and (table.name == "bom" or bool(table.roles("order")))
        and all(text.strip().isdigit() and fold(text) not in products for text in table.texts(at))
    )


def _in_a_bill(table: Table, meaning: dict[int, str]) -> dict[int, str]:
    """Beside a parent, or among the lines of a document, an item is a component."""
    named = set(meaning.values())

    def side(at: int) -> str:
        if meaning[at] != "product":
            return "product" if meaning[at] == "parent" else meaning[at]
        if "parent" in named or is_nested(table.heading(at)):
            return "" if "component" in named else "component"
        return "product"

    return {at: side(at) for at in meaning}
