"""Symbols, folding, selection ranges and formatting: the features that read the syntax alone."""

from fuzz.properties import format_text
from mlctt.syntax.notations import TWELF
from tests.ide.sources import LOGIC, NAT
from tests.lsp.editor import capabilities_of

CLASS, FUNCTION, NAMESPACE = 5, 12, 3
OPTIONS = {"tabSize": 8, "insertSpaces": False}


def test_document_symbols(editor):
    text = NAT + "%name nat N.\n%abbrev one : nat % c\n = s z.\n%block b : block {x:nat}.\nbroken : (nat."
    document = editor.open("a.elf", text)
    symbols = document.ask("textDocument/documentSymbol")
    assert [(it["name"], it["kind"], it["detail"]) for it in symbols] == [
        ("nat", CLASS, "type"),
        ("z", FUNCTION, "nat"),
        ("s", FUNCTION, "nat -> nat"),
        ("one", FUNCTION, "nat"),
        ("b", NAMESPACE, "block {x:nat}"),
        ("broken", FUNCTION, "(nat"),
    ]
    assert document.covered(symbols[3]["selectionRange"]) == "one"
    assert document.covered(symbols[3]["range"]) == "%abbrev one : nat % c\n = s z."


def test_workspace_symbols_come_from_all_loaded_files_best_first(editor):
    editor.write("lib.elf", NAT + "plus-succ : type.\nsurplus : type.\nplus : type. %name plus P.")
    editor.open("a.mlf", '%import "lib.elf".\nPlug-us : type.')
    editor.open("b.mlf", '%import "lib.elf".')
    found = editor.request("workspace/symbol", {"query": "plus"})
    assert [(it["name"], it["containerName"]) for it in found] == [
        ("plus", "lib.elf"),
        ("plus-succ", "lib.elf"),
        ("surplus", "lib.elf"),
        ("Plug-us", "a.mlf"),
    ]
    assert found[0]["location"]["range"]["start"] == {"line": 6, "character": 0}


def test_folding(editor):
    text = '%import "a".\n%import "b".\n% one\n% two\nt : type. % three\n% four\nc : t\n  -> t.\n%{\n}%\n'
    folds = editor.open("f.mlf", text).ask("textDocument/foldingRange")
    assert [(it["startLine"], it["endLine"], it.get("kind")) for it in folds] == [
        (0, 1, "imports"),
        (2, 3, "comment"),
        (6, 7, None),
        (8, 9, "comment"),
    ]


def test_a_plain_client_gets_flat_symbols_and_no_more_folds_than_it_takes(start_editor):
    editor = start_editor(capabilities_of(None, textDocument__foldingRange__rangeLimit=1))
    document = editor.open("a.elf", "t :\n type.\nc : t\n -> t\n -> t.")
    assert document.ask("textDocument/foldingRange") == [{"startLine": 2, "endLine": 4}]
    assert document.ask("textDocument/documentSymbol")[0]["location"]["range"] == document.range("t :\n type.")
    assert editor.capabilities["renameProvider"] is True


def selections(document):
    [step] = document.ask("textDocument/selectionRange", positions=[document.position()])
    texts = []
    while step:
        texts.append(document.covered(step["range"]))
        step = step.get("parent")
    return texts


def test_selection_grows_by_the_operators(editor):
    document = editor.open("a.mlf", LOGIC + "c : nd (A and p a ‸X and B).")
    inner = "A and p a X and B"
    expected = ["X", "p a X", "p a X and B", inner, f"({inner})", f"nd ({inner})", f"c : nd ({inner}).", document.text]
    assert selections(document) == expected


def test_selection_in_a_very_deep_term(editor):
    texts = selections(editor.open("a.elf", NAT + "d = " + "s (" * 2000 + "‸z" + ")" * 2000 + "."))
    assert texts[:2] == ["z", "(z)"]
    assert len(texts) == 100


def test_formatting_equals_the_command_and_is_idempotent(editor):
    text = "  t : type. c : t\r\n-> t % why\r\n\t-> t.\r\n   % kept\r\n d : (t\r\n e : t\r\n<- t.\r\n"
    document = editor.open("a.elf", text)
    document.apply(document.ask("textDocument/formatting", options=OPTIONS))
    assert document.text == format_text(text, TWELF) != text
    assert document.ask("textDocument/formatting", options=OPTIONS) == []


def test_range_formatting_leaves_other_lines(editor):
    document = editor.open("a.mlf", " t : type.\nc : t\n-> t\n-> t.")
    document.apply(document.ask("textDocument/rangeFormatting", range=document.range("> t\n"), options=OPTIONS))
    assert document.text == " t : type.\nc : t\n  -> t\n-> t."
