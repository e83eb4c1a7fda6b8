"""What every page has around its content. A page needs no other file and no network."""

from os import PathLike
from pathlib import Path

from lsopt.atomic import replacing
from lsopt.report.markup import Markup, tag

_OFFLINE = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


def write_page(path: str | PathLike[str], title: str, *body: str) -> None:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_OFFLINE),
        tag("title", title),
        tag("style", assets("page.css")),
    )
    page = f"<!DOCTYPE html>\n{tag('html', head, tag('body', *body), lang='en')}\n"
    with replacing(path) as temporary:
        temporary.write_bytes(page.encode("utf-8", errors="replace"))


def assets(*names: str) -> Markup:
    folder = Path(__file__).with_name("assets")
    return Markup("".join((folder / name).read_text(encoding="utf-8") for name in names))
