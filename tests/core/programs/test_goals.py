"""No split loses an instance of a goal, and a goal that has none is left with no case.

An instance is a list of closed arguments, which the kernel types first. It is kept if some case unifies with it.
"""

import pytest

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.goals.subordination import Subordination
from mlctt.core.goals.variables import Goal
from mlctt.core.programs import evidence
from mlctt.core.programs.checker import ProgramChecker, typing
from mlctt.core.programs.contexts import Splice
from mlctt.core.programs.coverage import Coverage
from mlctt.core.programs.terms import PACK
from mlctt.core.terms import Apply, Pi
from tests.core.programs.scripts import Program

SIGNATURE = "wrapped : type; wrap : {V^1 : void} wrapped; all : type; each : {E : tm -> void} all;"
DECLARATIONS = """
schema casts | <g, c : tm -> nat>;
schema numbers | <g, n : nat & x : tm>;
schema halves | <g, x : tm> | <g, x : tm & y : tm>;
schema high^1 | <g^1, v^1 : void>;
schema nested | {h : voids} <g, k : (h -> void) -> all> | {h : casts} <g, k : (h -> nat) -> unit>;
inductive Eq : terms -> terms -> ctype | Refl : {g : terms} Eq g g;
inductive Mixed : mixed -> mixed -> ctype | Alike : {g : mixed} Mixed g g;
inductive Halves : halves -> halves -> ctype | Both : {g : halves} Halves g g;
inductive Sub : {g : terms} {h : terms} {S^1 : h -> g} {T^1 : h -> g} ctype
    | Twice : {g : terms} {h : terms} {S^1 : h -> g} Sub g h $[h |- S e : g] $[h |- S e : g];
schema equal | {M : tm} <g, d : same M M>;
schema over | {F : tm -> tm} <g, k : {x : tm} same (F x) (F x) -> tm> | {h : halves} <g, k : h -> tm>
    | {h : terms} {j : terms} <g, k : h -> j -> tm> | {h : equal} <g, k : tm -> h -> tm>;
inductive Over : over -> over -> ctype | Equal : {g : over} Over g g;
close Eq Mixed Halves Sub Over;
"""
P = "{P : g -> tm} {p^1 : entry g [g |- P e]}"
Q = "{Q : g -> tm} {q^1 : entry g [g |- Q e]}"
XY = "{X : g -> tm} {Y^1 : g -> tm} {p^1 : entry g [g |- X e] $[g |- Y e]}"
UV = "{U : g -> tm} {V^1 : g -> tm} {q^1 : entry g [g |- U e] $[g |- V e]}"
F = r"{F : g -> tm -> tm} {f^1 : entry g [g |- \x. F e x : tm -> tm]}"
G = r"{G : g -> tm -> tm} {k^1 : entry g [g |- \x. G e x : tm -> tm]}"
S = "{g : terms} {h : terms} {S^1 : h -> g}"
R = f"{S} {{r^1 : renaming h g $[h |- S e : g]}}"
X, ONE, TWO = "[x : tm |- x]", "x : tm", "x : tm, y : tm"
FUNCTION = r"[f : tm -> tm |- \x. f x : tm -> tm] evident"
BLOCK = f"[{TWO} |- x] $[{TWO} |- y] evident"
UNARY, TWO_CONTEXTS = "(Equal <k : tm -> tm>)", "{h : terms} {j : terms} Over <k : h -> j -> tm> <k : tm -> tm>"


def same(context, term):
    return f"[{context} |- one ({term}) : same ({term}) ({term})]"


