import pytest

from tests.ide.holes.acting import KINDS, LOGIC, NAT, act, after, titles

OPERATORS = NAT + "+ : nat -> nat -> nat. %infix left 5 +.\n* : nat -> nat -> nat. %infix left 6 *.\n"
OPERATORS += "fix : (nat -> nat) -> nat.\nrec : (nat -> nat) -> nat -> nat.\n"
BOXES = NAT + "open : nat[x : nat] -> nat.\nclosed : nat[] -> nat.\n"


def given(editor, prelude, text, term, suffix="mlf"):
    doc = editor.open(f"a.{suffix}", prelude + text.replace("?", "‸?", 1))
    outcome = doc.execute("mlctt.give", term=term)
    assert outcome["applied"] == (doc.version > 1)
    return doc.text.removeprefix(prelude) if outcome["applied"] else outcome["message"]


@pytest.mark.parametrize("suffix", ["mlf", "elf"])
@pytest.mark.parametrize("hole", ["?n", "‸_"])
def test_fill_writes_in_the_solution(editor, hole, suffix):
    text = "d : plus (s z) z {} % keep\n = plus/s plus/z."
    assert after(editor, "Fill", NAT, text.format(hole), suffix) == text.format("(s z)")


def test_fill_does_not_write_a_name_that_means_something_else_there(editor):
    prelude = NAT + "at : {n : nat} eq n n.\n"
    doc = editor.open("a.mlf", prelude + "d : {x : nat} nat -> eq x x = \\x x. at ‸?n.")
    assert doc.goals()[0]["solution"] is not None
    assert titles(doc, "Fill") == []
    assert after(editor, "Fill", prelude, "d : nat -> eq (s z) (s z) = \\z. at ?n.", "2.mlf").endswith("at (s _).")


@pytest.mark.parametrize(
    ("text", "term", "result"),
    [
        ("s ?", "s z", "s (s z)"),
        ("s ?", "((z))", "s z"),
        ("s (?)", "s z", "s (s z)"),
        ("z + ?", "s z", "z + s z"),
        ("z + ?", "z * z", "z + z * z"),
        ("z + ?", "z + z", "z + (z + z)"),
        ("? + z", "z + z", "z + z + z"),
        ("? * z", "z + z", "(z + z) * z"),
        ("fix ?", "\\x. s x", "fix \\x. s x"),
        ("rec ? z", "\\x. s x", "rec (\\x. s x) z"),
        ("fix ? + z", "\\x. x", "fix (\\x. x) + z"),
        ("s (? z)", "rec s", "s (rec s z)"),
        ("?", "z : nat", "(z : nat)"),
        ("fix \\+. s ?", "+", "fix \\+. s +"),
        ("s ?", "s %{ two }% z", "s (s %{ two }% z)"),
        ("s ?", "z % zero", "s z % zero\n"),
        ("s ?", "s ?more", "s (s ?more)"),
    ],
)
def test_a_term_gets_just_the_parentheses_it_needs(editor, text, term, result):
    assert given(editor, OPERATORS, f"d : nat = {text}.", term) == f"d : nat = {result}."


def test_parentheses_in_twelf(editor):
    assert given(editor, OPERATORS, "d : nat = rec ? z.", "[x] s x", "elf") == "d : nat = rec ([x] s x) z."
    assert given(editor, OPERATORS, "d : nat = fix ?f.", "([x] s x)", "2.elf") == "d : nat = fix [x] s x."


@pytest.mark.parametrize("term", ["x. s x", "(x. s x)", "s x"])
def test_a_term_for_an_unwritten_hat_may_come_with_or_without_one(editor, term):
    assert given(editor, BOXES, "d : nat = open ?.", term) == "d : nat = open (x. s x)."


@pytest.mark.parametrize(
    ("term", "reason"),
    [
        ("s refl", "At `refl`: Type mismatch\nexpected: nat"),
        ("zero", "`zero` is not declared"),
        ("y", "`y` has level 0, but level 1 is needed here"),
        ("s (", "That is not a term"),
        ("z) (z", "That is not a term"),
        ("z. e : nat = z", "That is not a term"),
        ("", "That is not a term"),
    ],
)
def test_a_term_that_does_not_fit_is_refused_with_the_reason(editor, term, reason):
    assert reason in given(editor, BOXES, "d : nat -> nat = \\y. closed ?.", term)


def test_an_error_elsewhere_in_the_declaration_does_not_stand_in_the_way(editor):
    assert given(editor, OPERATORS, "d : nat = ? + refl.", "s z") == "d : nat = s z + refl."


