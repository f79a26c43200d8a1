"""An edit on disk changes its own bytes and no others."""

import codecs
import os
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mlctt.cli import format
from mlctt.syntax.encoding import apply_edits, decode
from mlctt.workspace.files.rewriting import CannotRewrite, composed, rewrite

MIXED = b"% caf\xe9 \x93\x81\x94\r\n" + "s : nat → nat. % é\n".encode()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.mlf"


def append(path, data, new):
    path.write_bytes(data)
    old = decode(data).text
    rewrite(path, old, [(len(old), len(old), new)])
    return path.read_bytes()


@pytest.mark.parametrize(
    ("data", "new", "added"),
    [
        (MIXED, "λé\n", "λé\n".encode()),
        (codecs.BOM_UTF8 + MIXED, "λ", "λ".encode()),
        (b"caf\xe9\x81\r\n", "é\n", b"\xe9\r\n"),
        (b"a\rb", "\nc\r\n", b"\rc\r"),
        (codecs.BOM_UTF16_BE + "a\r\n".encode("utf-16-be"), "𝔸\n", "𝔸\r\n".encode("utf-16-be")),
        (b"", "a\n", b"a\n"),
    ],
)
def test_new_text_takes_the_encoding_and_line_ends_of_the_file(path, data, new, added):
    assert append(path, data, new) == data + added


def test_edits_in_any_order(path):
    path.write_bytes(MIXED)
    old = decode(MIXED).text
    rewrite(path, old, [(old.rindex("nat"), old.rindex("."), "ℕ"), (0, 0, "a\n"), (0, 0, "b\n")])
    assert path.read_bytes() == b"a\r\nb\r\n" + MIXED.replace(b"nat.", "ℕ.".encode())


@settings(derandomize=True, max_examples=300, database=None)
@given(
    st.lists(st.sampled_from([b"a", b"\n", b"\xe9", b"\xa0", b"\xbb", b"\x81", b"\xc9", "→".encode(), "é".encode()]))
)
def test_any_mixture_keeps_its_bytes(pieces):
    data = b"".join(pieces)
    assert decode(data).encode([(0, 0, "  ")]) == b"  " + data


@pytest.mark.parametrize(("new", "reason"), [("→", "encoding has no `→`"), ("Ã©", "would change how")])
def test_what_the_encoding_cannot_hold_is_refused(path, new, reason):
    with pytest.raises(CannotRewrite, match=reason):
        append(path, b"caf\xe9\n", new)
    assert path.read_bytes() == b"caf\xe9\n"


def test_a_file_that_has_changed_is_left_alone(path, monkeypatch):
    path.write_text("saved")
    with pytest.raises(CannotRewrite, match="changed since"):
        rewrite(path, "read", [(0, 0, "new")])
    monkeypatch.setattr(os, "fsync", lambda _: path.write_text("saved again"))
    with pytest.raises(CannotRewrite, match="changed since"):
        rewrite(path, "saved", [(0, 0, "new")])
    assert (path.read_text(), list(path.parent.iterdir())) == ("saved again", [path])


def test_format_reads_a_mixed_file_as_its_author_does(path):
    path.write_bytes(MIXED + "f : nat\n→ nat.\n".encode())
    assert format.run([path], check=False) == 0
    assert path.read_bytes() == MIXED + "f : nat\n  → nat.\n".encode()


def test_composed_edits_do_what_they_do_in_turn():
    rng = random.Random(0)
    for _ in range(3000):
        text = first = "abcdefghijklmnopqrstuvwxyz"
        rounds = []
        for _ in range(rng.randrange(6)):
            places = sorted(rng.choices(range(len(text) + 1), k=2 * rng.randrange(4)))
            spans = zip(places[::2], places[1::2], strict=True)
            rounds.append(
                [(start, rng.choice([start, end]), str(rng.random())[2 : rng.randrange(2, 6)]) for start, end in spans]
            )
            text = apply_edits(text, rounds[-1])
        assert apply_edits(first, composed(rounds)) == text


def test_what_lies_between_edits_is_in_none():
    assert composed([[(1, 2, "xyz")], [(9, 9, "w")], [(2, 3, "")]]) == [(1, 2, "xz"), (7, 7, "w")]
