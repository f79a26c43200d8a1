"""What an editor gets for Beluga's notation."""

from pathlib import Path

import pytest

from mlctt.ide.tokens import TYPES

SAMPLE = Path(__file__).with_name("sample.bel").read_text()


def sample(editor, more=""):
    return editor.open("a.bel", SAMPLE + more)


def edited(editor, old, new):
    assert old in SAMPLE
    return editor.open("a.bel", SAMPLE.replace(old, new, 1))


def lines(document, places):
    return [(place["range"]["start"]["line"] + 1, document.covered(place["range"])) for place in places]


@pytest.mark.parametrize(
    ("place", "shown"),
    [
        ("‸d of", ["d : [g |- oft M T[]]"]),
        ("‸D2] =>", ["D2 : [g |- oft N A[]]"]),
        ("‸D] =>", ["D : [g, x : tm, u : oft x A[] |- oft M[.., x] B[]]"]),
        ("#p.‸u", ["#p.u : [g |- oft #p.1 T[]]"]),
        ("‸[g |- t_app E1", ["[g |- t_app E1 E2] : [g |- oft (app M N) T[]]"]),
        ("\\‸y.", ["y : tm", "`[g, y : tm]`"]),
        ("oft x ‸_) |- D", ["It stands for", "A[]"]),
        (
            "‸copy [g |- D2]",
            ["copy : (g : typed) [g |- oft M T[]]", "copy : [g |- oft N A[]] ->", "Copies a derivation."],
        ),
        ("(A ‸arr B)", ["--infix arr 5 right.", "The type of functions."]),
        ("{g : ‸ctx}", ["schema ctx = tm;", "Only variables."]),
        ("Nat.‸double", ["double : [|- Nat.nat] -> [|- Nat.nat]", "Twice as much."]),
        ("‸Nat.nat", ["module Nat"]),
        ("‸A -> oft (M x)", ["A : tp", "An implicit variable."]),
        (") .‸hd;", ["hd : Stream :: Count"]),
    ],
)
def test_hover(editor, place, shown):
    hover = sample(editor).hover(place)
    assert [part for part in shown if part not in hover] == []


def test_hover_shows_what_a_branch_has_refined(editor):
    document = edited(editor, "(depth [g] [g |- P])", "(depth [g] [g |- ‸M])")
    assert "[g |- app P Q]" in document.hover()


def test_hover_in_and_beside_a_broken_branch(editor):
    document = edited(editor, "[g |- t_app E1 E2]", "[g |- t_app E1 (lam E2)]")
    assert len(document.problems()) == 1
    assert "E1 : [g |- oft M (A[] arr T[])]" in document.hover("‸E1] =")
    document.replace("(lam E2)]", "(E2")
    assert [code for code, _ in document.problems()] == ["syntax"]
    assert "E2 : [g |- oft N A[]]" in document.hover("(‸E2")


def test_goals_in_a_program_and_in_a_box(editor):
    document = edited(editor, "[g |- t_app E1 E2]", "?whole")
    document.replace("\\u. E]", "\\u. ?part]")
    part, whole = document.goals()
    assert (whole["type"], whole["level"]) == ("[g |- oft (app M N) T[]]", None)
    assert {"name": "d", "level": None, "type": "[g |- oft (app M N) T[]]"} in whole["context"]
    assert (part["type"], part["context"][-1]) == ("oft M[.., x] B[]", {"name": "u", "level": 0, "type": "oft x A[]"})
    assert "N : [g |- tm]  % not in scope\n" in document.hover("?whole")
    assert "does not work" in document.execute("mlctt.search", "?whole", quiet=True)["message"]


@pytest.mark.parametrize(
    ("place", "line"),
    [
        ("‸E2];", 36),
        ("N0.‸s", 46),
        ("‸N0.s", 54),
        ("Nat.‸nat", 46),
        ("= ‸double two", 48),
        ("‸g, y : tm]", 40),
        ("‸d (copy", 27),
    ],
)
def test_definition(editor, place, line):
    (link,) = sample(editor).ask_at("textDocument/definition", place)
    assert link["targetSelectionRange"]["start"]["line"] + 1 == line


