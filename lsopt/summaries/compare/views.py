"""A comparison for the terminal, and as a page."""

from pathlib import Path

from lsopt.report.frame import write_page
from lsopt.report.markup import Markup, card, row_name, section, tag
from lsopt.summaries.compare.findings import Findings, Topic
from lsopt.summaries.formats import as_text, printable
from lsopt.summaries.table import Column, Table

_ROWS_IN_A_TERMINAL = 12
_ROWS_ON_A_PAGE = 5000
_STYLE = Markup("""
.runs, .remarks { margin: 0; padding: 0; list-style: none; overflow-wrap: anywhere; }
.runs { width: 100%; color: var(--soft); }
.changes tbody tr > * { border-top: 1px solid var(--line); }
.changes .text { text-align: left; }
.changes .sum > * { font-weight: 700; }
@media (max-width: 600px) {
  body { padding: 12px; }
  section, .cards > div { padding: 10px 12px; }
  .cards { grid-template-columns: 1fr 1fr; }
  .cards strong { font-size: 18px; }
  .changes th, .changes td { padding: 4px 5px; font-size: 12px; white-space: normal; }
}
""")


def as_terminal_text(findings: Findings) -> str:
    blocks = ["\n".join(map(printable, [*findings.runs, *findings.notes]))]
    for topic in findings.topics:
        if not topic.is_detail:
            blocks.append(f"{topic.title}. {printable(topic.lead)}\n{_text_table(topic)}".rstrip())
    return "\n\n".join(blocks)


def _text_table(topic: Topic) -> str:
    rows = topic.rows[:_ROWS_IN_A_TERMINAL]
    columns = [
        Column(title, title, [row[n] for row in rows], None if n < topic.text_columns else 0)
        for n, title in enumerate(topic.headings)
    ]
    more = len(topic.rows) - len(rows)
    return as_text(Table(columns, [])) + f"and {more:,} more" * bool(more) if rows else ""


def write_comparison_page(findings: Findings, path: Path) -> None:
    heading = tag("h1", tag("small", "Comparison"), "What changed from A to B")
    header = tag("header", heading, _list(findings.runs, "runs"))
    content = [tag("div", *(card(*headline) for headline in findings.headlines), class_="cards")]
    if findings.notes:
        content.append(tag("section", _list(findings.notes, "remarks")))
    content += map(_section, findings.topics)
    write_page(path, "Comparison of two plans", tag("style", _STYLE), header, tag("main", *content))


def _list(lines: list[str], kind: str) -> Markup:
    return tag("ul", *(tag("li", line) for line in lines), class_=kind)


def _section(topic: Topic) -> Markup:
    def cells(name: str, texts: list[str], first: int) -> list[Markup]:
        return [
            tag(
                name,
                text,
                class_="text" if n < topic.text_columns else "nil" * (text == "0") or None,
            )
            for n, text in enumerate(texts[first:], start=first)
        ]

    rows = [
        tag(
            "tr", row_name(row[0]), *cells("td", row, 1), class_="sum" if n == topic.total else None
        )
        for n, row in enumerate(topic.rows[:_ROWS_ON_A_PAGE])
    ]
    lead = topic.lead
    if len(rows) < len(topic.rows):
        lead += f" The first {len(rows):,} of {len(topic.rows):,} rows are shown."
    head = tag("thead", tag("tr", *cells("th", topic.headings, 0)))
    table = tag("div", tag("table", head, tag("tbody", *rows), class_="changes"), class_="scroll")
    return section(topic.title.lower().replace(" ", "-"), topic.title, lead, table if rows else "")