INHABITED = {
    "a hypothesis": ("(void -> void)", "[v : void |- v]"),
    "a hypothetical function": ("((nat -> void) -> void)", "[k : nat -> void |- k z]"),
    "an entry of a context variable": ("{g : voids} (g -> void)", "<v : void> [v : void |- v]"),
    "an entry before the last": ("{g : voids} (g -> nat -> void)", "<v : void> [v : void, n : nat |- v]"),
    "a second alternative": ("{g : mixed} (g -> nat)", "<n : nat, x : tm> [n : nat, x : tm |- n]"),
    "a second field": ("{g : pairs} (g -> tm)", f"<x : tm & y : tm> [{TWO} |- y]"),
    "a field with a `some` variable": (
        "{g : typings} {M : g -> tm} ({e : g} of (M e) o)",
        "<x : tm & d : of x o> [x : tm, d : of x o |- x] [x : tm, d : of x o |- d]",
    ),
    "an entry that is a function": ("{g : functions} (g -> tm)", "<f : tm -> tm> [f : tm -> tm |- f (f later)]"),
    "an entry of a higher level": ("{g : high} ({e^1 : g} wrapped)", "<v^1 : void> [v^1 : void |- wrap v]"),
    "a variable of a higher level": ("({v^1 : void} wrapped)", "[v^1 : void |- wrap v]"),
    "an entry under a binder": ("{g : voids} (g -> all)", r"<v : void> [v : void |- each (\x. v)]"),
    "strengthening past a schema": (
        "{g : casts} (g -> tm -> nat)",
        "<c : tm -> nat> [c : tm -> nat, x : tm |- c x]",
    ),
    "strengthening past a block": ("{g : numbers} (g -> nat)", "<n : nat & x : tm> [n : nat, x : tm |- s n]"),
    "strengthening past a hypothesis": ("(tm -> (tm -> nat) -> nat)", "[x : tm, c : tm -> nat |- c x]"),
    "strengthening past a substitution": (
        "{g : terms} (tm -> (g -> nat) -> nat)",
        "<y : tm> [x : tm, c : tm -> nat |- c x]",
    ),
    "an entry of a context in a schema": (
        "{g : nested} (g -> all)",
        r"<k : (void -> void) -> all> [k : (void -> void) -> all |- k (\v. v)]",
    ),
    "strengthening past a schema in a schema": (
        "{g : nested} (g -> tm -> unit)",
        r"<k : ((tm -> nat) -> nat) -> unit> [k : ((tm -> nat) -> nat) -> unit, x : tm |- k (\c. c x)]",
    ),
    "strengthening past a schema that is met late": (
        "(tm -> nat) -> {g : casts} (g -> tm -> nat)",
        "[x : tm |- z] <c : tm -> nat> [c : tm -> nat, x : tm |- c x]",
    ),
    "a parameter whose argument is an empty substitution": (
        r"{h : terms} {P : tm -> h -> tm} {p^1 : entry <x : tm> [x : tm |- \a. P x a : h -> tm]} {S^1 : h}"
        " ({x : tm} same (P x S) x)",
        f"<> {X} evident {same(ONE, 'x')}",
    ),
    "a parameter whose argument binds an empty context": (
        r"""{h : terms} {P : ((tm -> tm) -> tm) -> (h -> tm -> tm) -> tm}
        {p^1 : entry <j : (tm -> tm) -> tm> [j : (tm -> tm) -> tm |- \k. P ▷j ▷k : (h -> tm -> tm) -> tm]}
        ({j : (tm -> tm) -> tm} same (P ▷j (\a. \x. x)) (j (\x. x)))""",
        r"<> [j : (tm -> tm) -> tm |- \k. j ▷k : (tm -> tm) -> tm] evident "
        + same("j : (tm -> tm) -> tm", r"j (\x. x)"),
    ),
    "an empty renaming": (
        f"{R} ({{e : h}} {{k : g -> tm}} {{a : g}} same (k (S e)) (k a))",
        f"<> <> evident {same('k : tm', 'k')}",
    ),
    "a substitution that drops a variable under a chop": (
        "{g : functions} {S^1 : g} {W : g -> {u^1 : tm} tm} {M : tm -> tm} ({u^1 : tm} same (M u) (box (W S u)))",
        r"<f : tm -> tm> $[\y. lam (\x. x) : tm -> tm] [f : tm -> tm, u^1 : tm |- f u] [x : tm |- later] "
        + same("u^1 : tm", "later"),
    ),
    "a parameter whose argument is dropped": (
        f"{{g : functions}} {{S^1 : g}} {F} {{M : tm}} ({{x : tm}} same M (F S x))",
        rf"<f : tm -> tm> $[\y. later : tm -> tm] {FUNCTION} [later] {same(ONE, 'later')}",
    ),
    "a parameter and a function that is listed": (
        r"{F : (tm -> tm) -> tm -> tm} {p^1 : entry <f : tm -> tm> [f : tm -> tm |- \x. F ▷f x : tm -> tm]} {M : tm}"
        " ({f : tm -> tm} same (F ▷f M) (f later))",
        f"{FUNCTION} [later] {same('f : tm -> tm', 'f later')}",
    ),
    "an equation that is no pattern": ("{M : nat -> nat} eq (M z) z", "[n : nat |- n] [refl z : eq z z]"),
    "an occurrence that is not rigid": (
        "{M : nat -> nat} {N : nat} eq N (M (s N))",
        "[n : nat |- z] [z] [refl z : eq z z]",
    ),
    "a variable twice": (
        "{M : tm -> tm -> tm} ({x : tm} same (M x x) x)",
        f"[{TWO} |- x] {same(ONE, 'x')}",
    ),
    "an argument that drops a variable": (
        r"{M : tm -> (tm -> tm) -> tm} {N : tm} ({x : tm} same N (M x (\y. later)))",
        f"[x : tm, k : tm -> tm |- k x] [later] {same(ONE, 'later')}",
    ),
    "a substitution that drops a variable": (
        "{g : functions} {S^1 : g} {M : g -> tm -> tm} {N : tm} ({x : tm} same N (M S x))",
        rf"<f : tm -> tm> $[\y. later : tm -> tm] [f : tm -> tm, x : tm |- f x] [later] {same(ONE, 'later')}",
    ),
    "a substitution that drops an occurrence": (
        "{g : functions} {S^1 : g} {M : g -> tm -> tm} {N : tm} same N (M S (app N N))",
        r"<f : tm -> tm> $[\y. later : tm -> tm] [f : tm -> tm, x : tm |- f x] [later] [one later : same later later]",
    ),
    "two parameters that are one": (
        f"{{g : terms}} {P} {Q} ({{e : g}} same (P e) (Q e))",
        f"<{ONE}> {X} evident {X} evident {same(ONE, 'x')}",
    ),
    "two parameters that differ": (
        f"{{g : terms}} {P} {Q} unit",
        f"<{TWO}> [{TWO} |- x] evident [{TWO} |- y] evident [it]",
    ),
    "a parameter that is listed": (
        "{g : terms} {P : g -> tm -> tm} {p^1 : entry <g, x : tm> [g, x : tm |- P e x]}"
        " ({e : g} {x : tm} same (P e x) x)",
        f"<> {X} evident {same(ONE, 'x')}",
    ),
    "a parameter that is not listed": (
        "{g : terms} {P : g -> tm -> tm} {p^1 : entry <g, x : tm> [g, x : tm |- P e x]} unit",
        f"<{ONE}> [{TWO} |- x] evident [it]",
    ),
    "a parameter under a substitution": (
        f"{S} {P} ({{e : h}} same (P (S e)) later)",
        f"<{ONE}> <> $[later] {X} evident [one later : same later later]",
    ),
    "a parameter and one under a substitution": (
        f"{{g : terms}} {{S^1 : g -> g}} {Q} {P} ({{e : g}} same (P e) (Q (S e)))",
        f"<{ONE}> ${X} {X} evident {X} evident {same(ONE, 'x')}",
    ),
    "an occurrence that a substitution makes smaller": (
        f"{{g : functions}} {{S^1 : g}} {F} {{M : g -> tm}} ({{e : g}} same (M e) (F e (M S)))",
        rf"<f : tm -> tm> $[\y. later : tm -> tm] {FUNCTION} [f : tm -> tm |- f later] "
        + same("f : tm -> tm", "f later"),
    ),
    "a parameter that drops an entry": (
        f"{{P : tm -> tm -> tm}} {{p^1 : entry <{TWO}> [{TWO} |- P x y]}} {{M : tm -> tm}}"
        " ({x : tm} {y : tm} same (M x) (P x y))",
        f"[{TWO} |- x] evident {X} {same(TWO, 'x')}",
    ),
    "a parameter under a permutation": (
        f"{{P : tm -> tm -> tm}} {{p^1 : entry <{TWO}> [{TWO} |- P x y]}} ({{x : tm}} {{y : tm}} same (P y x) x)",
        f"[{TWO} |- y] evident {same(TWO, 'x')}",
    ),
    "a renaming that joins two parameters": (
        f"{R} {P} {Q} ({{e : h}} same (P (S e)) (Q (S e)))",
        f"<{TWO}> <{ONE}> ${X} ${X} evident [{TWO} |- x] evident [{TWO} |- y] evident {same(ONE, 'x')}",
    ),
    "two blocks that are one": (
        f"{{g : pairs}} {XY} {UV} ({{e : g}} same (Y e) (V e))",
        f"<x : tm & y : tm> {BLOCK} {BLOCK} {same(TWO, 'y')}",
    ),
    "functions that are one": (
        f"{{g : functions}} {F} {G} {{M : tm}} ({{e : g}} same (F e M) (G e later))",
        f"<f : tm -> tm> {FUNCTION} {FUNCTION} [later] {same('f : tm -> tm', 'f later')}",
    ),
    "a function and any term": (
        f"{{g : functions}} {F} {{M : g -> tm}} ({{e : g}} same (F e later) (M e))",
        f"<f : tm -> tm> {FUNCTION} [f : tm -> tm |- f later] {same('f : tm -> tm', 'f later')}",
    ),
    "the variables of an empty context": (
        "{g : terms} ({k : g -> tm} {a : g} {b : g} same (k a) (k b))",
        f"<> {same('k : tm', 'k')}",
    ),
    "an empty context out of scope": (
        "{g : terms} {M : (g -> tm) -> tm} ({k : g -> tm} {a : g} same (M ▷k) (k a))",
        f"<> [k : tm |- k] {same('k : tm', 'k')}",
    ),
    "empty contexts under a λ": (
        r"{g : terms} ({j : (g -> g -> tm) -> tm} {k : g -> tm} same (j (\a. \b. k a)) (j (\a. \b. k b)))",
        f"<> {same('j : tm -> tm, k : tm', 'j k')}",
    ),
    "an empty context under a chop": (
        "{g : terms} {k : g -> tm} ({e : g} same (k e) later)",
        "<> [later] [one later : same later later]",
    ),
    "an empty substitution": (
        "{g : terms} {S^1 : g} ({k : g -> tm} {a : g} same (k S) (k a))",
        f"<> {same('k : tm', 'k')}",
    ),
    "two substitutions that are one": (
        f"{S} {{T^1 : h -> g}} Sub g h $[h |- S e : g] $[h |- T e : g]",
        f"<{ONE}> <> $[later] $[later] (Twice <{ONE}> <> $[later])",
    ),
    "two contexts that are one": ("{g : terms} {h : terms} Eq <g, x : tm> h", f"<> <{ONE}> (Refl <{ONE}>)"),
    "an empty context": ("{g : terms} {M : g -> tm} Eq <> g", "<> [later] (Refl <>)"),
    "a context with a term": (
        "{g : terms} {h : terms} {M : h -> tm} Eq h <g, x : tm>",
        f"<{ONE}> <{TWO}> [{TWO} |- app x y] (Refl <{TWO}>)",
    ),
    "a context in the type of an entry": ("{h : terms} Over <k : h -> tm> <k : tm -> tm>", f"<{ONE}> {UNARY}"),
    "a block in the type of an entry": (
        "{h : halves} Over <k : h -> tm> <k : tm -> tm -> tm>",
        "<x : tm & y : tm> (Equal <k : tm -> tm -> tm>)",
    ),
    "the first of two contexts in a type": (TWO_CONTEXTS, f"<{ONE}> <> {UNARY}"),
    "the second of two contexts in a type": (TWO_CONTEXTS, f"<> <{ONE}> {UNARY}"),
    "a longer context in a type": (
        "{h : terms} {j : terms} Over <k : h -> tm> <k : j -> tm -> tm>",
        f"<{ONE}> <> {UNARY}",
    ),
    "a shorter context in a type": (
        "{h : terms} {j : terms} Over <k : h -> tm -> tm> <k : j -> tm>",
        f"<> <{ONE}> {UNARY}",
    ),
    "empty contexts of two levels in a type": (
        "{c : high} {g : terms} Eq <k : {e^1 : c} tm> <k : g -> tm>",
        "<> <> (Refl <k : tm>)",
    ),
    "a context in a type that seems open": (
        "{h : equal} {F : tm -> tm} Over <k : tm -> h -> tm> <k : {x : tm} same (F x) (F x) -> tm>",
        "<d : same later later> [x : tm |- later] (Equal <k : tm -> same later later -> tm>)",
    ),
    "a parameter by way of a function": (
        r"{H : (tm -> tm) -> tm} {p^1 : entry <x : tm> [x : tm |- H (\y. x)]} unit",
        "[k : tm -> tm |- k later] evident [it]",
    ),
    "an entry beside a block": (
        "{P : tm -> tm -> tm -> tm} {p^1 : entry <x : tm & y : tm, w : tm> [x : tm, y : tm, w : tm |- P x y w]} unit",
        "[x : tm, y : tm, w : tm |- w] evident [it]",
    ),
    "a context by cases": ("{g : halves} (g -> tm)", "<x : tm & y : tm, w : tm> [x : tm, y : tm, w : tm |- y]"),
    "an index of a value": ("{N : nat} Vec [N]", "[s z] (Cons [z] Nil)"),
}

