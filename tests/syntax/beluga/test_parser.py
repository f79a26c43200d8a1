"""The tree of each form, and what is left of a broken one."""

import pytest

from mlctt.syntax.beluga.parser import parse_expression
from mlctt.syntax.beluga.walk import all_problems, children
from mlctt.syntax.notations import BELUGA
from tests.syntax.beluga.forms import problems, show, sound


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a -> b -> type", "(a -> (b -> type))"),
        ("a <- b ← c", "(c -> (b -> a))"),
        ("a -> {x : b} → c x", "(a -> Pi([x:b], (c x)))"),
        ("f \\x.x y", "(f Lambda([x], (x y)))"),
        ("f (\\(x : M.a). _) ?h", "(f Lambda([x:M.a], _) hole(h))"),
        ("M.N.c (x : a)", "(M.N.c Ascription(x, a))"),
        ("a→b -o c* =/= ?1", "(a→b -o c* =/= ?1)"),
    ],
)
def test_lf_declarations(text, expected):
    assert show(sound(f"c : {text}.").type) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[]", "Box(<>, -, False)"),
        ("[^ ⊢ z]", "Box(<>, <z>, False)"),
        ("[_, x |- M[.., x] N[]]", "Box(<_, x>, <(Substituted(M, <.., x>) Substituted(N, <>))>, False)"),
        ("[g |- #p.1[…]]", "Box(<g>, <Substituted(FieldSelection(#p, 1), <..>)>, False)"),
        ("[|- \\x.b.u]", "Box(<>, <Lambda([x], FieldSelection(b, u))>, False)"),
        ("[|- M[<x; y>]]", "Box(<>, <Substituted(M, <Tuple([x, y])>)>, False)"),
        ("$[h |-# $S[..], x]", "Box($, <h>, <Substituted($S, <..>), x>, True)"),
        ("[b : block x : a, y : c]", "Box(<b:BlockType([x:a, y:c])>, -, False)"),
        ("[b : block (x : a), y : block c]", "Box(<b:BlockType([x:a]), y:BlockType([_:c])>, -, False)"),
        ("[H : (x : a |- b) |- (y : a)]", "Box(<H:Box(<x:a>, <b>, False)>, <Ascription(y, a)>, False)"),
        ("f x .tail .head y", "(f FieldSelection(FieldSelection(x, tail), head) y)"),
        ("(a, (b), ?)", "Tuple([a, b, hole()])"),
        ("fn x, _ y ⇒ x : T", "Abstraction(False, [x, _, y], Ascription(x, T))"),
        ("mlam g, #p, $_ => _", "Abstraction(True, [g, #p, $_], _)"),
        ("impossible f x", "Case(impossible, (f x), [], False)"),
        ("let p : T = e in f", "Case(let, e, [Branch([Ascription(p, T)], f)], False)"),
        (
            "case e of --not {X : s} C x => a | (x, _) => case x of y => b | z => c",
            "Case(case, e, [Branch([Quantifier(X:s, False, (C x))], a), "
            "Branch([Tuple([x, _])], Case(case, x, [Branch([y], b), Branch([z], c)], False))], True)",
        ),
        (
            "fun .tail .head => a | x y .head z => b",
            "Fun([Branch([FieldSelection(Observation(tail), head)], a), Branch([x, FieldSelection(y, head), z], b)])",
        ),
    ],
)
def test_expressions(text, expected):
    assert show(parse_expression(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A * B c * C -> D", "(Product([A, (B c), C]) -> D)"),
        ("A <- (B -> M.C)", "((B -> FieldSelection(M, C)) -> A)"),
        ("(g : s) → {h : s} ctype", "Quantifier(g:s, True, Quantifier(h:s, False, type))"),
        ("(x : a |- b) -> (g |- b)", "(Box(<x:a>, <b>, False) -> Box(<g>, <b>, False))"),
        ("(X : (x : a |- b)) T", "Quantifier(X:Box(<x:a>, <b>, False), True, T)"),
        ("(#p : #(g |- a)) T", "Quantifier(#p:Box(#, <g>, <a>, False), True, T)"),
    ],
)
def test_types_of_programs(text, expected):
    assert show(sound(f"let x : {text} = y;").type) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("solve f x", "(f x)"),
        ("impossible x", "Case(impossible, x, [], False)"),
        (
            "by f as x; unbox x as X; strengthen y as Y; by g as Z unboxed; ?h",
            "By(f, x, boxed, By(x, X, unboxed, By(y, Y, strengthened, By(g, Z, unboxed, hole(h)))))",
        ),
        ("intros { g : s, h : s | x : A, y : B ; ? }", "Intros(Hypothetical([g:s, h:s], [x:A, y:B], hole()))"),
        ("suffices by f toshow A { ?a } B { ?b }", "Suffices(f, [Ascription(hole(a), A), Ascription(hole(b), B)])"),
    ],
)
def test_scripts(text, expected):
    assert show(sound(f"proof p : T = {text};").members[0].body) == expected


