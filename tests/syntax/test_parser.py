import pytest
from lark.parsers.lalr_analysis import LALR_Analyzer

from mlctt.syntax.lalr.tables import load_grammar
from mlctt.syntax.notations import MLF, TWELF
from mlctt.syntax.results import Kind
from tests.syntax.trees import show


@pytest.mark.parametrize("notation", [MLF, TWELF])
def test_grammar_has_no_conflict(notation):
    analyzer = LALR_Analyzer(load_grammar(notation.grammar).parser.parser_conf, strict=True)
    analyzer.compute_lalr()
    assert set(analyzer.parse_table.start_states) == {"declaration", "term"}


@pytest.mark.parametrize("notation", [MLF, TWELF])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a -> b c -> type", "(a -> ((b c) -> type))"),
        ("a <- b <- c", "(c -> (b -> a))"),
        ("a <- {x} b -> c", "(Pi([x], (b -> c)) -> a)"),
        ("a -> {x : t} b <- c", "(a -> Pi([x:t], (c -> b)))"),
        ("f {_ : t} a b", "(f Pi([_:t], (a b)))"),
        ("(f a) _ (b : t)", "((f a) _ Ascription(b, t))"),
        ("a->b =/= <-x type' \\/ 0 é", "(a->b =/= <-x type' \\/ 0 é)"),
        ("left some | < true", "(left some | < true)"),
        ("a % b\n %% c\r %{ d %{ e }% . }% f %\n g", "(a f g)"),
        ("a\xa0b\u2028c\fd\ufeff", "(a b c d)"),
    ],
)
def test_terms_of_both_notations(text, expected, notation):
    assert show(notation.parse_term(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\\F^1 x. f \\y. y", "Lambda([F^1, x], (f Lambda([y], y)))"),
        ("λF¹² _ (x y : t). x", "Lambda([F^12, _, x:t, y:t], x)"),
        ("\\x : t. x", "Lambda([x:t], x)"),
        ("Πx : a → b. c ← d", "Pi([x:(a -> b)], (d -> c))"),
        ("U[x y. M, G] F[]", "(Closure(U, [Hat([x, y], M), G]) Closure(F, []))"),
        ("f (F^1 _ (x : t). \\y. y)", "(f Hat([F^1, _, x:t], Lambda([y], y)))"),
        ("f ? ?h[a] a?b aλ", "(f hole() Closure(hole(h), [a]) a?b aλ)"),
        ("{F : (v n)[n m : t, G^1 : t[]]} t", "Pi([F:Boxed((v n), [n:t, m:t, G^1:Boxed(t, [])])], t)"),
        ("t[] -> t[x] -> F[x]", "(Boxed(t, []) -> (Boxed(t, [x]) -> Closure(F, [x])))"),
        ("a <- (t[x : t])", "(Boxed(t, [x:t]) -> a)"),
        ("?T[a] -> t", "(Closure(hole(T), [a]) -> t)"),
        ('"a,b"^2 "type" "% x"', "(a,b^2 type % x)"),
    ],
)
def test_mlf_terms(text, expected):
    assert show(MLF.parse_term(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("f [x] [y : t] x : t", "(f Lambda([x], Lambda([y:t], Ascription(x, t))))"),
        ("a : b -> c : type", "Ascription(Ascription(a, (b -> c)), type)"),
        ("a,b ^ ?h \\x λ → S.c", "(a,b ^ ?h \\x λ → S.c)"),
        ('f "a. % b"', '(f "a. % b")'),
    ],
)
def test_twelf_terms(text, expected):
    assert show(TWELF.parse_term(text)) == expected


@pytest.mark.parametrize("notation", [MLF, TWELF])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("c : t.", "Constant('', c, t, -)"),
        ("_ : t = m.", "Constant('', _, t, m)"),
        ("%abbrev d = m.", "Constant('%abbrev', d, -, m)"),
        ("%infix none 10 left.", "FixityDirective(left, none 10)"),
        ("%postfix 9999 !.", "FixityDirective(!, postfix 9999)"),
        ("%name t X.", "NameDirective(t, [X], '')"),
        ("%name t X x.", "NameDirective(t, [X], 'x')"),
        ("%deterministic a b.", "Deterministic([a, b])"),
        ("%query 1 * D : p X.", "Query(1, -, D, (p X), False)"),
        ("%define d = X : t %solve _ : p X.", "Solve([Constant('%define', d, -, Ascription(X, t))], _, (p X))"),
    ],
)
def test_declarations_of_both_notations(text, expected, notation):
    declaration = notation.parse(text).declaration
    assert show(declaration) == expected
    assert (declaration.start, declaration.end) == (0, len(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("%clause c : t = m.", "Constant('%clause', c, t, m)"),
        ("%name t (X Y) (x y).", "NameDirective(t, [X, Y], 'x')"),
        ("%querytabled * 2 p.", "Query(-, 2, -, p, True)"),
        ("%prove 3 {} (t).", "%prove [{}] [(t)]"),
        ("%tabled p.", "%tabled [(p)]"),
        ("%use equality/strings.", "Unsupported('%use equality/strings')"),
        ("%sig S = { a : type. }.", "Unsupported('%sig')"),
    ],
)
def test_twelf_directives(text, expected):
    assert show(TWELF.parse(text).declaration) == expected


