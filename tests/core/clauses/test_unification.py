"""Equations, as lemmas that are assumed give them. A goal is closed only if they have no solution."""

import pytest

from tests.core.clauses.scripts import accepts, refuses

DEFINITIONS = r"""
first : tm -> tm -> tm = \a. \b. a;
identity : tm = lam (\a. a);
two : nat = s (s z);
function : type = tm -> tm;
"""
VARIABLES = r"""{m : nat} {k : nat} {M : tm} {N : tm} {F : tm -> tm} {K : function} {G : tm -> tm -> tm}
    {H : (tm -> tm) -> tm} {J : (tm -> tm) -> tm -> tm} {L : (tm -> tm -> tm) -> tm}
    {V^1 : tm} {W^1 : {u^1 : tm} tm} {Y^1 : {g : tm -> tm} {u^1 : tm} tm}""".replace("\n", "")

NAT, TM, TM1, TM2 = "nat", "tm", "tm -> tm", "tm -> tm -> tm"
HIGH, ON_FUNCTION, ON_BOTH = "{u^1 : tm} tm", "(tm -> tm) -> tm", "(tm -> tm) -> tm -> tm"
ON_BINARY, ON_HIGH = "(tm -> tm -> tm) -> tm", "{g : tm -> tm} {u^1 : tm} tm"

UNSOLVABLE = {
    "two constants": [(NAT, "z = s m")],
    "two constants, deeper": [(TM, "app M identity = app N (app N N)")],
    "a clash, and then none": [(TM, "app identity identity = app (app N N) identity")],
    "two variables": [(TM2, r"\x. \y. x = \x. \y. y")],
    "the arguments of a variable": [(ON_BOTH, r"\g. \x. g x = \g. \x. g identity")],
    "a variable and a constant": [(TM1, r"\x. x = \x. app x x")],
    "a definition": [(NAT, "two = s z")],
    "a solution": [(NAT, "m = z"), (NAT, "s k = m")],
    "the occurs check": [(NAT, "m = s m")],
    "the occurs check, through a solution": [(NAT, "m = s k"), (NAT, "k = s m")],
    "the occurs check, with variables": [(TM2, r"\x. \y. G x y = \x. \y. app (G y y) x")],
    "the occurs check, under a λ": [(TM, r"M = lam (\x. M)")],
    "the occurs check, under a variable": [(ON_FUNCTION, r"\g. H ▷g = \g. g (H ▷g)")],
    "a variable out of scope": [(TM1, r"\x. M = \x. app N x")],
    "a variable out of scope, after a term that waits": [(TM1, r"\x. M = \x. app (F (app x x)) x")],
    "a variable out of scope, under a λ": [(TM1, r"\x. M = \x. lam (\y. x)")],
    "a variable out of scope, as ▷": [(ON_FUNCTION, r"\g. M = \g. lam ▷g")],
    "a variable out of scope, that a definition keeps": [(TM1, r"\x. M = \x. app N (first x N)")],
    "▷ against an expansion": [(ON_FUNCTION, r"\g. lam ▷g = \g. lam (\x. g (g x))")],
    "an expansion against ▷": [(ON_FUNCTION, r"\g. lam (\x. g (g x)) = \g. lam ▷g")],
    "a permutation": [(TM2, r"\x. \y. G y x = \x. \y. x"), (TM2, r"\x. \y. G x y = \x. \y. x")],
    "pruning": [(TM1, r"\x. M = \x. app (F x) N"), (TM1, r"\x. F x = \x. x")],
    "an intersection": [(TM2, r"\x. \y. G x y = \x. \y. G y x"), (TM2, r"\x. \y. G x y = \x. \y. x")],
    "an equation that waited": [(TM, "F identity = app M N"), (TM1, r"\x. K x = \x. x"), (TM1, r"\x. F x = \x. K x")],
    "one that waited for another": [
        (TM, "app (F identity) (K M) = app (app M N) (lam (\\x. F x))"),
        (TM1, r"\x. K x = \x. identity"),
    ],
    "a pattern on either side": [(TM, "M = K N"), (TM, "M = identity"), (TM1, r"\x. K x = \x. app x x")],
    "a variable under a chop": [(HIGH, r"\u. F u = \u. box u")],
    "a variable that a chop prunes": [(HIGH, r"\u. F u = \u. box (W u)"), (HIGH, r"\u. W u = \u. u")],
}