def test_the_labels_of_a_split():
    written = ["M.c", "head", "head  variable", "empty context", "extended by 02", "#", "#.2", "#3", "#3.1"]
    cases = " ".join(f"case {label}: {{ | ; ? }}" for label in written)
    split = sound(f"proof p : T = split x as {cases};").members[0].body
    labels = ["M.c", "head", "head variable", "empty context", "extended by 2", "#1", "#1.2", "#3", "#3.1"]
    assert [case.label.text for case in split.cases] == labels


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("/ total /", "TotalityAnnotation(False, [], [])"),
        ("/ trust /", "TotalityAnnotation(True, [], [])"),
        ("/ total {2 1} /", "TotalityAnnotation(False, [2, 1], [])"),
        ("/ total (f)/", "TotalityAnnotation(False, [], [f])"),
        ("/ total x (f _ x) /", "TotalityAnnotation(False, [x], [f, _, x])"),
    ],
)
def test_totality(text, expected):
    assert show(sound(f"rec f : T = {text} e;").members[0].totality) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "LF a : type = c : a | d : a and b : type = and LF e : type = |;",
            "FamilyGroup([Family(Constant(a, type), [Constant(c, a), Constant(d, a)]), "
            "Family(Constant(b, type), []), Family(Constant(e, type), [])])",
        ),
        (
            "stratified A : prop = | C : A and coinductive B : ctype = d : B :: A | (e : B) :: B;",
            "Datatypes([Datatype(stratified, A, type, [Constructor(C, -, A)]), "
            "Datatype(coinductive, B, type, [Constructor(d, B, A), Constructor(e, B, B)])])",
        ),
        ("rec f : A = a and proof g : B = solve b;", "Functions([Recursive(f, A, -, a), Recursive(g, B, -, b)])"),
        (
            "schema s = a + some [] (x : a, y : b) + some [t : c] block u : d t;",
            "Schema(s, [Alternative([], a), Alternative([], BlockType([x:a, y:b])), "
            "Alternative([t:c], BlockType([u:(d t)]))])",
        ),
        ("typedef T : ctype = A;", "Typedef(T, type, A)"),
        ("let x = y;", "Value(x, -, y)"),
        (
            "module M = struct c : a. module N = struct end --open N. end;",
            "Module(M, [Constant(c, a), Module(N, []), Open(N, -)])",
        ),
        ("--abbrev M.N O.", "Open(M.N, O)"),
        ("--infix M.c 3 left.", "Operator(M.c, left 3, True)"),
        ("--infix c.", "Operator(c, none 20, False)"),
        ("--postfix c 12345.", "Operator(c, postfix 12345, True)"),
        ("--assoc right.", "DefaultAssociativity(right)"),
        ("--name a X x.", "NameDirective(a, [X], x)"),
        ("--query 1 * D : a X.", "Query(1, -, D, (a X))"),
        ("--query * 2 {X : a} b.", "Query(-, 2, -, Pi([X:a], b))"),
        ('--import "50%.mlf".', "Import(50%.mlf)"),
        ("--nostrengthen", "Flag(nostrengthen)"),
        ("--not\nc : a.", "Prefixed([], Node(), Constant(c, a))"),
        ("--prefix c 1. % c\nc : a.", "Prefixed([Operator(c, prefix 1, True)], -, Constant(c, a))"),
    ],
)
def test_declarations(text, expected):
    assert show(sound(text)) == expected


