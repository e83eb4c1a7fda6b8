"""Which columns of a table hold values, and of which parameter."""

from __future__ import annotations

from collections.abc import Container

from lsopt.files.sheets.cells.grid import text_of
from lsopt.files.sheets.tables.table import LISTS, Column, Table, indices_of, parameter_of
from lsopt.files.sheets.wording.headings import (
    Heading,
    is_nested,
    is_remark,
    plain_words,
    read_heading,
    total_likeness,
    words,
)
from lsopt.files.sheets.wording.period_labels import meanings
from lsopt.files.sheets.wording.roles import role_of
from lsopt.files.sheets.wording.spelling import fold
from lsopt.files.sheets.wording.vocabulary import TIME_PER_UNIT, VALUES
from lsopt.plant.instance import FIELDS
from lsopt.plant.parameters import with_role
from lsopt.rules.catalogue import PARAMETERS


def choose_columns(table: Table, headings: dict[int, Heading], labels: Container[str]) -> None:
    """`labels` are the listed periods."""
    for at, heading in headings.items():
        meaning = _meaning_in(table, heading.meaning)
        if meaning == "demand" and table.name != "demand":
            table.unknown[at] = table.heading(at)  # such as a product's yearly demand
        elif meaning in VALUES and (at not in table.keys.values() or "p" in table.keys):
            table.columns.append(
                Column(at, heading._replace(meaning=meaning), names=_names(table, meaning))
            )
    _skip_cost_rates(table)
    if table.name == "bom":
        _find_usage(table, headings)
    elif table.name not in LISTS:
        _find_own_values(table, headings, labels)


def _meaning_in(table: Table, meaning: str) -> str:
    """In a table of shared resources, Capacity is theirs and not a machine's."""
    if meaning not in FIELDS or meaning not in PARAMETERS:
        return meaning
    return with_role(PARAMETERS[meaning].role, indices_of(table.name)[0]) or meaning


def _names(table: Table, meaning: str) -> str:
    parameter = PARAMETERS[parameter_of(meaning)]
    if parameter.names:
        return parameter.names
    is_choice = parameter.kind == "flag" and parameter.decision
    return "p" if is_choice and "m" in table.keys and "p" not in table.keys else ""


def _generic(table: Table, headings: dict[int, Heading]) -> list[int]:
    """The columns with a heading such as Value or Hours, which takes its meaning from the table."""
    found = [at for at, heading in headings.items() if heading.meaning == "value"]
    return sorted(table.numeric(set(found))) or found


def _other_quantities(table: Table) -> list[int]:
    """Such as "Quantity required", where nothing plainer is there."""
    spare = {at for at in table.spare_columns() if not role_of(table.heading(at))[0]}
    named = {at for at in spare if {"qty", "quantity"} & {*words(table.heading(at))}}
    return sorted(table.numeric({at for at in named if not table.heading(at).startswith("#")}))


def _skip_cost_rates(table: Table) -> None:
    """ERPNext's Hour Rate is money, and its Batch Size is what an Operation Time is for."""
    titles = {" ".join(plain_words(table.heading(c.at))): c for c in table.columns}
    is_timed = any(column.heading.meaning == TIME_PER_UNIT for column in table.columns)
    wrong = {"hour rate": True, "hourly rate": is_timed, "batch size": "operation time" in titles}
    for title in filter(wrong.get, titles):
        table.columns.remove(titles[title])


def _find_usage(table: Table, headings: dict[int, Heading]) -> None:
    """Other values in a bill, such as ERPNext's Rate, are not the parent's."""
    (own,) = (name for name, parameter in PARAMETERS.items() if parameter.table == table.name)
    table.columns = [column for column in table.columns if column.parameter == own]
    if not table.columns:
        found = table.roles("quantity") or _generic(table, headings) or _other_quantities(table)
        nested = [at for at in found if is_nested(table.heading(at))]
        table.columns = [Column(at, Heading(own)) for at in nested or found]


def _find_own_values(table: Table, headings: dict[int, Heading], labels: Container[str]) -> None:
    texts = {at: text_of(table.header.cells[at]) for at in headings}
    across = [
        at
        for at, text in texts.items()
        if text in labels or text.strip().casefold() in labels or meanings(text)
        if at not in table.keys.values() and not headings[at].meaning
    ]
    own = [column for column in table.columns if column.parameter == parameter_of(table.name)]
    generic = _generic(table, headings)
    others = [column for column in table.columns if column not in own]
    if across and "t" in indices_of(table.name) and not ("t" in table.keys and (own or generic)):
        table.keys.pop("t", None)
        heading = _with_table_units(table, Heading(table.name))
        table.columns = others + [Column(at, heading, table.header.cells[at]) for at in across]
        table.unknown |= {column.at: texts[column.at] for column in own}  # a sum or an average
        return
    if table.holds_orders:
        orders = table.roles("order")
        if orders or table.roles("document") or (len(generic) > 1 and table.roles("quantity")):
            others = []  # they are the order's, such as ERPNext's Rate, which is a price
        if found := table.roles("open")[:1] or ([] if own else table.roles("quantity")[:1]):
            own, generic = [], found
        generic = [at for at in generic if at not in orders] or _other_quantities(table) or generic
    if not own:
        own = [
            Column(at, headings[at]._replace(meaning=table.name), names=_names(table, table.name))
            for at in generic
        ]
    table.columns = others + [c._replace(heading=_with_table_units(table, c.heading)) for c in own]


def find_matrix(
    table: Table, headings: dict[int, Heading], names: dict[str, dict[str, str]]
) -> None:
    """One of two keys may run across the top. `names` are those of the earlier tables."""
    own = indices_of(table.name).removesuffix("t")
    lacking = [index for index in own if index not in table.keys]
    if own not in ("pm", "fm") or len(lacking) != 1 or table.period_columns:
        return
    spare = [at for at in table.spare_columns() if headings[at].meaning in ("", "value")]
    listed = [at for at in spare if fold(table.heading(at)) in names.get(lacking[0], ())]
    if listed and table.name not in ("families", "family_setups"):
        others = {
            at
            for at in spare
            if not (is_remark(table.heading(at)) or total_likeness(table.heading(at)))
        }
        heading = _with_table_units(table, Heading("" if table.name in LISTS else table.name))
        table.across = lacking[0]
        across = sorted({*listed, *table.numeric(others)})
        table.columns += [Column(at, heading, table.header.cells[at]) for at in across]


def _with_table_units(table: Table, heading: Heading) -> Heading:
    """Units may also stand in the sheet's name or in a title, as in "Capacity (hours)"."""
    name = table.sheet.title.removeprefix("sheet ").removeprefix("table ").strip("'")
    name = name.removesuffix(".gz").rsplit(".", 1)[0]
    for text in [name, *(text_of(cell) for row in table.titles for cell in row.cells.values())]:
        stated = read_heading(text)
        if stated.meaning in (heading.meaning, "value"):
            heading = heading._replace(
                time_units=heading.time_units or stated.time_units,
                scaled=heading.scaled or stated.scaled,
            )
    return heading