def test_references_follow_modules_aliases_and_opens(editor):
    document = sample(editor, "rec double : Count = Zero;\nlet other = double;\n")
    found = document.ask_at("textDocument/references", "rec ‸double", context={"includeDeclaration": True})
    assert lines(document, found) == [(line, "double") for line in (48, 51, 56, 58)]
    assert lines(document, document.ask_at("textDocument/documentHighlight", "‸K] =>")) == [(51, "K")] * 2


def test_rename_reaches_the_other_files_of_a_project(editor):
    editor.write("b.bel", "let six = Nat.double (double [|-Nat.z]);\nrec f : Count -> Count = fn double => double;\n")
    editor.write("all.cfg", "a.bel\nb.bel\n")
    editor.write("a.bel", SAMPLE)
    first, second = editor.open("a.bel"), editor.open("b.bel")
    editor.apply(first.ask_at("textDocument/rename", "rec ‸double", newName="twice"))
    assert first.text == SAMPLE.replace("double", "twice")
    assert second.text == "let six = Nat.twice (twice [|-Nat.z]);\nrec f : Count -> Count = fn double => double;\n"
    editor.apply(first.ask_at("textDocument/rename", "module ‸Nat", newName="Peano"))
    assert "Nat" not in first.text + second.text and first.problems() == second.problems() == []


@pytest.mark.parametrize(
    ("place", "new", "reason"),
    [
        ("‸E2] =", "E1", "capture"),
        ("| ‸Zero", "c", "capture"),
        ("‸K] =>", "z", "constant"),
        ("rec ‸double", "n", "taken for the variable"),
        ("‸#p.u", "p", "keeps its `#`"),
        (", ‸u : oft x t", "v", "field"),
        ("‸Count :", "tp", "already declared"),
        ("fn ‸d", "case", "not a legal name"),
    ],
)
def test_rename_declines(editor, place, new, reason):
    with pytest.raises(Exception, match=reason):
        sample(editor).ask_at("textDocument/rename", place, newName=new)


def test_rename_passes_over_a_syntax_error_elsewhere(editor):
    document = sample(editor, "let bad = (redouble ;\n")
    editor.apply(document.ask_at("textDocument/rename", "rec ‸double", newName="twice"))
    assert document.text.count("twice") == 4


def test_rename_declines_at_a_syntax_error(editor):
    with pytest.raises(Exception, match="syntax error"):
        sample(editor, "let bad = (double ;\n").ask_at("textDocument/rename", "rec ‸double", newName="twice")


def test_rename_declines_if_another_load_means_another_constant(editor):
    for name, text in [("a.bel", "t : type.\n"), ("b.bel", "t : type.\n"), ("use.bel", "c : t.\n")]:
        editor.write(name, text)
    editor.write("all.cfg", "a.bel\nuse.bel\nb.bel\nuse.bel\nrec.bel\n")
    editor.write("rec.bel", "let x = [|- c];\n")
    with pytest.raises(Exception, match=r"use\.bel:1"):
        editor.open("b.bel").ask_at("textDocument/rename", 0, newName="u")


def test_rename_declines_in_a_file_that_twelf_loads_too(editor):
    files = {"sig.elf": "t : type.\n", "use.elf": "%mode t.\n", "use.bel": "schema ctx = t;\n"}
    for name, text in (files | {"twelf.cfg": "sig.elf\nuse.elf\n", "beluga.cfg": "sig.elf\nuse.bel\n"}).items():
        editor.write(name, text)
    for name, place in [("use.bel", "‸t;"), ("use.elf", "‸t.")]:
        with pytest.raises(Exception, match=r"loads sig\.elf too"):
            editor.open(name).ask_at("textDocument/rename", place, newName="u")


def test_outline_and_workspace_symbols(editor):
    document = sample(editor)
    symbols = {symbol["name"]: symbol for symbol in document.ask("textDocument/documentSymbol")}
    assert list(symbols)[:7] == ["tp", "tm", "oft", "ctx", "typed", "Count", "copy"]
    assert [(it["name"], it["detail"]) for it in symbols["Nat"]["children"]] == [
        ("nat", "type"),
        ("double", "[|- nat] -> [|- nat]"),
    ]
    assert document.covered(symbols["Count"]["children"][1]["range"]) == "More : Count -> Count"
    found = editor.request("workspace/symbol", {"query": "doub"})
    assert [it["name"] for it in found if it["location"]["uri"] == document.uri] == ["double"]


