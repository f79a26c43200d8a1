from tests.ide.sources import LOGIC, NAT


def hinted(document, span=None):
    """The last line, with its hints written in."""
    text = document.text
    for hint in reversed(document.ask("textDocument/inlayHint", range=span or document.range(text))):
        offset = document.offset(hint["position"])
        text = f"{text[:offset]}{hint['label']}{text[offset:]}"
    return text.splitlines()[-1]


def test_levels_that_neither_a_mark_nor_brackets_tell(editor):
    binders = "{F : i[x : i]} {G^2 : i} {U : i[H : i[]]} {y : i}"
    document = editor.open("a.mlf", LOGIC + f"d : {binders} i = \\F G U y. y.")
    assert hinted(document) == (
        "d : {F : i[x : i]} {G^2 : i} {U‹level 2› : i[H : i[]]} {y : i} i = \\F‹level 1› G‹level 2› U‹level 2› y. y."
    )


def test_clauses_have_no_hints_by_default(editor):
    clause = "c : nd A <- nd (A and B) <- {x : i} nd P[x]."
    assert hinted(editor.open("a.mlf", LOGIC + clause)) == clause
    clause = "c : same (refl _) (refl z) <- eq N N."
    family = "eq : nat -> nat -> type. refl : {n:nat} eq n n. same : eq N N -> eq N N -> type.\n"
    assert hinted(editor.open("a.elf", NAT + family + clause)) == clause


def test_an_implicit_variable_has_its_type_where_it_first_stands(editor):
    document = editor.open("a.mlf", LOGIC + "c : nd A <- nd (A and B) <- {x : i} nd P[x].")
    editor.configure(inlayHints={"implicitTypes": True})
    assert hinted(document) == "c : nd A‹of type o› <- nd (A and B‹of type o›) <- {x : i} nd P[x]‹of type o[x : i]›."


def test_only_a_solved_blank_has_a_solution(editor):
    text = NAT + "eq : nat -> nat -> type.\nrefl : {n:nat} eq n n.\nc : eq _ z. d : eq (s z) (s z) = refl _."
    assert hinted(editor.open("a.elf", text)) == "c : eq _ z. d : eq (s z) (s z) = refl _‹is s z›."


def test_settings_range_and_edits_are_followed(editor):
    document = editor.open("a.mlf", LOGIC + "c : nd A. d : {F : i[]} nd (p a a) = \\F. refl _.")
    assert hinted(document, document.range("refl _.")).count("‹") == 1
    editor.configure(inlayHints={"solutions": False})
    assert hinted(document) == "c : nd A. d : {F : i[]} nd (p a a) = \\F‹level 1›. refl _."
    editor.configure(inlayHints={"levels": False, "implicitTypes": True, "solutions": True})
    assert hinted(document) == "c : nd A‹of type o›. d : {F : i[]} nd (p a a) = \\F. refl _‹is a›."
    document.replace("\nnd : o", "\nnd : i")
    assert hinted(document).startswith("c : nd A‹of type i›.")


def test_a_long_hint_is_cut_and_has_a_tooltip(editor):
    long = "t" * 50
    document = editor.open("a.elf", f"{long} : type. p : {long} -> type. c : p X.")
    editor.configure(inlayHints={"implicitTypes": True})
    [hint] = document.ask("textDocument/inlayHint", range=document.range(document.text))
    assert hint["label"].endswith("…›")
    assert hint["tooltip"] == f"of type {long}"
