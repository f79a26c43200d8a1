import re

from hypothesis import given, settings
from hypothesis import strategies as st

from mlctt.workspace.files.text import Encoding, Text

strings = st.text("ab\r\n\f\u2028é𝔸", max_size=12)
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)


@seeded
@given(strings, strings, st.integers(0, 12), st.integers(0, 12))
def test_lines_after_an_edit(old, new, start, length):
    text = Text(old)
    assert text.line_count >= 1
    start = min(start, len(old))
    edited = text.replace(start, min(start + length, len(old)), new)
    lines = [edited.line(number) for number in range(edited.line_count)]
    assert lines == re.split(r"\r\n|\r|\n", old[:start] + new + old[start + length :])


@seeded
@given(strings, st.sampled_from(Encoding))
def test_offsets_and_positions_agree(string, encoding):
    text = Text(string)
    for offset in range(len(string) + 1):
        if string[max(offset - 1, 0) : offset + 1] != "\r\n" or offset == 0:
            assert text.offset(*text.position(offset, encoding), encoding) == offset


def test_columns_in_each_encoding():
    assert [Text("\né𝔸x").position(3, encoding) for encoding in Encoding] == [(1, 6), (1, 3), (1, 2)]
    assert Text("𝔸\n" + "𝔸x" * 5000).position(9002, Encoding.UTF16) == (1, 13500)


def test_positions_out_of_range():
    text = Text("a𝔸\r\nb")
    assert [text.offset(*position, Encoding.UTF16) for position in [(0, 2), (0, 99), (9, 0), (-1, 0)]] == [1, 2, 5, 0]