@pytest.mark.parametrize(
    ("suffix", "text", "result"),
    [
        ("mlf", "d : nat -> nat -> nat = ?h.", "\\n n1. ?h."),
        ("elf", "d : {k:nat} nat -> eq k k = ?h.", "[k] [n] ?h."),
        ("mlf", "d : {z : nat} eq z z = ?h.", "\\z1. ?h."),
        ("mlf", "d : nat -> {k : nat} eq k k = \\k. ?h.", "\\k. \\k1. ?h."),
        ("mlf", "d : nat[x : nat] -> nat = ?h.", "\\N. ?h."),
        ("mlf", "d : nat -> nat = \\x. open ?h.", "\\x. open (x1. ?h)."),
        ("mlf", "d : nat[F : nat[x : nat]] -> nat = \\U. U[?h].", "\\U. U[x. ?h]."),
        ("mlf", "d : nat -> nat = ‸_.", "\\n. ?N."),
    ],
)
def test_introduce_binds_what_the_goal_asks_for_under_fresh_names(editor, suffix, text, result):
    assert after(editor, "Introduce", BOXES if suffix == "mlf" else NAT, text, suffix).partition("= ")[2] == result


def test_refine_offers_what_fits_best_first(editor):
    goal = "{a : i} nd (p a a and q a a) -> nd (q a a) -> nd (p a a and q a a)"
    doc = editor.open("a.mlf", LOGIC + f"d : {goal} = \\a u v. ‸?D.")
    offered = titles(doc, "Refine")
    assert offered[:3] == ["Refine with u", "Refine with andI ?D1 ?D2", "Refine with andL ?D1"]
    assert not any(title.split()[2] in ("v", "impI", "allI") for title in offered)


def test_refine_leaves_holes_for_substitution_entries(editor):
    text = "d : {F : nat[G : nat[x : nat], y : nat]} nat = \\F. ?h."
    assert after(editor, "Refine with F", NAT, text).endswith("\\F. F[x. ?G, ?y].")


def test_refine_keeps_to_what_the_chops_and_the_names_leave(editor):
    doc = editor.open("a.mlf", BOXES + "d : {A^1 B^1 : nat} nat -> nat -> nat = \\A B B s. closed ‸?h.")
    heads = [title.split()[2] for title in titles(doc, "Refine")]
    assert heads == ["A", "z", "open", "closed"]


def test_extract_quantifies_the_sorted_context_and_keeps_comments_in_place(editor):
    declaration = "% About d.\nd : {{x : nat}} {{F : nat[y : nat]}} eq F[x] x = \\x F. {}."
    lemma = "d-h : {F^1 : nat[y : nat]} {x : nat} eq F[x] x\n  = \\F x. ?h.\n\n"
    text = "e : nat. % About e.\n" + declaration.format("?h")
    assert after(editor, "Extract", NAT, text) == "e : nat. % About e.\n" + lemma + declaration.format("d-h F x")


def test_extract_in_twelf_passes_implicit_variables_and_keeps_line_ends(editor):
    prelude = NAT.replace("\n", "\r\n")
    assert after(editor, "Extract", prelude, "d : eq M K -> eq K M = [e] ?h.\r\nd-h : nat.", "elf") == (
        "%abbrev d-h1 : {M:nat} {K:nat} {e:eq M K} eq K M\r\n  = [M] [K] [e] ?h.\r\n\r\n"
        "d : eq M K -> eq K M = [e] d-h1 M K e.\r\nd-h : nat."
    )


@pytest.mark.parametrize(
    "text",
    [
        "d : nd (all \\x. some \\y. p x y imp p x y) = allI \\a. someI ?Y ‸?D.",
        "box : (nd (A imp A))[x : i] -> nd (A imp A).\nd : {B^1 : o} nd (B imp B) = \\B. box ‸?D.",
    ],
)
def test_extract_copes_with_another_hole_in_the_goal_and_with_an_unwritten_hat(editor, text):
    doc = editor.open("a.mlf", LOGIC + text)
    act(doc, "Extract")
    act(doc, "Search", "‸?D")
    assert [goal["name"] for goal in doc.goals()] == (["Y"] if "?Y" in text else [])


def test_actions_are_offered_only_at_holes_and_for_one_version(editor):
    doc = editor.open("a.mlf", NAT + "d : nat -> nat = ‸?h.")
    assert doc.actions("‸d : nat ->", list(KINDS.values())) == []
    offered = doc.actions(None, list(KINDS.values()))
    assert {action["title"].split()[0] for action in offered} == {"Introduce", "Refine", "Search", "Extract"}
    assert {a["edit"]["documentChanges"][0]["textDocument"]["version"] for a in offered if "edit" in a} == {1}
    doc.replace("?h", "?k")
    assert not doc.execute("mlctt.search", version=1)["applied"]
    assert "no hole" in doc.execute("mlctt.search", 0)["message"]
