"""An .xlsx file's list of sheets, shared strings and number formats.

openpyxl's streaming mode hides merged ranges, cannot tell an uncalculated formula from an empty
cell and pads sparse sheets, so the parts are read here.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.parsers import expat

from lsopt.errors import InputError
from lsopt.files.text import read_bytes
from lsopt.plant import limits

_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, LookupError, ValueError)
_UNSUPPORTED_ZIP = (RuntimeError, OverflowError)
_BUILT_IN_FORMATS = {
    **dict.fromkeys([14, 15, 16, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58], "d"),
    **dict.fromkeys([18, 19, 20, 21, 32, 33, 45, 46, 47], "h"),
    **dict.fromkeys([9, 10], "0%"),
    17: "mmm-yy",
}

Attributes = dict[str, str]


class Package:
    """An open workbook. Use `open_package`."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        book = next(part for kind, part in self._links("").values() if kind == "officeDocument")
        links = self._links(book)
        self.sheet_parts: dict[str, str] = {}
        self.counts_from_1904 = self.awaits_calculation = False
        for tag, attributes in self._elements(book):
            link = next((v for k, v in attributes.items() if k.endswith(":id")), "")
            if tag == "sheet" and link:  # old macro modules are listed with an empty id
                kind, part = links[link]
                if kind == "worksheet":
                    self.sheet_parts[attributes["name"]] = part
            self.counts_from_1904 |= attributes.get("date1904") in ("1", "true")
            self.awaits_calculation |= attributes.get("fullCalcOnLoad") in ("1", "true")
        parts = dict(links.values())
        self.strings = self._strings(parts["sharedStrings"]) if "sharedStrings" in parts else []
        self.formats = self._formats(parts["styles"]) if "styles" in parts else []

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Stream a part through handlers. Tags may carry a namespace prefix."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = text
        with self._archive.open(part) as stream:
            while chunk := stream.read(1 << 18):
                parser.Parse(chunk)
        parser.Parse(b"", True)

    def _elements(self, part: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []
        self.parse(part, lambda tag, attributes: found.append((local(tag), attributes)))
        return found

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the target of each relationship of a part."""
        folder, name = posixpath.split(part)
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for tag, link in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
            if tag == "Relationship"
        }

    def _formats(self, part: str) -> list[str]:
        """The number format of each cell style."""
        codes = dict(_BUILT_IN_FORMATS)
        formats = []
        section = ""
        for tag, attributes in self._elements(part):
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
            elif (section, tag) == ("cellXfs", "xf"):
                formats.append(codes.get(int(attributes.get("numFmtId", 0)), ""))
        return formats

    def _strings(self, part: str) -> list[str]:
        strings: list[str] = []
        collector = TextCollector()

        def end(tag: str) -> None:
            collector.end(local(tag))
            if local(tag) == "si":
                strings.append(unescape(collector.take()))

        self.parse(part, lambda tag, _: collector.start(local(tag)), end, collector.add)
        return strings


class TextCollector:
    """Gathers the text of a cell or shared string, without its phonetic guide or its formula."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._wanted = self._phonetic = False

    def start(self, tag: str) -> None:
        if tag == "rPh":
            self._phonetic = True
        self._wanted = tag in ("v", "t") and not self._phonetic

    def end(self, tag: str) -> None:
        self._wanted = False
        if tag == "rPh":
            self._phonetic = False

    def add(self, text: str) -> None:
        if self._wanted:
            self._pieces.append(text)

    def take(self) -> str:
        text = "".join(self._pieces)
        self._pieces.clear()
        return text


def local(tag: str) -> str:
    return tag.rpartition(":")[2] if ":" in tag else tag


def unescape(text: str) -> str:
    """Undo the _x000D_ spelling of control characters."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _refuse_doctype(*_: object) -> None:
    raise ValueError("a workbook has no document type, whose entities could expand without limit")


@contextmanager
def open_package(path: Path) -> Iterator[Package]:
    """Open a workbook. Damage that is met inside the block becomes an InputError."""
    data = read_bytes(path)
    _check_signature(path, data[:4])
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than an entry declares.
            if sum(entry.file_size for entry in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
                megabytes = limits.MAX_UNPACKED_BYTES / 1e6
                raise InputError(f"{path}: unpacks to more than the limit of {megabytes:,.0f} MB")
            yield Package(archive)
    except InputError:
        raise
    except (OSError, *_DAMAGE, *_UNSUPPORTED_ZIP, StopIteration):
        raise InputError(
            f"{path}: damaged, or not an .xlsx workbook; open it and save it as .xlsx"
        ) from None


def _check_signature(path: Path, signature: bytes) -> None:
    if not signature:
        raise InputError(f"{path}: the file is empty")
    if signature == _OLE_SIGNATURE:
        raise InputError(
            f"{path}: an old .xls workbook, or one with a password; "
            "save it as .xlsx without a password"
        )