@pytest.mark.parametrize("notation", [MLF, TWELF])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("%block block : some {a : t} block {x : some} {y}.", "Block(block, [a:t, x:some, y], 1, [])"),
        ("%block b = (c | d).", "Block(b, [], -1, [c, d])"),
        (
            "%theorem t : forallG (pi {x} | some {y} pi {z}) forall* {A} forall {B} exists {C} true.",
            "Theorem(t, [A, B, C], 1, 1, [[x], [y, z]])",
        ),
        ("%mode + +A *B -C.", "%mode [(+ +A *B -C)]"),
        ("%unique (p +A -1B) (q).", "%unique [(p +A -1B), (q)]"),
        ("%covers +{A : t} -{B} p A B.", "%covers [+, -] Pi([A:t, B], (p A B))"),
        ("%worlds (b | c) (p _) (q).", "%worlds [b, c] [(p _), (q)]"),
        ("%trustme %total {A [(B C) D]} (p A _).", "%total [{(A) [(B C) (D)]}] [(p A _)]"),
        ("%reduces A <= B (p A B).", "%reduces [(A), (B)] '<=' [(p A B)]"),
        ("%reduces A = B (p A B).", "%reduces [(A), (B)] '=' [(p A B)]"),
        ("%subord (a b) (c d).", "%subord [(a), (b), (c), (d)]"),
        ("%freeze some block.", "%freeze [(some), (block)]"),
    ],
)
def test_metatheory_in_both_notations(text, expected, notation):
    assert show(notation.parse(text).declaration) == expected


def test_metatheory_with_levels():
    assert show(MLF.parse('%mode +{F G^2 : t[x : t]} -{K} "a,b" F G K.').declaration) == (
        "%mode [+, +, -] Pi([F:Boxed(t, [x:t]), G^2:Boxed(t, [x:t]), K], (a,b F G K))"
    )


def test_spans_count_code_points():
    text = '𝒮 %{ . }% ("a"^1 x)'
    group = MLF.parse_term(text).items[1]
    name = group.inner.items[0]
    assert text[group.start : group.end] == '("a"^1 x)'
    assert (text[name.start : name.text_end], text[name.text_end : name.end]) == ('"a"', "^1")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("d : t = f (x.", "Unparsed([d], Constant('', d, t, -))"),
        ("%abbrev d : t =", "Unparsed([d], Constant('%abbrev', d, t, -))"),
        ("d : (t = m.", "Unparsed([d], -)"),
        ("d = (.", "Unparsed([d], -)"),
        ("%define d = ( %solve s : t.", "Unparsed([d, s], -)"),
        ("nat -> nat.", "Unparsed([], -)"),
    ],
)
@pytest.mark.parametrize("notation", [MLF, TWELF])
def test_what_is_kept_of_a_broken_declaration(text, expected, notation):
    assert show(notation.parse(text).declaration) == expected


@pytest.mark.parametrize(
    ("text", "notation", "expected"),
    [
        ("c %{ }% : t.", TWELF, (Kind.DECLARATION, "", ["c"], "")),
        ('"a,b" = m.', MLF, (Kind.DECLARATION, "", ["a,b"], "")),
        ('%import "a b/c.cfg".', MLF, (Kind.IMPORT, "%import", [], "a b/c.cfg")),
        ("%infix left 1 +.", MLF, (Kind.ATTRIBUTE, "%infix", ["+"], "")),
        ("%trustme %total X (p X).", TWELF, (Kind.METATHEORY, "%total", [], "")),
        ("%mode p.", MLF, (Kind.METATHEORY, "%mode", [], "")),
        ("%tabled p.", MLF, (Kind.UNKNOWN, "", [], "")),
        ("%open S.", TWELF, (Kind.UNSUPPORTED, "%open", [], "")),
        ("%query 1 1 D : p.", TWELF, (Kind.QUERY, "%query", [], "")),
    ],
)
def test_outline(text, notation, expected):
    found = notation.outline(text)
    assert (found.kind, found.keyword, found.names, found.path) == expected


@pytest.mark.parametrize(
    ("text", "notation", "body"),
    [
        ("d = f (g x", MLF, "(f (g x))"),
        ("d = f (g x.", MLF, "(f (g x))"),
        ("d = \\x. F[x, ", MLF, "Lambda([x], Closure(F, [x, _]))"),
        ("d = f \\x", MLF, "(f Lambda([x], _))"),
        ("d = f (F[x) () y.", MLF, "(f Closure(F, [x]) _ y)"),
        ("d : (t = f x) y.", MLF, "(f x y)"),
        ("d = f ([x : ", TWELF, "(f Lambda([x:_], _))"),
        ("d = a -> -> b.", TWELF, "(a -> (_ -> b))"),
    ],
)
def test_repair(text, notation, body):
    assert show(notation.repair(text).declaration.body) == body


def test_repaired_brackets_reach_the_cursor():
    text = "d = f (g x  "
    assert MLF.repair(text).declaration.body.items[1].end == len(text)


def test_what_cannot_be_repaired_keeps_its_problem():
    assert MLF.repair("%infix left").problems[0].message == "expected a name after `left`"
