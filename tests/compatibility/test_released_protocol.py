"""The capabilities, extensions, commands and settings that the first release documented."""

import pytest

from tests.compatibility.promises import RELEASED, cut_to, recorded
from tests.lsp.editor import SERVER, capabilities_of

HOLES = RELEASED / "examples/holes.mlf"


def lacking(new, old):
    """What `old` has and `new` has not. Lists may grow."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: gone for key, value in old.items() if (gone := lacking(new.get(key), value))}
    if isinstance(old, list) and isinstance(new, list):
        return [item for item in old if item not in new]
    return None if new == old or (old is True and isinstance(new, dict)) else f"{old!r} became {new!r}"


def goals_in(name):
    return next(file["goals"] for file in recorded(name)["files"] if file["path"].endswith("holes.mlf"))


def test_capabilities(start_editor):
    editor = start_editor(capabilities_of("neovim@v0.11"), command=[*SERVER, "--stdio"])
    old = recorded("capabilities.json")
    old["codeLensProvider"] = True
    assert lacking(editor.capabilities, old) == {}


def test_goals_progress_and_status(editor):
    document = editor.open(HOLES)
    old = goals_in("report.json")
    assert cut_to(document.goals(), old) == old
    assert [goal["name"] for goal in document.goals("?D)")] == ["D", "Y"]
    assert editor.settle().keys() >= {"checking", "done", "total", "checks", "documents", "projects", "compiled"}
    done = {"textDocument": {"uri": document.uri, "version": 1}, "processing": []}
    assert done in [cut_to(sent, done) for sent in editor.sent("mlctt/progress")]


def test_commands(editor):
    document = editor.open(HOLES)
    assert document.execute("mlctt.give", "?closed.", term="andI T T")["applied"]
    assert document.execute("mlctt.search", "?swapped")["applied"]
    assert document.problems() == []
    query = editor.open(RELEASED / "examples/arithmetic.elf").execute("mlctt.runQuery", "%query", quiet=True)
    assert "3 solutions" in query["message"]


def test_printing_settings(editor):
    editor.configure(unicode=True, showImplicit=True, cache=False, project="")
    old = goals_in("explicit-goals.json")
    assert cut_to(editor.open(HOLES).goals(), old) == old
    assert editor.sent("window/showMessage") == []


@pytest.mark.parametrize("setting", ["levels", "implicitTypes", "solutions"])
def test_hint_settings(editor, setting):
    text = "t : type.\nc : t.\np : t -> type.\nf : {x : t} p x.\nk : p X.\nd : {F^2 : t} p c = \\F. f _."
    document = editor.open("a.mlf", text)
    counts = []
    for value in (False, True):
        editor.configure(inlayHints={setting: value})
        counts.append(len(document.ask("textDocument/inlayHint", range=document.range(text)) or []))
    assert counts[0] < counts[1]


def test_a_plain_client_with_dotted_options(start_editor):
    editor = start_editor(
        capabilities_of(None, workspace__applyEdit=True), {"unicode": True, "inlayHints.levels": False}
    )
    text = "t : type.\nd : {F^2 : t} t -> t = \\F. ?h."
    document = editor.open("a.mlf", text)
    assert [goal["type"] for goal in document.goals()] == ["t → t"]
    assert document.ask("textDocument/inlayHint", range=document.range(text)) == []
    action = next(it for it in document.actions("?h") if it["title"].startswith("Introduce"))
    assert action["command"] == "mlctt.applyEdit"
    answer = editor.request(
        "workspace/executeCommand", {"command": action["command"], "arguments": action["arguments"]}
    )
    assert answer["applied"] and document.text != text


def test_a_query_has_a_lens(editor):
    lenses = editor.open(RELEASED / "examples/arithmetic.elf").ask("textDocument/codeLens")
    assert "mlctt.runQuery" in [lens["command"]["command"] for lens in lenses]
