"""A file with a stray byte, in editors that each read it in their own way."""

import pytest

from benchmarks.wire import Wire
from mlctt.lsp.misreading import objection_to_editing, warning_on_opening
from mlctt.syntax.encoding import decode

MIXED = b"% caf\xe9\n" + '%import "nat.mlf".\ns : nat→nat.\n'.encode()
WESTERN = "a : nat. %{ é }% b : nat. %{ “ }% c : nat.\n".encode("cp1252")


@pytest.mark.parametrize("editor", [None, "Neovim"])
def test_rename_reaches_a_closed_file_unless_the_editor_would_damage_it(tmp_path, editor):
    (tmp_path / "s.mlf").write_bytes(MIXED)
    (tmp_path / "nat.mlf").write_text("nat : type.\n")
    uri, other = (tmp_path / "nat.mlf").as_uri(), (tmp_path / "s.mlf").as_uri()
    with Wire() as wire:
        wire.initialize(rootUri=tmp_path.as_uri(), clientInfo=editor and {"name": editor})
        wire.open(uri, "nat : type.\n")
        params = {"textDocument": {"uri": uri}, "position": {"line": 0, "character": 0}, "newName": "num"}
        response = wire.response(wire.ask("textDocument/rename", params))
    if editor:
        assert response["error"]["message"].startswith("The `é` at s.mlf:1 is not in UTF-8, so the editor would damage")
    else:
        starts = [edit["range"]["start"] for edit in response["result"]["changes"][other]]
        assert starts == [{"line": 2, "character": 4}, {"line": 2, "character": 8}]


@pytest.mark.parametrize(
    ("editor", "data", "before", "new", "is_safe"),
    [
        ("Neovim", MIXED, "s : ", "num", True),
        ("Neovim", MIXED, "s : ", "ℕ", False),
        ("Eglot", MIXED, "→", "num", False),
        ("helix", WESTERN, "b : ", "né", True),
        ("Neovim", WESTERN, "c : ", "num", False),
        ("Visual Studio Code", MIXED, "s : ", "num", False),
        ("Visual Studio Code", WESTERN, "a : ", "num", False),
        ("Visual Studio Code", "é→nat".encode(), "→", "ℕ", True),
        ("Neovim", "é→nat".encode("utf-16"), "→", "ℕ", True),
    ],
)
def test_which_edits_are_safe(tmp_path, editor, data, before, new, is_safe):
    (tmp_path / "a.mlf").write_bytes(data)
    start = decode(data).text.index(before) + len(before)
    assert (objection_to_editing(editor, str(tmp_path / "a.mlf"), [(start, start + 3, new)]) is None) == is_safe


def test_opening_a_misread_file_says_why(editor):
    (editor.root / "s.mlf").write_bytes(MIXED)
    editor.open("s.mlf", MIXED.decode("latin-1")).diagnostics()
    [warning] = editor.sent("window/showMessage")
    assert "`é` at s.mlf:1 is not in UTF-8, so the editor has misread" in warning["message"]


@pytest.mark.parametrize("data", [MIXED, WESTERN])
def test_only_a_misreading_is_warned_of(tmp_path, data):
    path = tmp_path / "a.mlf"
    path.write_bytes(data)
    assert "saving will lose it" in warning_on_opening(str(path), data.decode(errors="replace"))
    assert warning_on_opening(str(path), decode(data).text) is None
