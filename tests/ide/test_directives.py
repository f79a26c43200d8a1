"""The editor's features in the directives of the metatheory."""

import re

import pytest
from pygls.exceptions import JsonRpcException

from fuzz.properties import format_text
from mlctt.syntax.notations import notation_of
from tests.ide.sources import NAT
from tests.ide.test_completion import completions, labels
from tests.ide.test_references import highlighted
from tests.ide.test_rename import rename
from tests.ide.test_semantic_tokens import tokens
from tests.lsp.editor import capabilities_of

pytestmark = pytest.mark.parametrize("name", ["a.mlf", "a.elf"])

SIGNATURE = f"""{NAT}%name nat N.
le : nat -> nat -> type.
%block var : block {{x : nat}}.
flip$ : le M N -> le N M -> type.
"""


def test_highlighting(editor, name):
    document = editor.open(name, SIGNATURE + "%mode le +M -K.\n%worlds (var) (le _ _).\n%total {M Q} (le M _).")
    variable = "typeParameter implicit level0"
    assert tokens(document, 8) == ["le type", f"M {variable}", f"K {variable}"]
    assert tokens(document, 9) == ["var type", "le type"]
    assert tokens(document, 10) == [f"M {variable}", "le type", f"M {variable}"]


@pytest.mark.parametrize(
    "marked",
    [
        "%total {‹A› [B ‹A›]} (flip$ «A‸» B).",
        "%reduces ‹A‸› < B (flip$ «A» B).",
        "%mode (le +«A‸» -B) (flip$ +A -B).",
        "%mode +{«A» : nat} -{B : nat} le ‹A‸› B.",
        "%block b : some {«n» : nat} block {d : le ‹n‸› ‹n›}.",
    ],
)
def test_variables_are_found_and_renamed(editor, name, marked):
    document = editor.open(name, SIGNATURE + re.sub("[«»‹›]", "", marked))
    assert highlighted(document) == SIGNATURE + marked.replace("‸", "")
    rename(document, "New")
    assert document.text == SIGNATURE + re.sub("[«‹].‸?[»›]", "New", marked)


@pytest.mark.parametrize("new", ["B", "a"])
def test_a_rename_that_spoils_a_call_pattern_is_refused(editor, name, new):
    with pytest.raises(JsonRpcException):
        rename(editor.open(name, SIGNATURE + "%total A‸ (flip$ A B)."), new)


def test_a_block_is_renamed_in_worlds_and_unions(editor, name):
    text = "%block all = (var).\n%worlds (v‸ar | all) (le _ _)."
    document = editor.open(name, SIGNATURE + text)
    rename(document, "hyp")
    assert document.text == (SIGNATURE + text).replace("‸", "").replace("var", "hyp")


def test_hover_gives_an_argument_its_type(editor, name):
    document = editor.open(name, SIGNATURE + "%total M (flip$ _ M).")
    hover = document.hover("%total ‸M")
    assert "M : le N M1" in hover
    assert "Argument 2 of" in hover


def test_hover_says_what_a_keyword_claims(editor, name):
    document = editor.open(name, SIGNATURE + "%trustme %total M (le M _).")
    assert "not verified" in document.hover("%tru‸stme")
    assert "all inputs have outputs" in document.hover("‸%total")


@pytest.mark.parametrize(
    "directive",
    [
        "%mode (flip$ +A -B) (le +A -B).",
        "%mode +{A : nat} -{B : nat} le A B.",
        "%block b : block {d : le z z}.",
        "%worlds (var) (le _ _).",
        "%terminates A (le A _).",
        "%reduces A <= B (le A B).",
        "%covers le +A -B.",
        "%trustme %total A (le A _).",
        "%unique le +A -1B.",
        "%freeze nat le.",
        "%thaw le.",
        "%subord (nat le).",
        "%theorem t : forall {D : le z z} true.",
        "%assert (le _ _).",
    ],
)
def test_a_family_is_known_in_every_directive(editor, name, directive):
    document = editor.open(name, SIGNATURE + re.sub(r"\ble\b", "l‸e", directive))
    assert "le : nat -> nat -> type" in document.hover()
    assert "le type" in tokens(document, 8)
    assert len(document.ask_at("textDocument/references", context={"includeDeclaration": True})) == 4
    rename(document, "below")
    assert document.text == re.sub(r"\ble\b", "below", SIGNATURE + directive)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("%mode ‸", ["flip$", "le", "nat"]),
        ("%freeze le ‸.", ["flip$", "le", "nat"]),
        ("%total M (‸", ["flip$", "le", "nat"]),
        ("%worlds (‸) (le _ _).", ["var"]),
        ("%block b = (var | ‸", ["var"]),
        ("%total {A ‸} (le A B).", ["A", "B"]),
        ("%total {A B} (le A ‸", ["B"]),
        ("%block b : some {number : nat} block {d : le num‸", ["number"]),
        ("%block b : ‸", ["some", "block"]),
        ("%block b : some {x : nat} bl‸", ["block"]),
        ("%theorem t : forall {D : nat} ‸", ["exists", "true"]),
        ("%infix ‸", ["left", "right", "none"]),
        ("%block b : some {number : nat} {d : le num‸", ["number"]),
    ],
)
def test_completion_offers_only_what_can_stand(editor, name, text, expected):
    assert labels(editor.open(name, SIGNATURE + text)) == expected


def inserted(document):
    [item] = completions(document)
    return item["textEdit"]["newText"]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("%mod‸", "%mode ${1:flip\\$} ${2:+}X ${3:-}X1."),
        ("%wor‸\n\nk : nat.", "%worlds ($1) (${2:flip\\$} _ _)."),
        ("plus : nat -> {K : nat} nat -> type.\n%uni‸", "%unique ${1:plus} ${2:+}N ${3:+}K ${4:-1}N1."),
        ("%trustme %tot‸", "%total ${1:X} (${2:flip\\$} $1 _)."),
        ("%tot‸ M (le M _).", "%total"),
    ],
)
def test_snippets_are_for_the_last_family(editor, name, typed, expected):
    assert inserted(editor.open(name, SIGNATURE + typed)) == expected


def test_a_plain_client_gets_no_snippet(start_editor, name):
    assert inserted(start_editor(capabilities_of(None)).open(name, SIGNATURE + "%mod‸")) == "%mode"


def test_formatting(name):
    text = "%block b : some {n : nat}\n    block {x : nat}.\n%trustme\n%total (A B)\n    (p A)\n    (q B).\n"
    assert format_text(text.replace("\n    ", "\n").replace("%", " %"), notation_of(name)) == text
