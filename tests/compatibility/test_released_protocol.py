"""The capabilities, extensions, commands and settings that a release documented."""

import pytest

from tests.compatibility.promises import FIRST, RELEASES, SECOND, cut_to, of
from tests.lsp.editor import SERVER, capabilities_of

HOLES = FIRST.path("examples/holes.mlf")


def lacking(new, old):
    """What `old` has and `new` has not. Lists may grow."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: gone for key, value in old.items() if (gone := lacking(new.get(key), value))}
    if isinstance(old, list) and isinstance(new, list):
        return [item for item in old if item not in new]
    return None if new == old or (old is True and isinstance(new, dict)) else f"{old!r} became {new!r}"


def goals_in(release, name):
    return next(file["goals"] for file in release.recorded(name)["files"] if file["path"].endswith("holes.mlf"))


@of(*RELEASES)
def test_capabilities(start_editor, release):
    editor = start_editor(capabilities_of("neovim@v0.11"), command=[*SERVER, "--stdio"])
    old = release.recorded("capabilities.json")
    old["codeLensProvider"] = True
    assert lacking(editor.capabilities, old) == {}


@of(*RELEASES)
def test_goals_progress_and_status(editor, release):
    document = editor.open(HOLES)
    old = goals_in(release, "report.json")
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
    query = editor.open(FIRST.path("examples/arithmetic.elf")).execute("mlctt.runQuery", "%query", quiet=True)
    assert "3 solutions" in query["message"]


@of(*RELEASES)
def test_printing_settings(editor, release):
    editor.configure(unicode=True, showImplicit=True, cache=False, project="")
    old = goals_in(release, "explicit-goals.json")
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
    lenses = editor.open(FIRST.path("examples/arithmetic.elf")).ask("textDocument/codeLens")
    assert "mlctt.runQuery" in [lens["command"]["command"] for lens in lenses]


@pytest.fixture
def unproved(editor):
    return editor.open("unproved.elf", SECOND.text("unproved.elf"))


def test_theorems(unproved):
    [old] = SECOND.recorded("unproved.json")["files"]
    old = [{key: it[key] for key in ("name", "status", "trusts", "missing")} for it in old["theorems"]]
    answer = unproved.ask("mlctt/theorems")
    assert (answer["version"], cut_to(answer["theorems"], old)) == (1, old)
    [theorem] = unproved.ask_at("mlctt/theorems", "pred (s A)")["theorems"]
    assert (theorem["name"], theorem["uri"], bool(theorem["reason"])) == ("pred", unproved.uri, True)
    assert unproved.covered(theorem["range"]) == "pred"


def test_the_goal_of_a_clause(unproved):
    [goal] = unproved.goals()
    assert [(it["name"], it["type"]) for it in goal["given"]] == [("A", "nat"), ("B", "nat")]
    assert [(it["name"].lstrip("?"), it["type"]) for it in goal["wanted"]] == [("out", "nat")]


def test_evaluate(unproved):
    answer = unproved.ask_at("mlctt/evaluate", "copy :", term="([x] s x) z")
    old = {"type": "nat", "normal": "s z", "error": None}
    assert cut_to(answer, old) == old
    assert unproved.ask_at("mlctt/evaluate", "copy :", term="z z")["error"]


def test_commands_on_theorems(unproved):
    place = "%total A (pred"
    for kind, title in [("quickfix.cases", "Add missing cases"), ("refactor.rewrite.prove", "Prove")]:
        [action] = unproved.actions(place, only=[kind])
        assert action["title"].startswith(title)
    assert "pred z" in unproved.execute("mlctt.showTheorem", place, quiet=True)["message"]
    assert unproved.execute("mlctt.prove", place)["applied"]
    assert unproved.problems() == []


def test_search_gives_a_choice(editor):
    document = editor.open("a.mlf", "t : type.\nd : t -> t -> t = \\x y. ?h.")
    answer = document.execute("mlctt.search", "?h", choose=True, quiet=True)
    assert (answer["applied"], sorted(answer["answers"])) == (False, ["x", "y"])


@pytest.mark.parametrize(("metatheory", "codes"), [(True, ["coverage"]), (False, [])])
def test_the_metatheory_setting(editor, metatheory, codes):
    editor.configure(metatheory=metatheory)
    assert [code for code, _ in editor.open("a.elf", SECOND.text("unproved.elf")).problems()] == codes
