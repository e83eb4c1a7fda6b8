"""Which table each sheet or file is, by its name."""

from __future__ import annotations

from lsopt.files.sheets.cells.sources import Source
from lsopt.files.sheets.problems import TO_IGNORE, Problems
from lsopt.files.sheets.tables.header import header_meanings
from lsopt.files.sheets.tables.table import indices_of
from lsopt.files.sheets.wording.headings import is_remark, misspelt_table, table_meaning, words
from lsopt.files.sheets.wording.vocabulary import SETTINGS, SIGNS, VALUES


def assign(sources: list[Source], problems: Problems) -> tuple[dict[str, Source], list[Source]]:
    """The source of each table, and the other sources."""
    meaning = {source: table_meaning(source.name) for source in sources}
    named = set(meaning.values())
    for source, table in meaning.items():
        loose = table_meaning(source.name, loosely=True)
        if (
            loose
            and loose not in named
            and (not table or loose == "capacity")
            and _fits(source, loose)
        ):
            meaning[source] = loose
        elif table == "machines" and _lists_shared_resources(source, named):
            meaning[source] = "resources"
    claims: dict[str, list[Source]] = {}
    for source, table in meaning.items():
        claims.setdefault(table, []).append(source)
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
        is_known = is_remark(source.name) or table_meaning(source.name, loosely=True)
        meant = "" if is_known else misspelt_table(source.name)
        if meant and meant not in tables:
            problems.add(source.title, f"unknown table; rename it {meant}, or {TO_IGNORE}")
        else:
            others.append(source)
    return tables, others


def _fits(source: Source, table: str) -> bool:
    """A sheet called Recipes or Supplies may be for people alone."""
    return table not in SIGNS or not SIGNS[table].isdisjoint(header_meanings(source))


def _lists_shared_resources(source: Source, named: set[str]) -> bool:
    """A table called resources holds the machines, unless it or another speaks of shared ones."""
    if "resource" not in words(source.name) or "resources" in named:
        return False
    headings = header_meanings(source) & VALUES.keys()
    return any("r" in indices_of(name) for name in (named | headings) - {"", SETTINGS})
