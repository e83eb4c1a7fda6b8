"""The one place where a file's bytes become text, and text becomes numbers."""

import codecs
import difflib
import gzip
import os
import re
import zlib
from collections.abc import Iterable
from itertools import islice
from math import nan
from pathlib import Path

from lsopt.errors import InputError
from lsopt.plant import limits

_GZIP_MARK = b"\x1f\x8b"
_MARKS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNMARKED: dict[tuple[int, ...], str] = {  # by which of the first four bytes are zero
    (0, 1, 1, 1): "utf-32-le",
    (1, 1, 1, 0): "utf-32-be",
    (0, 1, 0, 1): "utf-16-le",
    (1, 0, 1, 0): "utf-16-be",
}
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_PAGES = ("cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1253", "cp1255", "cp1256")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?")


def unpacked_name(path: Path) -> Path:
    """plant.dat for plant.dat.gz."""
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's content, unpacked if it was packed with gzip."""
    limits.check_file_size(path)
    try:
        with open(path, "rb") as file:
            if file.peek(2)[:2] != _GZIP_MARK:
                return file.read()
            data = gzip.GzipFile(fileobj=file).read(limits.MAX_FILE_BYTES + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"{path}: the packed file is damaged or cut off") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if len(data) > limits.MAX_FILE_BYTES:
        raise InputError(
            f"{path}: unpacks to more than the limit of {limits.MAX_FILE_BYTES:,} bytes"
        )
    return data


def read_text(path: str | os.PathLike[str]) -> str:
    """A text file in any common encoding, with every line ending turned into a line feed."""
    try:
        text = _decode(read_bytes(path))
    except UnicodeDecodeError as error:
        raise InputError(
            f"{path}: byte {error.start} is not valid {error.encoding}; save the file as UTF-8"
        ) from error
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS tools end a file with these
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def to_number(word: str) -> float:
    """A decimal number, with Fortran's 1d3 too, or nan. Unlike `float`, it takes nothing else."""
    return float(word.lower().replace("d", "e")) if _NUMBER.fullmatch(word) else nan


def quoted(word: str) -> str:
    """A user's word for a message: in quotes, and cut if it is long."""
    return repr(word if len(word) <= 60 else word[:57] + "...")


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """The end of a message that offers the nearest choice, or nothing."""
    folded = {choice[:60].casefold(): choice for choice in islice(choices, 20_000)}
    nearest = difflib.get_close_matches(word[:60].casefold(), folded, n=1, cutoff=0.7)
    return f"; did you mean {quoted(folded[nearest[0]])}?" if nearest else ""


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if unmarked := _UNMARKED.get(tuple(int(byte == 0) for byte in data[:4])):
        return data.decode(unmarked)
    try:
        return data.decode()
    except UnicodeDecodeError:
        if b"\0" in data.rstrip(b"\0"):
            return data.decode("latin-1")  # binary; the caller refuses it
    for encoding in _likely_code_pages(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1")


def _likely_code_pages(data: bytes) -> list[str]:
    """Best guess first. Only names are at stake: digits and separators are the same in all."""
    words = (match[0] for match in re.finditer(rb"[@-\xff]+", data) if not match[0].isascii())
    sample = b" ".join(dict.fromkeys(islice(words, 2000)))[:100_000]
    foreign = sum(byte > 127 for byte in sample)
    if 2 * foreign <= len(sample.replace(b" ", b"")) or not re.search(rb"[\x80-\xff]{3}", sample):
        # A few accented names are too little for a statistical guess.
        return sorted(_LATIN_PAGES, key=lambda page: _oddities(sample.decode(page, "replace")))
    from charset_normalizer import from_bytes

    matches = from_bytes(sample, cp_isolation=[*_OTHER_PAGES, "cp1252"])
    return [*(match.encoding for match in matches), "cp1252"]


def _oddities(text: str) -> int:
    """Signs of a wrong code page: symbols among the letters, and capitals after small letters."""
    return sum(
        not (char.isalpha() or char in "€£°²³®™©§–—’“”×½¼¾\xa0")
        or (char in "²³£¼½¾" and after.islower())
        or (char.isupper() and before.islower())
        for before, char, after in zip(" " + text, text, text[1:] + " ", strict=False)
        if not char.isascii()
    )