def test_offsets_count_from_the_chunk_in_nested_modules_and_after_a_binder_dot():
    text = "module M = struct module N = struct let x = [|- \\y.b.u]; end end"
    leaves = []
    pending = [sound(text)]
    while pending:
        node = pending.pop()
        pending += reversed(children(node))
        leaves += [] if children(node) else [text[node.start : node.end]]
    assert leaves == ["M", "N", "x", "", "y", "b", "u"]


def test_a_broken_body_costs_only_itself():
    parsed = BELUGA.parse("rec f : A = / total 1 / fn => a and rec g : B = b and proof h : C = solve (c;")
    assert show(parsed) == (
        "Functions([Recursive(f, A, TotalityAnnotation(False, [1], []), -), "
        "Recursive(g, B, -, b), Recursive(h, C, -, -)])"
    )
    assert len(parsed.problems) == 2


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("rec f : A = a and rec g : -> = b and h : C = c;", "[f, g, h]"),
        ("LF a : type = | c : -> | d : a and b : type = e : b;", "[a, c, d, b, e]"),
        ("coinductive A : ctype = | (d : A) :: | e : A;", "[A, d, e]"),
        ("schema s = ;", "[s]"),
        ("module M struct end", "[M]"),
        ("f x : a.", "[]"),
    ],
)
def test_a_broken_declaration_keeps_its_names(text, names):
    assert show(BELUGA.parse(text)) == f"Unparsed({names})"


def test_the_members_of_a_module_recover_on_their_own():
    parsed = BELUGA.parse("module M = struct\n  c : (a.\n  let x = ;\n  d : a\n  e : a.\nend;")
    assert show(parsed) == "Module(M, [Unparsed([c]), Unparsed([x]), Unparsed([d]), Constant(e, a)])"
    assert (len(parsed.problems), len(all_problems(parsed))) == (0, 3)


@pytest.mark.parametrize(
    ("text", "marked", "message"),
    [
        ("c : a", "a", "expected `.` to end the declaration"),
        ("c : a end.", "end", "expected `.` to end the declaration, found `end`"),
        ("let x = y", "y", "expected `;` to end the declaration"),
        ("c : (a b.", "(", "expected `)` to close this `(`, found `.`"),
        ("let x = f y);", ")", "this `)` closes nothing"),
        ("c : a -> b <- c.", "<-", "`->` and `<-` cannot be mixed without parentheses"),
        ("c : {x} a.", "}", "expected `:` and a type after `x`, found `}`"),
        ("let total = y;", "total", "expected a name after `let`, found `total`, which is a keyword"),
        ("let 1st = y;", "1", "expected a name after `let`, found `1`; a name cannot start with a digit"),
        ("let x = case y of | a -> b;", "->", "expected `=>` after `a`, found `->`"),
        (
            "let x = f fn y => y;",
            "fn",
            "expected `;` to end the declaration, found `fn`; as an argument it needs parentheses",
        ),
        ("let x = fn #p => y;", "#p", "`fn` binds the variables of programs; this one is bound by `mlam`"),
        ("let x : A -> (g : s) B = y;", "(", "an implicit binder can stand only at the start of a type"),
        ("let x : {S : $[|- ]} B = y;", "S", "the name of a substitution variable starts with `$`, as in `$S`"),
        ("--nmae a X.", "--nmae", "`--nmae` is not a pragma; did you mean `--name`?"),
        ("--not", "--not", "expected a declaration after `--not`"),
        ("module M = struct\n  c : a.\nd : a.", "module", "expected `end` to close this `module`"),
        ("c : \x01.", "\x01", "the control character U+0001 can stand only in a comment"),
        ("%{{ a }%\nc : a.", "%", "this comment is never closed: `%{` ends at `}%`, and `%{{` at `}}%`"),
    ],
)
def test_messages(text, marked, message):
    assert problems(text) == [(marked, message)]
