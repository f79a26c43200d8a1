"""A theorem's status in hover, the outline, the code lens and `mlctt/theorems`."""

import pytest

from tests.lsp.editor import capabilities_of

NAT = "nat : type. z : nat. s : nat -> nat.\n"
STATEMENT = "copy : nat -> nat -> type.\n%mode copy +N -M.\n"
BASE = "copy/z : copy z z.\n"
STEP = "copy/s : copy (s N) (s M) <- copy N M.\n"
CLAIM = "\n%worlds () (copy _ _).\n%total N (copy N _).\n"
CALLER = """
again : nat -> nat -> type.
%mode again +N -M.
- : again N M <- copy N M.
%worlds () (again _ _).
%total {} (again _ _).
"""


def lenses(document):
    found = document.ask("textDocument/codeLens")
    return {document.text.splitlines()[lens["range"]["start"]["line"]][:6]: lens["command"]["title"] for lens in found}


def theorem_at(document, place):
    found = document.ask_at("mlctt/theorems", place)["theorems"]
    return found[0]["name"] if found else None


@pytest.mark.parametrize("suffix", ["elf", "mlf"])
def test_the_status_follows_the_proof(editor, suffix):
    document = editor.open(f"a.{suffix}", NAT + STATEMENT + BASE + STEP + CLAIM + CALLER)
    assert lenses(document) == {"copy :": "✓ proved", "again ": "✓ proved"}
    assert "This theorem is proved." in document.hover("‸copy N M.\n%worlds () (again")
    assert "theorem" not in document.hover("‸nat : type") + document.hover("‸copy/z")

    document.replace(BASE, "")
    assert lenses(document)["copy :"] == "✗ failed: a case is missing"
    assert lenses(document)["again "].startswith("○ incomplete: ")
    [failed, _] = document.ask("mlctt/theorems")["theorems"]
    [missing] = failed["missing"]
    assert "copy z ?" in missing
    assert (failed["uri"], document.covered(failed["range"])) == (document.uri, "copy")
    for place in ("‸copy :", "(‸copy N _)"):
        assert "This theorem has failed" in document.hover(place)
        assert missing in document.hover(place)
    assert missing in document.execute("mlctt.showTheorem", "‸copy :")["message"]

    document.replace("%total N", "%trustme %total N")
    assert lenses(document)["again "] == "△ trusted: rests on copy"
    assert f"Taken on trust:\n\n```{suffix.replace('elf', 'twelf')}\ncopy\n" in document.hover("‸again :")


def test_the_outline_has_the_status(editor, start_editor):
    text = NAT + STATEMENT + BASE + STEP + CLAIM
    details = {
        found["name"]: found["detail"] for found in editor.open("a.elf", text).ask("textDocument/documentSymbol")
    }
    assert (details["copy"], details["nat"]) == ("proved · nat -> nat -> type", "type")
    plain = start_editor(
        capabilities_of("emacs", textDocument__documentSymbol__hierarchicalDocumentSymbolSupport=False)
    )
    flat = plain.open("b.elf", text).ask("textDocument/documentSymbol")
    assert [(found["name"], found["containerName"]) for found in flat if "containerName" in found] == [
        ("copy", "proved")
    ]


def test_each_part_of_a_proof_belongs_to_its_theorem(editor):
    document = editor.open("a.elf", NAT + STATEMENT + BASE + "copy/s : copy (s N) ?out.\n" + CLAIM + CALLER)
    for place in ("‸copy :", "‸%mode copy", "‸copy z z", "‸?out", "‸\n%worlds () (copy", "%total ‸N"):
        assert theorem_at(document, place) == "copy", place
    assert theorem_at(document, "<- ‸copy N M") == "again"
    assert theorem_at(document, "‸z : nat") is theorem_at(document, "_).\n‸\nagain") is None


def test_of_mutual_theorems_the_cursor_picks_one(editor):
    text = """even : nat -> type. odd : nat -> type. %mode even +N. %mode odd +N.
        - : even z. - : even (s N) <- odd N. - : odd (s N) <- even N.
        %worlds () (even _) (odd _). %total (N M) (even N) (odd M)."""
    document = editor.open("a.elf", NAT + text)
    assert [theorem_at(document, place) for place in ("‸%total", "(even ‸N)", "(odd ‸M)")] == ["even", "even", "odd"]


def test_a_shadowed_family_keeps_its_own_status(editor):
    document = editor.open("a.elf", NAT + STATEMENT + BASE + STEP + CLAIM + STATEMENT + BASE + CLAIM)
    assert [lens["command"]["title"][0] for lens in document.ask("textDocument/codeLens")] == ["✓", "✗"]


def test_the_directive_may_be_in_a_later_file(editor):
    (editor.root / "sources.cfg").write_text("a.elf\nb.elf\n")
    (editor.root / "b.elf").write_text(CLAIM)
    first = editor.open("a.elf", NAT + STATEMENT + BASE + STEP)
    assert lenses(first) == {"copy :": "✓ proved"}
    assert first.ask_at("mlctt/theorems", "copy/z")["theorems"][0]["uri"].endswith("b.elf")
    assert lenses(editor.open("b.elf", CLAIM)) == {"%total": "✓ proved"}


def test_no_status_is_shown_when_only_types_are_checked(editor):
    document = editor.open("a.elf", NAT + STATEMENT + BASE + CLAIM)
    editor.configure(metatheory=False)
    assert lenses(document) == {}
    assert document.ask("mlctt/theorems")["theorems"] == []
    assert "theorem" not in document.hover("‸copy :")