EMPTY = {
    "no constant": "(nat -> void)",
    "no field": "{g : pairs} (g -> void)",
    "a chop": "(void -> wrapped)",
    "a chop of a context variable": "{g : voids} (g -> wrapped)",
    "a clash": "{N : nat} eq z (s N)",
    "the occurs check": "{N : nat} eq N (s N)",
    "the occurs check under a renaming": "{g : terms} {S^1 : g -> g} {r^1 : renaming g g $[g |- S e : g]}"
    " {M : g -> tm} ({e : g} same (M e) (app later (M (S e))))",
    "a variable out of scope": "{g : terms} {M : g -> tm} ({e : g} {x : tm} same (M e) x)",
    "two variables beside a context variable": "{g : terms} ({e : g} {x : tm} {y : tm} same x y)",
    "a parameter of nothing": "{P : tm} {p^1 : entry <> [P]} unit",
    "a parameter of another type": "{g : terms} {P : g -> nat} {p^1 : entry g [g |- P e]} unit",
    "a field for a parameter": f"{{g : pairs}} {P} unit",
    "a parameter and a constant": f"{{g : terms}} {P} ({{e : g}} same (P e) later)",
    "a parameter and a bound variable": f"{{g : terms}} {P} ({{e : g}} {{x : tm}} same (P e) x)",
    "a renamed parameter and a constant": f"{R} {P} ({{e : h}} same (P (S e)) later)",
    "two fields of a block": f"{{g : pairs}} {XY} ({{e : g}} same (X e) (Y e))",
    "the fields of two blocks": f"{{g : pairs}} {XY} {UV} ({{e : g}} same (X e) (V e))",
    "the arguments of a parameter": f"{{g : functions}} {F} {G} ({{e : g}} same (F e later) (G e (app later later)))",
    "the occurs check under a parameter": f"{{g : functions}} {F} {{M : g -> tm}} ({{e : g}} same (M e) (F e (M e)))",
    "a variable out of scope under a parameter": f"{{g : functions}} {F} {{M : g -> tm}}"
    " ({e : g} {x : tm} same (M e) (F e x))",
    "a context in itself": "{g : terms} Eq g <g, x : tm>",
    "contexts of two lengths": "{g : terms} Eq <> <g, x : tm>",
    "entries of two types": "{g : mixed} {h : mixed} Mixed <g, x : tm> <h, n : nat>",
    "an entry and a block": "{g : halves} {h : halves} Halves <g, x : tm> <h, x : tm & y : tm>",
    "an index of a value": "{N : nat} {d : eq N (s z)} {v : Vec [N]} eq N z",
}