SOLVABLE = {
    "one constant": [(NAT, "s m = s (s k)"), (NAT, "k = z")],
    "one variable": [(ON_BOTH, r"\g. \x. g x = \g. \x. g (F x)")],
    "▷ and its expansion": [(ON_FUNCTION, r"\g. lam ▷g = \g. lam (\x. g x)")],
    "a definition": [(NAT, "two = s m"), (TM, "first identity M = first identity (app M M)")],
    "a variable and itself": [(TM1, r"\x. F x = \x. F x"), (TM1, r"\x. F x = \x. x")],
    "an occurrence that a function drops": [(TM, "M = app (F M) N"), (TM1, r"\x. F x = \x. N")],
    "an occurrence that a definition drops": [(TM, "M = app (first N M) N")],
    "an occurrence that its argument shrinks": [(ON_FUNCTION, r"\g. H ▷g = \g. g (H (\x. N))")],
    "a variable that a function drops": [(TM1, r"\x. M = \x. F (app x x)"), (TM1, r"\x. F x = \x. M")],
    "a variable that a definition drops": [(TM1, r"\x. M = \x. app (first N x) N")],
    "a variable that a solution drops": [(TM1, r"\x. F x = \x. N"), (TM1, r"\x. M = \x. app (F x) N")],
    "a variable that another argument drops": [
        (TM1, r"\x. M = \x. app (J (\y. N) x) N"),
        (ON_BOTH, r"\g. \x. J ▷g x = \g. \x. g x"),
    ],
    "no pruning under a function": [(TM1, r"\x. M = \x. app (F (K x)) N"), (TM1, r"\x. K x = \x. x")],
    "no pruning under a definition": [(TM1, r"\x. M = \x. app (first N (K x)) N"), (TM1, r"\x. K x = \x. x")],
    "pruning one of two": [(TM2, r"\x. \y. F y = \x. \y. app (G x y) N"), (TM2, r"\x. \y. G x y = \x. \y. y")],
    "pruning beside a term": [(TM1, r"\x. M = \x. app (G x N) N"), (TM2, r"\x. \y. G x y = \x. \y. y")],
    "pruning beside a λ's variable": [(TM1, r"\x. M = \x. lam (\y. G x y)"), (TM2, r"\x. \y. G x y = \x. \y. y")],
    "a variable twice, of which the first": [(TM1, r"\x. G x x = \x. x"), (TM2, r"\x. \y. G x y = \x. \y. x")],
    "a variable twice, of which the second": [(TM1, r"\x. G x x = \x. x"), (TM2, r"\x. \y. G x y = \x. \y. y")],
    "a term as an argument": [(TM, "F identity = identity"), (TM1, r"\x. F x = \x. x")],
    "an applied variable as an argument": [(ON_FUNCTION, r"\g. F (g N) = \g. g N"), (TM1, r"\x. F x = \x. x")],
    "a function of its own variable": [(TM, r"H (\x. x) = N"), (ON_FUNCTION, r"\g. H ▷g = \g. g N")],
    "a function that is no expansion": [
        (ON_BINARY, r"\g. L (\x. \y. g y x) = \g. g identity (app N N)"),
        (ON_BINARY, r"\g. L ▷g = \g. g (app N N) identity"),
    ],
    "a permutation": [(TM2, r"\x. \y. G y x = \x. \y. x"), (TM2, r"\x. \y. G x y = \x. \y. y")],
    "an intersection": [(TM2, r"\x. \y. G x y = \x. \y. G x x"), (TM2, r"\x. \y. G x y = \x. \y. x")],
    "no intersection with a term": [(TM1, r"\x. F x = \x. F (K x)"), (TM1, r"\x. F x = \x. x")],
    "a variable of the chop's level": [(HIGH, r"\u. W u = \u. box u")],
    "a variable beside a chop": [(TM1, r"\x. F x = \x. app (box V) x")],
    "a variable bound under a chop": [(TM, r"M = box (lam (\x. x))")],
    "a variable that a function drops under a chop": [(HIGH, r"\u. F u = \u. box (W (app u u))")],
    "a term under a chop is no variable": [(TM, "M = box (W V)"), (HIGH, r"\u. W u = \u. box u")],
    "a variable that another argument drops under a chop": [
        (HIGH, r"\u. F u = \u. box (Y (\y. V) u)"),
        (ON_HIGH, r"\g. \u. Y ▷g u = \g. \u. g u"),
    ],
    "a variable outside a chop keeps its place": [(HIGH, r"\u. F u = \u. app (W u) N"), (HIGH, r"\u. W u = \u. u")],
}

# The last equation follows from those before it, as written.
CONSEQUENCES = {
    "a pattern on the older side": [(TM, "M = K N"), (TM, "M = K N")],
    "pruning": [(TM1, r"\x. M = \x. app (F x) N"), (TM, "F M = F N")],
    "pruning beside a function": [
        (ON_BOTH, r"\g. \x. H ▷g = \g. \x. app (J ▷g x) N"),
        (TM, r"J (\a. a) M = J (\a. a) N"),
    ],
    "a solution with a λ and ▷": [
        (ON_FUNCTION, r"\g. H ▷g = \g. lam (\x. g (lam ▷g))"),
        (TM, r"H (\a. a) = lam (\x. identity)"),
    ],
    "a solution of a solution": [(NAT, "k = s z"), (NAT, "m = s k"), (NAT, "m = two")],
}


def script(equations, outputs="{v : void}"):
    lemmas, calls = "", ""
    for number, (type, equation) in enumerate(equations):
        lemmas += f"assume equal{number} forall {{a : {type}}} {{b : {type}}} where a = b\n"
        calls += f"call equal{number} on ({equation.replace(' = ', ') (')})\n"
    return f"{lemmas}claim c forall {VARIABLES} exists {outputs}\n{calls}"


@pytest.mark.parametrize("name", UNSOLVABLE)
def test_equations_without_a_solution_close_a_goal(name):
    assert accepts(script(UNSOLVABLE[name]), DEFINITIONS).trusts >= {"equal0"}


@pytest.mark.parametrize("name", SOLVABLE)
def test_equations_with_a_solution_leave_a_goal(name):
    refuses("left without a step", script(SOLVABLE[name]), DEFINITIONS)


@pytest.mark.parametrize("name", CONSEQUENCES)
def test_what_equations_force_is_known(name):
    *equations, (type, last) = CONSEQUENCES[name]
    outputs = f"{{a : {type}}} {{b : {type}}} where a = b"
    accepts(f"{script(equations, outputs)}conclude ({last.replace(' = ', ') (')})", DEFINITIONS)
