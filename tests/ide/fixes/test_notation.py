import pytest

PRELUDE = r"""
nat : type.
z : nat.
s : nat -> nat.
add : nat -> nat -> nat.
lam : (nat -> nat) -> nat.
two : nat[x : nat, y : nat] -> nat.
false : type.
tp : type.
box : tp -> tp.
o : tp.
arr : tp -> tp -> tp.
tm : tp -> type.
letbox : tm (box A) -> ({U^1 : tm A} tm B) -> tm B.
"""
FUNCTION, CONTEXT, PRODUCT, SPACING = "`\\x. M`", "`A[x : B]`", "`{x : A} B`", "`A -> B`"


def open_with(editor, text):
    document = editor.open("a.mlf", PRELUDE + text)
    return document, [it for it in document.diagnostics() if it["severity"] <= 2]


def mend(editor, document, title=None):
    actions = document.actions(only=["quickfix"])
    action = next(it for it in actions if (it["title"] == title if title else it.get("isPreferred")))
    assert editor.apply(action["edit"])
    assert [it for it in document.diagnostics() if it["severity"] <= 2] == []
    return document.text.removeprefix(PRELUDE)


@pytest.mark.parametrize(
    ("before", "form", "after"),
    [
        ("d : nat -> nat = ‸[x] x.", FUNCTION, r"d : nat -> nat = \x. x."),
        ("d = ‸[x:nat][y : nat]add x y.", FUNCTION, r"d = \(x:nat). \(y : nat). add x y."),
        ("d = lam (‸[x] lam [y] add x y).", FUNCTION, r"d = lam (\x. lam \y. add x y)."),
        ("d = ‸[x y] add x y.", FUNCTION, r"d = \x y. add x y."),
        (r"d = lam \x ‸-> s x.", FUNCTION, r"d = lam \x. s x."),
        ("d = λ (x : nat) y ‸→ add y (lam λ w → w).", FUNCTION, "d = λ (x : nat) y. add y (lam λ w. w)."),
        ("d = lam (λ x‸, s x).", FUNCTION, "d = lam (λ x. s x)."),
        ("d = lam λ x => x‸.", FUNCTION, "d = lam λ x. x."),
        (r"d = \x‸, y. add x y.", FUNCTION, r"d = \x y. add x y."),
        ("c : ‸(_ : tp) -> tp.", PRODUCT, "c : {_ : tp} tp."),
        ("d = lam ‸[x] s x.", FUNCTION, r"d = lam \x. s x."),
        ("d = lam ‸[x : nat] s x.", FUNCTION, r"d = lam \(x : nat). s x."),
        (
            "d : {F : nat[x : nat]} nat -> nat = \\F. ‸[x] add F[x] x.",
            FUNCTION,
            r"d : {F : nat[x : nat]} nat -> nat = \F. \x. add F[x] x.",
        ),
        ("c : ‸[x : tp |- tp] -> tp.", CONTEXT, "c : tp[x : tp] -> tp."),
        (
            "c : {F : ‸[x : tp, y : tp ⊢ tm x]} [|- tp] -> [|- tp].",
            CONTEXT,
            "c : {F : (tm x)[x : tp, y : tp]} tp[] -> tp.",
        ),
        ("d = two ‸[x, y |- add x y].", CONTEXT, "d = two (x y. add x y)."),
        ("c : ‸(a : tp) -> tm a -> tp.", PRODUCT, "c : {a : tp} tm a -> tp."),
        ("c : ‸(a b : tp) (e : tm a) -> (n : nat) -> tm b.", PRODUCT, "c : {a b : tp} {e : tm a} {n : nat} tm b."),
        ("c : ‸(A : tp) -> tm A.", PRODUCT, "c : {A : tp} tm A."),
        ("c : (F : tp‸[x : tp]) -> tp.", PRODUCT, "c : {F : tp[x : tp]} tp."),
        ("c : {a : tp} ‸-> tm a.", PRODUCT, "c : {a : tp} tm a."),
        ("c : ‸nat->nat.", SPACING, "c : nat -> nat."),
        ("c : nat ‸->nat.", SPACING, "c : nat -> nat."),
        ("c : (tm A)‸->tm B.", SPACING, "c : (tm A) -> tm B."),
        ("c : ‸nat<-nat.", SPACING, "c : nat <- nat."),
        ("c : tm ‸A->tm B.", SPACING, "c : tm A -> tm B."),
        ("c : tm A->tm ‸B.", SPACING, "c : tm A -> tm B."),
        ("c : nat‸[x : nat]->nat.", SPACING, "c : nat[x : nat] -> nat."),
        ("c : tm ‸A[x : tp] -> tp.", "`(vec n)[n : nat]`", "c : (tm A)[x : tp] -> tp."),
        ("c : tm (box A) -> tm ‸A[] -> tp.", "`(tm A)[]`", "c : tm (box A) -> (tm A)[] -> tp."),
        ("quote : tm ‸A[] -> tm (box A).", "`(tm A)[]`", "quote : (tm A)[] -> tm (box A)."),
        ("quote : {U : tm ‸A[]} tm (box A).", "`(tm A)[]`", "quote : {U : (tm A)[]} tm (box A)."),
        (
            r"run : {a : tp} tm (box a) -> tm a = \b c. letbox ‸c \U. U.",
            "`b^1`",
            r"run : {a^1 : tp} tm (box a) -> tm a = \b c. letbox c \U. U.",
        ),
        (
            r"run = \(a : tp) (c : tm (box a)). letbox ‸c \U. U.",
            "`a^1`",
            r"run = \(a^1 : tp) (c : tm (box a)). letbox c \U. U.",
        ),
        ("c : tm ‸(box A)[] -> tp.", "`(vec n)[n : nat]`", "c : (tm (box A))[] -> tp."),
        ("c : tm ‸o[] -> tp.", "`(a M)[]`", "c : (tm o)[] -> tp."),
        ("‸_ : nat.", "`_ : A = M.`", "_ : nat = ?."),
        ("one : nat = s ‸Z.", "\n{Z : nat} nat", "one : nat = s z."),
        ("one : nat = add ‸Z Z.", "\n{Z : nat} nat", "one : nat = add z z."),
        ("oops : false = ‸Proof.", "\n{Proof : false} false", "oops : false = ?Proof."),
        (
            r"run : {a : tp} tm (box a) -> tm a = \a c. letbox ‸c \U. U.",
            "`a^1`",
            r"run : {a^1 : tp} tm (box a) -> tm a = \a c. letbox c \U. U.",
        ),
    ],
)
def test_the_message_names_the_form_and_the_fix_writes_it(editor, before, form, after):
    document, diagnostics = open_with(editor, before)
    assert diagnostics and all(form in it["message"] for it in diagnostics)
    assert mend(editor, document) == after


@pytest.mark.parametrize(
    ("before", "title", "after"),
    [
        ("one : nat = add ‸Z Z.", "Make `Z` a hole", "one : nat = add ?Z ?."),
        ("‸_ : nat.", "Name the clause `-`", "- : nat."),
    ],
)
def test_the_other_reading_is_offered_too(editor, before, title, after):
    assert mend(editor, open_with(editor, before)[0], title) == after


def test_a_habit_is_mended_even_if_another_error_then_shows(editor):
    document, _ = open_with(editor, "d : nat = ‸[x] x.")
    assert [it["title"] for it in document.actions(only=["quickfix"])] == ["Write the function with `\\`"]


def test_variables_that_are_too_low_are_raised_one_after_the_other(editor):
    text = r"run : {a b : tp} tm (box (arr a b)) -> tm (arr a b) = \a b c. letbox c \U. U."
    document, _ = open_with(editor, text)
    for name in "ab":
        [action] = document.actions("letbox ‸c", only=["quickfix"])
        assert (action["title"], editor.apply(action["edit"])) == (f"Raise `{name}` to level 1", True)
    assert (document.text, document.problems()) == (PRELUDE + text.replace("{a b", "{a^1 b^1"), [])
