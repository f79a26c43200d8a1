import os
import re
import stat

import pytest

from fuzz.properties import format_text
from mlctt.cli.format import run
from mlctt.syntax.notations import MLF, TWELF

TIDY = """\
%abbrev
a : {x : t}
    p x
  = f x
      (g
        % why
        (h x)
      )
      y.

b : p x
  <- p y
  <- ({x} p x
      -> p y).
%define d = X
%solve s : p X.
"""
MESSY = "  café : t\r\n\t<- t.\r\n"
NEAT = "café : t\r\n  <- t.\r\n"


@pytest.mark.parametrize("notation", [MLF, TWELF])
def test_layout(notation):
    messy = re.sub(r"(?m)^ +", "\t\xa0  ", TIDY).replace("\nb :", "\n b :")
    assert format_text(messy, notation) == TIDY
    assert notation.line_edits(TIDY) == []


def test_what_is_left_alone():
    text = "   % note\n   \n  a : (t\n         u.\nb : t %{ one\n       two }%.  \n%.\n   c : t."
    assert format_text(text, TWELF) == text


def test_edits_name_their_lines():
    edits = TWELF.line_edits("\n a : t\r\r\n<- t.")
    assert [(e.line, e.start, e.end, e.indentation) for e in edits] == [(1, 1, 2, ""), (3, 10, 10, "  ")]


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_command_keeps_encoding_line_ends_mode_and_links(tmp_path, codec):
    path, link = tmp_path / "a.elf", tmp_path / "link.elf"
    path.write_bytes(MESSY.encode(codec))
    path.chmod(0o640)
    link.symlink_to(path)
    assert run([link], check=True) == 1
    assert path.read_bytes() == MESSY.encode(codec)
    assert run([link], check=False) == 0
    assert path.read_bytes() == NEAT.encode(codec)
    assert stat.S_IMODE(path.stat().st_mode) == 0o640
    assert link.is_symlink()
    assert run([link], check=True) == 0


def test_command_takes_folders_and_projects(tmp_path, capsys):
    (tmp_path / "sub").mkdir()
    for name in ["sub/a.mlf", "listed.txt", "other.txt", ".hidden.elf"]:
        (tmp_path / name).write_bytes(MESSY.encode())
    (tmp_path / "program.elf").write_bytes(b"\x7fELF\0\0")
    (tmp_path / "sources.cfg").write_text("listed.txt\nsources.cfg\nsub/a.mlf\n")
    assert run([tmp_path, tmp_path / "sources.cfg"], check=False) == 0
    assert capsys.readouterr().out.splitlines() == [
        f"re-indented {tmp_path / 'sub/a.mlf'}",
        f"re-indented {tmp_path / 'listed.txt'}",
        "2 of 2 files re-indented",
    ]


def test_command_goes_on_after_a_bad_path(tmp_path, capsys):
    (tmp_path / "a.elf").write_bytes(MESSY.encode())
    assert run([tmp_path / "missing.elf", tmp_path / "a.elf"], check=False) == 2
    assert "missing.elf: No such file" in capsys.readouterr().err
    assert (tmp_path / "a.elf").read_bytes() == NEAT.encode()


def test_a_failed_write_loses_nothing(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "a.elf"
    path.write_bytes(MESSY.encode())
    monkeypatch.setattr(os, "fsync", full_disk)
    assert run([path], check=False) == 2
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == MESSY.encode()
