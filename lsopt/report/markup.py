"""HTML elements whose text and attributes are escaped unless they are already markup."""

from html import escape


class Markup(str):
    """Text that is safe to put in a page as it is."""


def tag(name: str, /, *children: str, **attributes: object) -> Markup:
    """An element. `class_` gives `class`, `aria_label` gives `aria-label`; None gives nothing."""
    settings = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    end = "" if name in ("input", "meta") else f"{join(*children)}</{name}>"
    return Markup(f"<{name}{settings}>{end}")


def join(*pieces: str) -> Markup:
    return Markup("".join(p if isinstance(p, Markup) else escape(p) for p in pieces))


def section(anchor: str, title: str, lead: str, *body: str) -> Markup:
    return tag("section", tag("h2", title), tag("p", lead, class_="lead"), *body, id=anchor)


def card(title: str, figure: str, remark: str, mood: str | None = None) -> Markup:
    return tag("div", tag("h3", title), tag("strong", figure, class_=mood), tag("p", remark))


def table(titles: list[str], rows: list[Markup], kind: str, total: Markup | None = None) -> Markup:
    head = tag("thead", tag("tr", *(tag("th", title, scope="col") for title in titles)))
    parts = head, tag("tbody", *rows), tag("tfoot", total) if total else ""
    grid = tag("table", *parts, class_=kind, style=f"--columns:{len(titles)}")
    return tag("div", grid, class_="scroll")


def long_table(
    titles: list[str], rows: list[Markup], kind: str, noun: str, most: int = 10
) -> Markup:
    """The first rows, and the others behind a click."""
    rest = rows[most:]
    return join(
        table(titles, rows[:most], kind), folded(len(rest), noun, table(titles, rest, kind))
    )


def folded(count: int, noun: str, content: Markup) -> Markup:
    summary = tag("summary", counted(count, f"more {noun}"))
    return tag("details", summary, content, class_="rest-of") if count else Markup()


def search_box(name: str, hint: str) -> Markup:
    return tag("input", type="search", id=name, placeholder=hint, aria_label=hint)


def row_name(name: str) -> Markup:
    """The title gives the whole of a name that is cut short."""
    return tag("th", name, scope="row", title=name)


def legend(**entries: str) -> Markup:
    """A swatch of each CSS class, with its meaning."""
    keys = (tag("span", tag("i", class_=kind), text) for kind, text in entries.items())
    return tag("p", *keys, class_="legend")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
