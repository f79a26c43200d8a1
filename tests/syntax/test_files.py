"""Encodings, `.cfg` files and names."""

import codecs
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mlctt.syntax.config import parse_config
from mlctt.syntax.encoding import EncodingError, decode, read_source
from mlctt.syntax.limits import MAX_FILE_BYTES, FileTooLargeError
from mlctt.syntax.notations import MLF, TWELF, notation_of
from mlctt.syntax.tree import Name

TEXT = "% Gödel\r\ncafé\xa0: type.\rb : café."


@pytest.mark.parametrize(
    ("text", "data"),
    [
        *[(TEXT, TEXT.encode(codec)) for codec in ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]],
        (TEXT, codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be")),
        ("“é”", b"\x93\xe9\x94"),
        ("\x81é", b"\x81\xe9"),
        ("", b""),
        ("a → b % café “\x81”", "a → b % caf".encode() + b"\xe9 \x93\x81\x94"),
        ("λx % é", "λx % ".encode() + b"\xe9"),
        ("à é", "à ".encode() + b"\xe9"),
        ("自 é", "自 ".encode() + b"\xe9"),
        ("ÿ", codecs.BOM_UTF8 + b"\xff"),
        *[(text, text.encode("cp1252")) for text in ["«\xa0café\xa0»", "„Fuß“", "é CAFÉ\xa0: type."]],
    ],
)
def test_decoding_and_back(text, data):
    decoded = decode(data)
    assert decoded.text == text
    assert decoded.encode() == data


@pytest.mark.parametrize("data", [b"\x7fELF\2\1\1" + bytes(9), TEXT.encode("utf-16")[:-1]])
def test_what_is_not_text(data):
    with pytest.raises(EncodingError):
        decode(data)


def test_only_regular_files_of_a_bounded_size_are_read(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path in [tmp_path, tmp_path / "pipe", tmp_path / "missing", tmp_path / "a\0b"]:
        with pytest.raises(OSError):
            read_source(path)
    with (tmp_path / "large").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(FileTooLargeError):
        read_source(tmp_path / "large")


def test_config():
    text = "% all\r\n  a.elf b.elf\r\n\r\n..\\lib\\sources.cfg %why\r%c.elf\n\tdé\nb%c.elf"
    assert [(text[e.start : e.end], e.path, e.is_config) for e in parse_config(text)] == [
        ("a.elf", "a.elf", False),
        ("..\\lib\\sources.cfg", "../lib/sources.cfg", True),
        ("dé", "dé", False),
        ("b%c.elf", "b%c.elf", False),
    ]


@settings(derandomize=True, max_examples=300, database=None, deadline=None)
@given(st.text("aX_,^?\\/λΠ→¹-<>=|'", min_size=1, max_size=4).filter(lambda text: text != "_") | st.just("type"))
def test_a_written_name_reads_back(text):
    for notation in [MLF, TWELF]:
        bare = notation.parse_term(text)
        assert notation.is_legal(text) == (isinstance(bare, Name) and bare.text == text)
    assert MLF.parse_term(MLF.write(text)).text == text


def test_implicit_names():
    candidates = ["X", "_x", "Γ", "x", "0", "?X", "S.x"]
    assert [text for text in candidates if TWELF.is_implicit(text)] == ["X", "_x"]
    assert [text for text in candidates[:-1] if MLF.is_implicit(text)] == ["X", "_x", "Γ"]


def test_notation_of():
    assert [notation_of(path) for path in ["a.mlf", "A.MLF", "a.thm", "a.mlf/b"]] == [MLF, MLF, TWELF, TWELF]
