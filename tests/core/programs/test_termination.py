"""A function that ends, and one beside it that does not, or not by its measure."""

import pytest

from mlctt.core.budget import Budget
from mlctt.core.goals.terms import GoalVariable
from mlctt.core.programs.evidence import fields_in
from mlctt.core.programs.sizes import AT_MOST, LESS, UNRELATED, size_of
from mlctt.core.programs.termination import Calls
from mlctt.core.terms import Apply
from tests.core.programs.scripts import Program, decides

HELPERS = """trust run : (nat -> Bool) -> Bool; trust skip : Stream -> Stream; trust some : Stream;
    coinductive Co : ctype;
    inductive Ord : ctype | Zero : Ord | Two : Ord -> Ord -> Ord | Limit : (Bool -> Ord) -> Ord | Hold : Co -> Ord;
    extend Co | Next : Co -> Ord | Pass : Co -> Bool -> Co;
    close Ord Co;"""


def on_numbers(measure, call):
    return f"total f : nat -> Bool | {measure} = fun | [z] = Yes | {{N : nat}} [s N] = {call};"


def on_two(measure, call):
    return f"""total f : nat -> nat -> Bool | {measure}
        = fun | {{M : nat}} {{N : nat}} [s M] [s N] = {call} | {{M : nat}} {{N : nat}} [M] [N] = Yes;"""


def on_ordinals(pattern, call):
    return f"total f : Ord -> Bool | argument 0 = fun | {pattern} = {call} | {{a : Ord}} a = Yes;"


def mutual(own, other):
    return f"""declare k : nat -> Bool; total f : nat -> Bool | {own} = fun | {{N : nat}} [N] = k [N]
        & k | {other} = fun | [z] = Yes | {{N : nat}} [s N] = f [N];"""


def stream(tail):
    return f"total f : Stream | depth 0 = fun | Head = Yes | Tail = {tail};"


LOOPS = [
    "total f : Bool | constant 0 = «Yes‖f»;",
    on_numbers("argument 0", "f [«N‖s N»]"),
    on_numbers("argument 0", "«f [N]‖run f»"),
    on_numbers("argument 0", "run (fun | {K : nat} [K] = f [«N‖K»])"),
    *[on_numbers(f"«argument 0‖{it}»", "f [N]") for it in ("argument 1", "argument -1", "depth 0", "constant 1")],
    on_numbers("«constant 1‖argument 1», argument 0", "f [N]"),
    on_two("argument 0, argument 1", "f [«s M‖s (s M)»] [N]"),
    on_two("argument 0, argument 1", "f [«M‖N»] [s (s N)]"),
    on_two("argument «1‖0»", "f [s M] [N]"),
    mutual("argument 0, constant «1‖0»", "argument 0, constant 0"),
    mutual("argument 0, constant «2‖0»", "argument 0, constant 1"),
    mutual("argument 0, constant 1", "argument 0, constant «0‖-1»"),
    mutual("argument 0, constant 1", "argument 0, «constant‖depth» 0"),
    mutual("«argument 0, ‖»constant 1, argument 0", "«argument 0, ‖»constant 0, argument 0"),
    on_ordinals("{k : Bool -> Ord} (Limit k)", "f («k Yes‖Limit k»)"),
    on_ordinals("{a : Ord} {b : Ord} (Two (Two a b) Zero)", "f (Two a «b‖a»)"),
    on_ordinals("{c : Co} (Hold c)", "«Yes‖f (c Next)»"),
    on_ordinals("{a : Ord} {b : Ord} (Two a b)", "f («a‖(fun : Ord -> Ord | {d : Ord} d = Two d d) a»)"),
    on_ordinals("{a : Ord} a", "(fun : Ord -> Bool | {b : Ord} (Two b b) = f «b‖a» | {b : Ord} b = No) a"),
    on_ordinals("{a : Ord} a", "(fun : Ord -> Bool | {b : Ord} (Two b b) = f b | {b : Ord} b = No) «a‖(Two a a)»"),
    "total f : terms -> Bool | argument 0 = fun | <> = Yes | {g : terms} <g, x : tm> = f «g‖<g, y : tm>»;",
    """total f : pairs -> Bool | argument 0 = fun
        | <> = Yes | {g : pairs} <g, x : tm & y : tm> = f «g‖<x : tm & y : tm>»;""",
    r"""total f : (tm -> tm) -> Bool | argument 0 = fun
        | {M : tm -> tm -> tm} [x : tm |- lam (\y. M x y)] = f [x : tm |- M x «x‖(lam (\y. M x y))»]
        | {M : tm -> tm} [x : tm |- M x] = Yes;""",
    stream("«f‖f Tail»"),
    stream("«f‖skip f»"),
    stream("(fun : Stream -> Stream | {t : Stream} t = «f‖t Tail») «some‖f»"),
    stream("(fun : Stream | Head = No | Tail = f) «‖Tail»"),
    "total f : Stream | depth 0 = fun | Head = «Yes‖f Head» | Tail = f;",
    "total f : Co | depth 0 = fun | Next = «Hold f‖f Next» | {b : Bool} Pass b = f;",
]