@pytest.mark.parametrize(
    ("more", "first", "absent"),
    [
        ("rec f : Count -> Count = fn count => cou‸", ["count"], ["Count"]),
        ("rec f : [|- tm] -> [|- tm] = fn e => let [|- lamb] = e in [|- app (la‸", ["lamb", "lam"], ["e"]),
        ("rec f : Count -> Count = fn c => case c of | ‸", ["More", "Zero"], ["copy", "c", "lam"]),
        ("rec f : Cou‸", ["Count"], []),
        ("let x = N0.‸", ["double"], ["z", "let"]),
        ("let x = [|- Nat.‸];", ["s", "z", "nat"], ["double"]),
        ("let x = (from Zero) .‸;", ["tl", "hd"], ["from"]),
        ("let x = impo‸", ["impossible"], []),
        ("ind‸", ["inductive"], []),
        ("--in‸", ["--infix"], []),
        ("rec f : Count = / ‸", ["total", "trust"], ["Zero"]),
    ],
)
def test_completion(editor, more, first, absent):
    labels = [item["label"] for item in sample(editor, more).ask_at("textDocument/completion")["items"]]
    assert [label for label in labels if label in first + absent] == first


def test_completion_has_refined_types(editor):
    items = edited(editor, "t_app E1 E2];", "t_app E1 E‸").ask_at("textDocument/completion")["items"]
    assert items[0]["detail"] == "E2 : [g |- oft N A[]]"


@pytest.mark.parametrize(
    ("more", "label", "active"),
    [
        ("let x = depth [] ‸", "depth : {g : ctx} {M : [g |- tm]} Count", "{M : [g |- tm]}"),
        ("let x = Nat.double ‸", "double : [|- nat] -> [|- nat]", "[|- nat]"),
        ("let x = [|- t_app _ ‸", "t_app : oft M (A arr B) -> oft N A -> oft (app M N) B", "oft N A"),
    ],
)
def test_signature_help(editor, more, label, active):
    answer = sample(editor, more).ask_at("textDocument/signatureHelp")
    signature = answer["signatures"][0]
    start, end = signature["parameters"][answer["activeParameter"]]["label"]
    assert (signature["label"], label[start:end]) == (label, active)


def test_hints_show_implicit_arguments_and_values(editor):
    document = sample(editor)
    hints = document.ask("textDocument/inlayHint", range=document.range(document.text))
    labels = {hint["position"]["line"] + 1: hint["label"] for hint in hints}
    assert (labels[36], labels[58]) == ("‹g = [g], M = N, T = A›", "‹is [|- s (s (s (s z)))]›")
    editor.configure(inlayHints={"values": False, "implicitArguments": False, "solutions": False})
    assert document.ask("textDocument/inlayHint", range=document.range(document.text)) == []


def test_semantic_tokens(editor):
    document = sample(editor)
    data = document.ask("textDocument/semanticTokens/full")["data"]
    found, line = {}, 1
    for index in range(0, len(data), 5):
        line += data[index]
        found.setdefault(line, []).append(TYPES[data[index + 3]])
    assert found[42][:5] == ["typeParameter", "function", "parameter", "typeParameter", "enumMember"]
    assert found[49] == ["variable", "variable"] and found[55] == ["type", "namespace", "type"]


def test_folding_selection_and_formatting(editor):
    document = sample(editor)
    folds = {(it["startLine"] + 1, it["endLine"] + 1) for it in document.ask("textDocument/foldingRange")}
    assert {(26, 37), (30, 33), (45, 52), (48, 51)} <= folds
    (selection,) = document.ask("textDocument/selectionRange", positions=[document.position("(s ‸R)")])
    assert document.covered(selection["parent"]["range"]) == "s R"
    options = {"tabSize": 2, "insertSpaces": True}
    document.replace("  LF nat", "LF nat")
    document.apply(document.ask("textDocument/formatting", options=options))
    assert "\n  LF nat" in document.text and document.ask("textDocument/formatting", options=options) == []


