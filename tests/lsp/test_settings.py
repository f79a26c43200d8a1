"""Settings that change while the server runs, and editors that can do more or less."""

import sys
from pathlib import Path

import pytest

from mlctt.lsp.settings import Settings, read_settings
from tests.lsp.editor import capabilities_of

FAULTY_SERVER = [sys.executable, str(Path(__file__).with_name("faulty_server.py"))]
TEXT = """nat : type.
z : nat.
eq : nat -> nat -> type.
refl : eq X X.
is : eq X X -> type.
f : nat -> is (refl : eq z z) = ?h.
"""


def goal_type(document):
    return document.goals()[0]["type"]


@pytest.mark.parametrize(
    "given",
    [
        {"mlctt": {"unicode": True, "inlayHints": {"levels": False}}},
        {"unicode": True, "inlayHints.levels": False},
        {"mlctt.unicode": True, "mlctt.inlayHints.levels": False, "other": 1},
    ],
)
def test_spellings_of_the_section(given):
    assert read_settings(given, Settings()) == (Settings(unicode=True, hint_levels=False), [])


def test_printing_follows_the_settings(editor):
    document = editor.open("a.mlf", TEXT)
    assert goal_type(document) == "nat -> is refl"
    editor.configure(unicode=True)
    assert goal_type(document) == "nat → is refl"
    assert "→" in document.hover("eq : nat") and "→" in document.diagnostics()[0]["message"]
    editor.configure(showImplicit=True)
    assert goal_type(document) == "nat -> is z (refl z)"
    editor.settle()
    assert editor.sent("workspace/semanticTokens/refresh") and editor.sent("workspace/inlayHint/refresh")


def test_settings_are_asked_for_when_the_editor_only_says_that_they_changed(editor):
    document = editor.open("a.mlf", TEXT)
    editor.configuration = {"unicode": True}
    editor.notify("workspace/didChangeConfiguration", {"settings": None})
    editor.wait_until(lambda: goal_type(document) == "nat → is refl")


def test_wrong_setting_is_named_and_the_others_count(editor):
    document = editor.open("a.mlf", TEXT)
    editor.configure(unicode=True, showImplicit="yes")
    assert goal_type(document) == "nat → is refl"
    [warning] = editor.sent("window/showMessage")
    assert "mlctt.showImplicit must be true or false" in warning["message"]


def test_project_setting_and_initialization_options(start_editor):
    editor = start_editor(capabilities_of("emacs"), {"unicode": True})
    editor.write("src/a.elf", "nat : type.\n")
    editor.write("src/b.elf", "z : nat.\n")
    editor.write("build/all.cfg", "../src/a.elf\n../src/b.elf\n")
    document = editor.open("src/b.elf")
    assert document.problems() == [("unbound-name", "nat")]
    editor.configure(project="build/all.cfg")
    assert document.problems() == []
    assert goal_type(editor.open("a.mlf", TEXT)) == "nat → is refl"
    editor.configure(project="none.cfg")
    assert document.problems() == [("unbound-name", "nat")]
    assert "none.cfg, which is not a file" in editor.sent("window/showMessage")[0]["message"]


def test_a_relative_project_counts_in_every_folder(editor):
    for name in ("one", "two"):
        editor.write(f"{name}/src/a.elf", f"{name} : type.\n")
        editor.write(f"{name}/src/b.elf", f"c : {name}.\n")
    editor.write("one/build/all.cfg", "../src/a.elf\n../src/b.elf\n../../two/src/b.elf\n")
    added = [{"uri": (editor.root / name).as_uri(), "name": name} for name in ("one", "two")]
    editor.notify("workspace/didChangeWorkspaceFolders", {"event": {"added": added, "removed": []}})
    editor.configure(project="build/all.cfg")
    one, two = editor.open("one/src/b.elf"), editor.open("two/src/b.elf")
    assert (one.problems(), two.problems()) == ([], [("unbound-name", "two")])
    editor.write("two/build/all.cfg", "../src/a.elf\n../src/b.elf\n")
    editor.notify("workspace/didChangeWatchedFiles", {"changes": []})
    assert (one.problems(), two.problems()) == ([], [])
    assert editor.sent("window/showMessage") == []


def test_editor_that_can_do_nothing(start_editor):
    editor = start_editor(capabilities_of(None), command=FAULTY_SERVER)
    document = editor.open("a.mlf", "% *Numbers*\nnat : type.\nbox : nat[] -> nat.\nf : nat -> nat = \\y. box y.\n")
    assert editor.encoding == "utf-16"
    assert document.ask_at("textDocument/hover", "nat")["contents"] == {
        "kind": "plaintext",
        "value": "nat : type\n\n*Numbers*",
    }
    [diagnostic] = document.diagnostics()
    assert "relatedInformation" not in diagnostic and "\nLine 4: " in diagnostic["message"]
    editor.configure(unicode=True)
    editor.settle()
    assert {method for method, _ in editor.received} == {"textDocument/publishDiagnostics", "mlctt/progress"}
    assert document.execute("test.insert", 0)["applied"] is False and document.version == 1


def test_action_becomes_a_command_for_an_editor_without_literals(start_editor):
    editor = start_editor(capabilities_of(None, workspace__applyEdit=True), command=FAULTY_SERVER)
    document = editor.open("a.mlf", "nat : type.")
    [command] = document.actions(0, only=["test.offer"])
    assert list(command["arguments"][0]["edit"]) == ["changes"]
    del command["title"]
    assert editor.request("workspace/executeCommand", command)["applied"] is True
    assert document.text == "newnat : type."


def test_edits_are_for_one_version(start_editor):
    capabilities = capabilities_of("neovim@v0.11", workspace__workspaceEdit__documentChanges=True)
    editor = start_editor(capabilities, command=FAULTY_SERVER)
    document = editor.open("a.mlf", "nat : type.")
    assert document.actions(0, only=["test.off"]) == []
    [action] = document.actions(0, only=["test.offer"])
    assert action["edit"]["documentChanges"][0]["textDocument"] == {"uri": document.uri, "version": 1}

    assert document.execute("test.insert", 0) == {"applied": True, "message": "In"}
    outcome = document.execute("test.insert", 0, version=1, quiet=True)
    assert not outcome["applied"] and "has changed" in outcome["message"]
    assert document.text == "newnat : type." and editor.sent("window/showMessage") == []

    assert document.execute("test.refuse", 0) == {"applied": False, "message": "See [this](that)"}
    assert editor.sent("window/showMessage") == [{"type": 3, "message": "See [this] (that)"}]
