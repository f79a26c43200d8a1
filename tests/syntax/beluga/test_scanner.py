"""Where declarations end, and their outlines."""

import pytest

from mlctt.syntax.beluga.outline import outline
from mlctt.syntax.beluga.scanner import split
from mlctt.syntax.results import Kind

SOUND = [
    "c : f \\x. M.d (\\(y : M.a). y) \\z.z.",
    "c : {\nx : a} b.",
    "LF a : type =\nc : a |\nd : a and\nLF b : type = ;",
    "rec f : T = [|- M[<x; y>]] % ;\nand %{ ; }%\nrec g : T = case x of\n--not y => y;",
    "rec f : T = fn x =>\nlet y = x in\nlet z : T = y in\nz : T;",
    "rec f : T = [g,\nx : a |- lam \\y. y];",
    "proof p : T = by f as x; intros { | ; unbox x as X; ? } and rec f : T = x;",
    "proof p : T = split x as case c: { | ; ? };",
    "module M = struct\nmodule N = struct c : a. end;\nrec f : T = x;\nend",
    "--query 1 *\nD : a.",
    "--not\nrec f : T = x;",
    "--infix c. --infix d 2.\nLF a : type = c : a | d : a;",
    "--coverage",
]
BROKEN = ["rec f : T = (x", "LF a : type = | c :", "c : (a", "c : a", "let x = [|- <a;", "--name a", "proof p : T = {"]


def texts(text):
    return [chunk.text for chunk in split(text)]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("gap", [" ", "\n", " %c : a.\n%{ %{ ; }% . }%%{{ }% }}%\n"])
def test_sound_declarations(gap, newline):
    expected = [text.replace("\n", newline) for text in SOUND]
    assert texts("\ufeff" + gap.replace("\n", newline).join(expected)) == expected


@pytest.mark.parametrize("broken", BROKEN)
@pytest.mark.parametrize(
    "following", ["rec g : T = y;", "let y = z;", "d : f \\x. x.", "--open M.", "module M = struct end"]
)
def test_a_broken_declaration_ends_before_the_next(broken, following):
    assert texts(f"{broken} % note\n\n{following}\n{following}") == [broken, following, following]


def test_a_final_dot_can_touch_the_next_declaration():
    expected = ["a : type.", "c : f (x).", "--infix c left.", "d : M.a.", "LF b : type = ;"]
    assert texts("".join(expected)) == expected


def test_a_fixity_stays_apart_from_a_declaration_of_other_names():
    assert texts("--infix c. --infix d. d : a.") == ["--infix c.", "--infix d. d : a."]


def test_a_module_without_its_end_keeps_what_is_indented():
    assert texts("module M = struct\n  c : a.\nd : a.") == ["module M = struct\n  c : a.", "d : a."]


@pytest.mark.parametrize(
    ("text", "kind", "keyword", "names"),
    [
        ("c : a.", Kind.DECLARATION, "", ["c"]),
        ("LF a : type = c : a | d : a and b : type = ;", Kind.DECLARATION, "LF", ["a", "c", "d", "b"]),
        ("coinductive A : ctype = (d : A) :: [|- a];", Kind.DECLARATION, "coinductive", ["A", "d"]),
        ("rec f : T = band x % and rec h\nand % c\nproof g : T = (", Kind.DECLARATION, "rec", ["f", "g"]),
        ("datatype a : type = | c : a and datatype b : type = ;", Kind.DECLARATION, "", ["a", "c", "b"]),
        ("module M = struct rec f : T = x and rec g : T = x; end", Kind.DECLARATION, "module", ["M"]),
        ("--abbrev M.N O.", Kind.DECLARATION, "--abbrev", ["O", "%open"]),
        ("--infix s. --not schema s = a;", Kind.DECLARATION, "schema", ["s"]),
        ("--prefix M.c 1.", Kind.ATTRIBUTE, "--prefix", ["M.c"]),
        ("--name a X.", Kind.ATTRIBUTE, "--name", ["a"]),
        ("--open M.", Kind.ATTRIBUTE, "--open", ["%opened", "%open"]),
        ("--query 1 * D : a.", Kind.QUERY, "--query", []),
        ("| c : a;", Kind.UNKNOWN, "", []),
    ],
)
def test_outlines(text, kind, keyword, names):
    found = outline(text)
    assert (found.kind, found.keyword, found.names) == (kind, keyword, names)


def test_the_outline_of_an_import_has_its_path():
    found = outline('--import "a.mlf"')
    assert (found.kind, found.path) == (Kind.IMPORT, "a.mlf")