@pytest.mark.parametrize("text", LOOPS)
def test_a_call_that_is_not_smaller(text):
    decides("not smaller", HELPERS + text)


VARIABLES = """{g : terms} {h : terms} {S^1 : h -> g} {R^1 : h -> g} {r^1 : renaming h g $[h |- R e : g]}
    {M : g -> tm} {N : tm} {K : tm} {F : tm -> tm} {P : g -> tm} {p^1 : entry g [g |- P e]}
    {Q : g -> tm -> tm} {q^1 : entry g [g |- \\x. Q e x : tm -> tm]} {a : Ord} {c : Co} {k : Bool -> Ord}"""


@pytest.mark.parametrize(
    ("left", "relation", "right"),
    [
        ("[N]", LESS, "[app N K]"),
        ("[N]", AT_MOST, "[N]"),
        ("[K]", UNRELATED, "[app N N]"),
        ("[app N N]", UNRELATED, "[app (app N K) K]"),
        ("[z]", AT_MOST, "[N]"),
        ("[later]", AT_MOST, r"[box (lam (\x. x))]"),
        ("[x : tm |- F x]", LESS, r"[lam (\x. F x)]"),
        ("[F N]", UNRELATED, r"[app N (lam (\x. F x))]"),
        ("[N]", UNRELATED, "[app K (F N)]"),
        ("[x : tm |- app x (F N)]", UNRELATED, "[app N K]"),
        ("[x : tm |- app (F N) x]", UNRELATED, "[app N K]"),
        ("[h |- M (R e)]", AT_MOST, "[g |- M e]"),
        ("[h |- M (S e)]", UNRELATED, "[g |- app (M e) N]"),
        ("[g |- M e]", UNRELATED, "[h |- app (M (S e)) N]"),
        ("[g |- F (P e)]", AT_MOST, "[x : tm |- F x]"),
        ("[h |- F (P (S e))]", UNRELATED, "[x : tm |- F x]"),
        ("[N]", LESS, "[g |- Q e N]"),
        ("[N]", UNRELATED, "[h |- Q (S e) N]"),
        ("[g |- Q e N]", UNRELATED, "[N]"),
        ("[N]", LESS, "[f : tm -> tm |- f N]"),
        ("[z]", AT_MOST, "[g, f : g -> tm |- f e]"),
        ("[z]", AT_MOST, "[h, f : g -> tm |- f (S e)]"),
        ("[z]", LESS, r"[x : tm, f : (tm -> tm) -> tm |- f (\y. x)]"),
        ("[g, f : g -> tm |- f e]", UNRELATED, "[s z]"),
        ("[f : tm -> tm |- lam ▷f]", UNRELATED, r"[f : tm -> tm |- lam (\x. f x)]"),
        ("g", LESS, "<g, x : tm>"),
        ("<x : tm & y : tm>", AT_MOST, "<x : tm>"),
        ("h", UNRELATED, "<g, x : tm>"),
        ("(pack a [N])", LESS, "(pack (Two a Zero) [N])"),
        ("[N]", UNRELATED, "(pack a $[N])"),
        ("(k Yes)", LESS, "(Limit k)"),
        ("(Two a)", UNRELATED, "(Two a Zero)"),
        ("(c Next)", UNRELATED, "(Hold c)"),
        ("(skip c)", UNRELATED, "(Hold c)"),
    ],
)
def test_sizes(left, relation, right):
    program = Program(HELPERS)
    [branch] = program.term(f"fun | {VARIABLES} {left} {right} = Yes").constant.branches
    for variable, binder in zip(branch.variables, branch.binders, strict=True):
        variable.classifier = binder.type
    fields = fields_in([it.type for it in branch.binders], Budget())
    one, other = [size_of(it, fields, Budget()) for it in branch.patterns]
    assert one.compared_to(other) == relation


