"""Which table each sheet or file is, by its name."""

from __future__ import annotations

from lsopt.files.sheets.cells.sources import Source
from lsopt.files.sheets.problems import TO_IGNORE, Problems
from lsopt.files.sheets.wording.headings import is_remark, misspelt_table, table_meaning, words


def assign(sources: list[Source], problems: Problems) -> tuple[dict[str, Source], list[Source]]:
    """The source of each table, and the other sources that may yet hold data."""
    claims: dict[str, list[Source]] = {}
    for source in sources:
        claims.setdefault(table_meaning(source.name), []).append(source)
    unknown = claims.pop("", [])
    tables, others = {}, []
    for table, rivals in claims.items():
        best = [source for source in rivals if words(source.name) == words(table)] or rivals
        if len(best) > 1:
            cause = f"this and {best[0].title} both are the {table} table; keep one"
            problems.add(best[1].title, cause)
        tables[table] = best[0]
        others += [source for source in rivals if source not in best]
    for source in unknown:
        if is_remark(source.name):
            continue
        meant = misspelt_table(source.name)
        if meant and meant not in tables:
            problems.add(source.title, f"unknown table; rename it {meant}, or {TO_IGNORE}")
        else:
            others.append(source)
    return tables, others
