import pytest

from lsopt.errors import InputError
from lsopt.files.text import read_text


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *((e, "Pignon_denté 歯車") for e in ("utf-8", "utf-8-sig", "utf-16", "utf-32")),
        *((e, "Pignon_denté 歯車") for e in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")),
        *((e, "Pignon_denté Tür Größe") for e in ("cp1252", "mac_roman", "cp850")),
        ("cp1252", "Écrou à Ø12 m² 5€ Peça Coração"),
        ("cp1250", "Koło Śruba Wałek"),
        ("cp1251", "Шестерня Болт Гайка станок"),
        ("cp932", "ボルト ナット 歯車 せんばん"),
    ],
)
def test_common_encodings(tmp_path, encoding, names):
    text = f"set PRODUCTS := {names};\n"
    (tmp_path / "a").write_bytes(text.encode(encoding))
    assert read_text(tmp_path / "a") == text


def test_every_line_ending_counts_as_one(tmp_path):
    (tmp_path / "a").write_bytes(b"a\r\nb\rc\nd\r\r\ne\x1a")
    assert read_text(tmp_path / "a") == "a\nb\nc\nd\ne"


@pytest.mark.parametrize("data", [b"PK\x03\x04\x14\0\0\0\x08\xff", b"\xff\xfea\0b"])
def test_what_is_not_text_is_refused(tmp_path, data):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(InputError, match=r"not a text file|not valid utf-16"):
        read_text(tmp_path / "a")