def test_a_size_has_each_unknown_once():
    """A term with shared parts has exponentially many occurrences."""
    program, variable = Program(), GoalVariable()
    variable.classifier, term = program.term("tm"), Apply(variable)
    for _ in range(10):
        term = Apply(program.heads["app"], (term, term))
    assert size_of(term, {}, Budget()).unknowns == {variable: 1024}


CALL = "(fun | {a : Ord} a = f a)"
GUARDED = "(fun | Next = f)"


@pytest.mark.parametrize(
    ("body", "bounds", "depth"),
    [
        (CALL, [{0: AT_MOST}], AT_MOST),
        (f"fun | Yes = {CALL}", [{1: AT_MOST}], AT_MOST),
        (f"fun | $[z] evident = {CALL}", [{0: AT_MOST}], AT_MOST),
        (f"fun | {{b : Ord}} b = (fun | Zero = {CALL}) b", [{1: AT_MOST}], AT_MOST),
        (f"fun | {{b : Ord}} (Two b b) = (fun | Zero = {CALL}) Zero b", [{0: LESS}], AT_MOST),
        ("fun | {a : Ord} a = f $[z] a", [{0: AT_MOST}], AT_MOST),
        ("fun | {a : Ord} a = f Next a", [], UNRELATED),
        (f"Limit {CALL}", [{}], AT_MOST),
        (f"Limit (fun | Yes = {CALL})", [{}], AT_MOST),
        (f"{CALL} (skip Zero)", [{}], AT_MOST),
        (f"{CALL} Next", [{}], UNRELATED),
        (f"fun | Pass = {CALL}", [{}], LESS),
        (f"fun | {{b : Ord}} b = (fun | Pass = {CALL}) b", [{}], LESS),
        ("fun | {N : nat} [s N] = Yes | [z] = (fun | {N : nat} [N] = f [N])", [{1: AT_MOST}], AT_MOST),
        ("fun | [s z] = Yes | [z] = f [z]", [{0: AT_MOST}], AT_MOST),
        ("fun | {N : nat} [s N] = (fun | {K : nat} [s K] = f [s K]) [N]", [{0: LESS}], AT_MOST),
        ("fun | {N : nat} [s N] = (fun | {K : nat} [s K] = f [s (s K)]) [N]", [{0: AT_MOST}], AT_MOST),
        ("fun | {N : nat} [s N] = (fun | {K : nat} [s K] = f [s (s K)]) [s N]", [{}], AT_MOST),
        ("fun | {N : tm} [box N] = (fun | {K : tm} [K] = f [box K]) [box N]", [{}], AT_MOST),
        ("fun | {M : tm} {N : tm} [app M N] = (fun | {K : tm} [K] = f [app K N]) (pack [M] [N])", [{}], AT_MOST),
        ("fun | {M : tm} {N : tm} [app M N] = (fun | {K : tm} [K] = f [app K M]) [M]", [{}], AT_MOST),
        (GUARDED, [], LESS),
        (f"Hold {GUARDED}", [], LESS),
        (f"pack {GUARDED}", [], LESS),
        (f"{GUARDED} Next", [], UNRELATED),
        (f"skip {GUARDED}", [], UNRELATED),
        (f"fun | {{k : Co -> Co}} k = k {GUARDED}", [], UNRELATED),
    ],
)
def test_what_is_known_of_a_call(body, bounds, depth):
    """From the shape of the body alone, which need not be well typed."""
    program = Program(f"{HELPERS} declare f : Bool;")
    function = program.heads["f"]
    [call] = Calls(function, program.term(body), [function], Budget()).found
    assert (call.bounds, call.depth) == (bounds, depth)