def test_evaluate(editor):
    document = sample(editor)
    answer = document.ask_at("mlctt/evaluate", len(SAMPLE), term="(from Zero) .tl .hd")
    assert answer == {"type": "Count", "normal": "More Zero", "error": None}
    assert "`from` is not declared" in document.ask_at("mlctt/evaluate", 0, term="from Zero")["error"]


@pytest.mark.parametrize(
    ("old", "new", "cause", "title"),
    [
        ("[g |- oft M T[]] =", "[g |- oft M T] =", "`T[]`", "Write `T[]`"),
        ("[g, y : tm |- N])", "[g, y : tm |- M])", "`M[..]`", "Write `M[..]`"),
        ("[g |- oft M T[]] =", "[g |- oft M T[..]] =", "a closed variable takes `[]`", "Leave out `..`"),
        ("D[.., b.1", "D[b.1", "must start with `..`", "Start the substitution with `..`"),
        ("mlam g, M", "fn g, M", "needs `mlam`", "Write `mlam`"),
        ("fn d", "mlam d", "needs `fn`", "Write `fn`"),
        ("inductive Count", "datatype Count", "`inductive`", "Write `inductive`"),
        ("LF tm", "datatype tm", "`LF`", "Write `LF`"),
        ("[g |- #p] =>", "[g. #p] =>", "turnstile", "Write a turnstile"),
        ("D[.., b.1, b.2]", "D .. b.1 b.2", "brackets", "Put the substitution in brackets"),
        ("More (depth [g] ", "More (dept [g] ", "not declared", "Change to `depth`"),
        ("let first", "rec v : {g : ctx} {#p : [g |- tm]} Count = mlam g, #p => Zero;\nlet first", "`#[", "Write `#[`"),
        ("let first", "rec v : {g : ctx} {#S : [g |- g]} Count = mlam g, #S => Zero;\nlet first", "`$S`", "Write `$S`"),
        ("let first", "rec v : {#p : #[x : tm |- tm]} Count = fn #p => Zero;\nlet first", "`mlam`", "Write `mlam`"),
        ("let first", "rec v : Count -> {g : ctx} Count = fn c, g => c;\nlet first", "`mlam`", "Write `mlam`"),
        ("--name tp T.", "%name tp T.", "starts a comment", "Write `--name`"),
    ],
)
def test_a_slip_is_named_and_mended(editor, old, new, cause, title):
    document = edited(editor, old, new)
    fault = document.diagnostics()[0]
    assert cause in fault["message"] and (fault["severity"] == 1) != new.startswith("%")
    fix = document.actions(document.offset(fault["range"]["start"]))[0]
    assert fix["title"] == title
    editor.apply(fix["edit"])
    assert document.problems() == []


def test_a_slip_is_mended_though_another_follows_in_its_branch(editor):
    document = sample(editor, "rec f : {g : ctx} {A : [|- tm]} [g |- tm] = mlam g, A => [g |- app ‸A A];")
    titles = [action["title"] for action in document.actions()]
    assert titles == ["Write `A[]` wherever it has no substitution", "Write `A[]`"]


def test_the_status_of_a_function_with_a_totality_annotation(editor):
    document = sample(
        editor,
        "rec a : Count = / trust / Zero\nand rec b : Count -> Count =\n/ total c (b c) / fn c => case c of Zero => c;",
    )
    theorems = document.ask("mlctt/theorems")["theorems"]
    assert [(it["name"], it["status"]) for it in theorems][::2] == [("copy", "proved"), ("b", "failed")]
    assert [it["name"] for it in document.ask_at("mlctt/theorems", "Zero => c")["theorems"]] == ["b"]
    lenses = {it["range"]["start"]["line"] + 1: it["command"]["title"] for it in document.ask("textDocument/codeLens")}
    assert (list(lenses), lenses[26], lenses[69]) == ([26, 68, 69], "✓ proved", "✗ failed: a case is missing")
    assert "This theorem is proved" in document.hover("‸copy [g |- D1]")
    assert document.hover("rec ‸b :").count("a case is missing") == 1 and "Total." in document.hover("rec ‸depth")
    assert [it["detail"].split()[0] for it in document.ask("textDocument/documentSymbol") if it["name"] == "b"] == [
        "failed"
    ]
    assert [it["title"] for it in document.actions("rec ‸b :")][:2] == ["Add missing cases of b", "Prove b"]
