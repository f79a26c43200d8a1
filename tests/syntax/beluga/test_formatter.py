"""`mlctt format` in Beluga's notation."""

import re
from pathlib import Path

import pytest

from fuzz import properties
from mlctt.syntax.notations import BELUGA

SAMPLE = Path(__file__).with_name("sample.bel").read_text(encoding="utf-8")


def format_text(text):
    return properties.format_text(text, BELUGA)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("margin", ["", "\t ", " " * 7])
def test_the_layout_does_not_depend_on_the_old_one(margin, newline):
    shifted = re.sub(r"(?m)^ *(?=[^\s%]|% One)", margin, SAMPLE)
    assert format_text(shifted.replace("\n", newline)) == SAMPLE.replace("\n", newline)


def test_broken_declarations_and_block_comments_stay():
    text = "   % top\n  rec f : T =\n      (x;\n  rec g : T =\n   %{ a\n     b }%\n   x;\n"
    assert format_text(text) == "   % top\n  rec f : T =\n      (x;\nrec g : T =\n   %{ a\n     b }%\nx;\n"


def test_only_the_lines_that_change_are_edited():
    [edit] = BELUGA.line_edits("LF a : type =\n   | c : a\n;")
    assert (edit.line, edit.start, edit.end, edit.indentation) == (1, 14, 17, "")


def test_indentation_is_bounded():
    lines = format_text("let x = " + "f (\n" * 60 + "y" + ")" * 60 + ";").splitlines()
    assert max(len(line) - len(line.lstrip()) for line in lines) == 80