def opened(program, arguments):
    """The goal of a function that has been given all these."""
    budget = Budget()
    checker = ProgramChecker(Goal([], Subordination(program.declared, [], budget)), False)
    coverage = Coverage(checker, [], program.run(f"trust f : {arguments} -> Bool;").heads["f"].classifier)
    while isinstance(coverage.equations.subject.spine[0], Pi):
        coverage.enter(None, Apply(PACK))
    return coverage


def splits(coverage):
    """Each variable that may be split, with its cases."""
    for variable in list(coverage.goal.variables):
        try:
            yield variable, coverage.cases(variable)
        except KernelError:
            continue


def in_case(coverage, action, question):
    mark, subject = coverage.unification.mark(), coverage.equations.subject
    action()
    answer = not coverage.goal.has_clash and question()
    coverage.unification.undo(mark)
    coverage.equations.subject = subject
    return answer


def has_case(coverage, variable, cases, question):
    return any(in_case(coverage, lambda case=case: coverage.enter(variable, case), question) for case in cases)


def keeps(coverage, instance, depth):
    """Here, and after all the splits that are possible, up to this many in a row."""

    def unify():
        evidence.use_facts(coverage.goal)
        given = Splice(coverage.budget).term(Apply(PACK, coverage.equations.subject.spine[1:]))
        coverage.equations.equate(given, instance)

    def goes_on():
        return keeps(coverage, instance, depth - 1)

    holds = in_case(coverage, unify, lambda: True)
    return holds and (depth == 0 or all(has_case(coverage, *it, goes_on) for it in splits(coverage)))


