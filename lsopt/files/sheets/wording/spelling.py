"""When two texts are the same name."""

import unicodedata

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\ufeff\xad"))


def tidy(name: str) -> str:
    if not name.isascii():
        name = unicodedata.normalize("NFC", name).translate(_INVISIBLE)
    return " ".join(name.split())


def fold(name: str) -> str:
    """What two spellings of one name have in common."""
    return tidy(unicodedata.normalize("NFKC", name)).casefold()
