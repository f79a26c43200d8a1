"""`textDocument/hover`"""

import pytest

from mlctt.ide.passages import code
from mlctt.lsp.markup import escaped, markup
from tests.lsp.test_goals import BOTH, LOGIC


def first_line(document, place):
    hover = document.hover(place)
    return hover and hover.split("\n")[1]


@pytest.mark.parametrize(
    ("place", "covered", "shown"),
    [
        ("F[x", "F", "F^1 : (nd (p y x))[x : i, y : i]"),
        ("{‸F^1", "F^1", "F^1 : (nd (p y x))[x : i, y : i]"),
        ("\\F ‸x", "x", "x : i"),
        ("F[x, y‸]", "y", "y : i"),
        ("F‸[x", "F", "F^1 : (nd (p y x))[x : i, y : i]"),
        ("F[x, ‸y", "y", "y : i"),
        ("F[x,‸ y", "F[x, y]", "F[x, y] : nd (p y x)"),
        ("[x : i, ‸y", "y", "y : i"),
        ("‸(all \\y", "(all \\y. p y x and p x y)", "(all \\y. p y x and p x y) : o"),
        ("all ‸\\y", "\\y. p y x and p x y", "(\\y. p y x and p x y) : i -> o"),
        ("i ‸-> o.", "i -> o", "i -> o : type"),
        ("andI : nd ‸A", "A", "A : o"),
        ("andI :", "andI", "andI : nd A -> nd B -> nd (A and B)"),
        ("%infix right 10 ‸and", "and", "and : o -> o -> o"),
    ],
)
def test_names_and_subterms(editor, place, covered, shown):
    document = editor.open("a.mlf", LOGIC + BOTH)
    assert first_line(document, place) == shown
    assert document.covered(document.ask_at("textDocument/hover", place)["range"]) == covered


def test_hole_shows_its_context_by_level(editor):
    assert editor.open("a.mlf", LOGIC + BOTH).hover("?rest").split("\n") == [
        "```mlf",
        "?rest^2 : (nd (p x y))[F^1 : (nd (p y x))[x : i, y : i], x : i, y : i]",
        "```",
        "",
        "A hole of level 2.",
        "",
        "```mlf",
        "% level 1",
        "F^1 : (nd (p y x))[x : i, y : i]",
        "% level 0",
        "x : i",
        "y : i",
        "⊢ nd (p x y)",
        "```",
    ]


def test_hole_shows_what_is_hidden_and_its_solution(editor):
    more = "box : o[] -> o.\nf : i -> o = \\x. box ?h.\nc : i.\nr : {x : i} nd (p x x).\n"
    document = editor.open("a.mlf", LOGIC + more + "d : nd (p c c) = r ?s.\ne : nd (p c c) = r _.")
    assert "Hidden here" in document.hover("?h") and "\nx : i\n" in document.hover("?h")
    assert "Solved by:\n\n```mlf\nc\n" in document.hover("?s")
    assert document.hover("r ‸_") == "```mlf\n_ : i\n```\n\nIt stands for:\n\n```mlf\nc\n```"


def test_constant_shows_its_type_instance_fixity_and_comment(editor):
    editor.write("logic.mlf", LOGIC.replace("andI :", "% Proves both.\nandI :"))
    document = editor.open("a.mlf", '%import "logic.mlf".\n' + BOTH)
    general, _, instance, figure, comment = document.hover("andI").split("\n\n")
    assert "andI : nd A -> nd B -> nd (A and B)" in general
    assert "andI : nd (p y x) -> nd (p x y) -> nd (p y x and p x y)" in instance
    assert figure == "```mlf\nnd A    nd B\n──────────── andI\nnd (A and B)\n```"
    assert comment == "Proves both."
    assert document.hover("and p") == "```mlf\nand : o -> o -> o\n%infix right 10 and.\n```"


@pytest.mark.parametrize(
    ("text", "comment"),
    [
        ("% One\r\n%% two\r\nc : type.", "One  \ntwo"),
        ("% Heading\n\nc : type.", None),
        ("% Heading\n\n% Own\nc : type. % After", "Own"),
        ("%{ Prose\n   goes on }%\n\nc : type.", "Prose  \ngoes on"),
        ("b : type. % Of b\nc : type.\n% Of d\nd : type.", None),
        ("b : type. % Of b\nc : type. % Of c", "Of c"),
    ],
)
def test_which_comment_belongs_to_a_constant(editor, text, comment):
    assert editor.open("a.elf", text).hover("c : type").split("\n\n")[1:] == ([comment] if comment else [])


def test_errors_hide_no_hover_around_them(editor):
    document = editor.open("a.mlf", LOGIC + "bad : (.\nf : i -> o = \\x. p none x and bad.\ng : i -> o = \\y. (.")
    assert first_line(document, "none ‸x") == "x : i"
    assert document.hover("none") == "Expected here:\n\n```mlf\ni\n```"
    assert "declaration has an error" in document.hover("and ‸bad")
    assert first_line(document, "g : ‸i") == "i : type"


def test_hat_and_binder(editor):
    document = editor.open("a.mlf", LOGIC + "sub : o[x : i] -> o.\nc : {y : i} nd (sub (z. p z z)).")
    assert first_line(document, "(z.") == "(z. p z z) : o[x : i]"
    assert first_line(document, "c : {y ‸:") == "y : i"


def test_half_typed_declaration(editor):
    document = editor.open("a.mlf", LOGIC + "f : i -> o = \\w. all (\\v. p w ?h\ng : o.")
    assert [code for code, _ in document.problems()] == ["syntax"]
    assert first_line(document, "p ‸w") == "w : i"
    assert first_line(document, "?h") == "?h^1 : i[w : i, v : i]"


def test_twelf_directives_and_blocks(editor):
    text = "t : type.\nof : t -> type.\n%block b : block {x:t} {d:of x}.\n%worlds (b) (of _).\n"
    document = editor.open("a.elf", text)
    assert document.hover("(‸b)") == "```twelf\n%block b : block {x:t} {d:of x}.\n```"
    assert first_line(document, "(‸of _") == "of : t -> type"
    assert first_line(document, "{‸d:") == "d : of x"


def test_nothing_between_declarations_or_in_comments(editor):
    document = editor.open("a.mlf", "i : type.\n\n% i\nf : i -> %{ i }% i.\n")
    assert [document.hover(place) for place in ("\n‸\n", "% ‸i", "%{ ‸i")] == [None] * 3


def test_code_cannot_leave_its_fence():
    assert markup([code("a```b")], "mlf", ["markdown"]).value == "````mlf\na```b\n````"


@pytest.mark.parametrize(
    ("text", "markdown"),
    [
        ("Level 2. So: a_b, `x*y` -> (z)!", "Level 2. So: a_b, `x*y` -> (z)!"),
        ("![x](y) <b> **z** _u_ &lt;", r"!\[x\](y) \<b\> \*\*z\*\* \_u\_ \&lt;"),
        ("a\n    # b\n> c\n12. d\n===\n|-|", "a  \n\\# b  \n\\> c  \n12\\. d  \n\\===  \n\\|-|"),
        ("``` ` <i> \\", r"\`\`\` \` \<i\> \\"),
        ("https://example.org www.example.org a@example.org", r"https\://example.org www\.example.org a\@example.org"),
    ],
)
def test_users_text_stays_text(text, markdown):
    assert escaped(text) == markdown