def is_open(coverage, depth):
    """No splits, up to this many in a row, leave it without a case."""
    return depth == 0 or all(has_case(coverage, *it, lambda: is_open(coverage, depth - 1)) for it in splits(coverage))


@pytest.mark.parametrize("name", INHABITED)
def test_an_instance_is_kept(name):
    (arguments, instance), program = INHABITED[name], Program(DECLARATIONS, SIGNATURE)
    coverage = opened(program, arguments)
    program.run(f"total given : Bool = f {instance};")
    assert not coverage.goal.has_clash and keeps(coverage, program.term(f"pack {instance}"), 2)


@pytest.mark.parametrize("name", EMPTY)
def test_an_empty_goal_is_closed(name):
    coverage = opened(Program(DECLARATIONS, SIGNATURE), EMPTY[name])
    assert coverage.goal.has_clash or not is_open(coverage, 2)


def test_an_object_is_given_no_argument():
    with pytest.raises(KernelError, match="a value has the constructors"):
        Coverage(typing(Budget()), [], Program().term("nat")).cases(None)


def test_a_variable_of_another_goal_is_not_split():
    program = Program()
    [stray] = opened(program, "False").goal.variables
    with pytest.raises(KernelError, match="a variable of the goal"):
        opened(program, "Bool").cases(stray)
