"""A total function, and a false one beside it. The search gives the steps for both, unless they are forged."""

import pytest

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.goals.terms import GoalVariable
from mlctt.core.programs.totality import TotalDefinition, check_total
from tests.core.programs.scripts import Program, Written, decides

BY_CASES = "total f : nat -> Bool = fun | [z] = Yes | {N : nat} [s N] = No;"
ON_TERMS = "trust k : terms -> Bool; trust t : typings -> Bool;"
ON_BOOL = "total f : Bool -> Bool = fun | Yes = No | {b : Bool} b = b;"
ANY = "total f : nat -> Bool = fun | {N : nat} [N] = Yes;"

FORGED = [
    ("without a step", BY_CASES, "give; split x; match 0«; match 1 : [n]‖»"),
    ("no instance", BY_CASES, "give; split x; match 0; «match 1 : [n]‖match 0»"),
    ("no instance", BY_CASES, "give; split x; match 0; match 1 : [«n‖z»]"),
    ("no instance", ANY, "«give; match 0 : [x]‖match 0 : [z]»"),
    ("not the expected", BY_CASES, "give; split x; match 0; match 1 : [«n‖o» : nat]"),
    ("no instance", BY_CASES, "give; split x; match 0; match 1 : [«n‖z» : «nat‖tm»]"),
    ("names a branch", BY_CASES, "give; split x; match 0; match «1‖-1» : [n]"),
    ("names a branch", BY_CASES, "give; split x; match 0; match «1‖2» : [n]"),
    ("each of its variables", BY_CASES, "give; split x; match 0; match 1« : [n]‖»"),
    ("a value for each field", "total f : Bool = fun | {V : «unit‖void»} = Yes;", "match 0 : «[it]‖ »"),
    ("runs nothing", "total f : Bool = fun | {b : Bool} = b;", "match 0 : «Yes‖f»"),
    ("no instance", ON_BOOL, "give; split x; match 0; «match 1 : No‖match 0»"),
    ("a variable of the goal", BY_CASES, "give; split x; «match 0; match 1 : [n]‖split x»"),
    ("a variable of the goal", ON_BOOL, "give; split x; «match 0; match 1 : No‖split x»"),
    (
        "a variable of the goal",
        "total f : False -> False = fun | {v : False} v = (fun);",
        "split v; «give; split x‖split v»",
    ),
    ("sound type", "inductive T : ctype; «close T;‖» total f : T -> False = fun;", "give; split x"),
    ("sound type", "«inductive‖coinductive» T : ctype; close T; total f : T -> False = fun;", "give; split x"),
    ("sound type", "«coinductive‖inductive» T : ctype; close T; total f : T = fun;", "give"),
    ("sound type", "coinductive T : ctype; «close T;‖» total f : T = fun;", "give"),
    ("sound type", "total f : «False‖(False -> False)» -> False = fun;", "give; split x"),
    ("sound type", "total f : sigma ctype = fun «| = pack‖»;", "«match 0‖give»"),
    (
        "nor a substitution has cases",
        "total f : {g : terms} {S^1 : g} void -> False = fun;",
        "give; give; give; split «x‖S»",
    ),
    ("no instance", "total f : Stream | depth 0 = fun | Head = Yes | Tail = f;", "give; match 0; match «1‖0»"),
    ("has an alternative", ON_TERMS + "total f : Bool = k <x : tm>;", "«match 0 : <>‖give»"),
    ("has an alternative", ON_TERMS + "total f : Bool = k <x : tm>;", "match «0‖-1» : <>"),
    ("has an alternative", ON_TERMS + "total f : Bool = k <x : tm>;", "match «0‖1» : <>"),
    ("has an alternative", ON_TERMS + "total f : Bool = k <x : tm>;", "match 0 : <>«‖ / <>»"),
    ("no instance of an alternative", ON_TERMS + "total f : Bool = k <x : «tm‖void»>;", "match 0 : <>"),
    (
        "no instance of an alternative",
        ON_TERMS + "total f : Bool = k <x : «tm‖void», y : tm>;",
        "match 0 : <x : «tm‖void»>; match 0 : <>",
    ),
    (
        "no instance of an alternative",
        ON_TERMS + "total f : Bool = t <x : tm & d : of x o>;",
        "match 0 : <> «[o]‖[arrow o o]»",
    ),
    ("no instance of an alternative", ON_TERMS + "total f : Bool = t <x : tm & d : of x o>;", "match 0 : <> «[o]‖»"),
    (
        "no instance of an alternative",
        "total f : Bool = fun | {g : terms} = Yes;",
        "match 0 : <x : «tm‖void»>; match 0 : <>",
    ),
    (
        "whole entry",
        "total f : (tm -> tm) -> Bool = fun | {P : tm -> tm} {p^1 : entry <x : tm> [x : tm |- P x]}"
        " = (fun | {M : tm -> tm} [x : tm |- M x] = Yes);",
        "give; match 0 : [y : tm |- x y]; match 0 : [y : tm |- «y‖later»] / evident",
    ),
]

PARAMETER = "trust k : {g : pairs} {X : g -> tm} {Y^1 : g -> tm} {p^1 : entry g [g |- X e] $[g |- Y e]} Bool;"
BLOCKS = "x : tm & y : tm, u : tm & v : tm"
UNDER = """{g : terms} {h : terms} {S^1 : h -> g} {r^1 : renaming h g $[h |- S e : g]}
    {P : g -> tm} {p^1 : entry g [g |- P e]}"""

ASSUMPTIONS = [
    ("not of the schema", ON_TERMS + "total f : «terms‖voids» -> Bool = fun | {g : «terms‖voids»} g = k g;"),
    ("not of the schema", "trust k : «mixed‖terms» -> Bool; total f : mixed -> Bool = fun | {g : mixed} g = k g;"),
    ("not of the schema", ON_TERMS + "total f : «terms‖mixed» -> Bool = fun | {g : «terms‖mixed»} g = k <g, x : tm>;"),
    ("not of the schema", "total f : «terms‖mixed» -> Bool = fun | {g : terms} g = Yes;"),
    ("has an alternative", "total f : sigma (terms -> ctype) = pack <x : «tm‖void»>;"),
    ("has an alternative", "total f : sigma (pairs -> ctype) = pack <x : tm «&‖,» y : tm>;"),
    ("whole entry", "total f : entry <x : tm> [x : tm |- «x‖app x x»] = evident;"),
    ("whole entry", "total f : entry <x : tm «,‖&» y : tm> [x : tm, y : tm |- y] = evident;"),
    ("whole entry", "total f : entry <f : tm -> tm> [f : tm -> tm |- \\x. f «x‖later» : tm -> tm] = evident;"),
    ("whole entry", "total f : entry <x : tm> [x : tm |- «x‖\\y. y : tm -> tm»] = evident;"),
    ("whole entry", PARAMETER + f"total f : Bool = k <{BLOCKS}> [{BLOCKS} |- x] $[{BLOCKS} |- «y‖v»] evident;"),
    ("whole entry", PARAMETER + f"total f : Bool = k <{BLOCKS}> [{BLOCKS} |- «x‖y»] $[{BLOCKS} |- «y‖x»] evident;"),
    ("whole entry", "total f : renaming <x : tm> <y : tm, z : tm> [x : tm |- «x‖later»] [x : tm |- x] = evident;"),
    (
        "whole entry",
        "total f : {g : terms} {S^1 : g -> g} renaming g g $[g |- «e‖S e» : g]"
        " = fun | {g : terms} {S^1 : g -> g} g $[g |- S e : g] = evident;",
    ),
    (
        "whole entry",
        f"total f : {UNDER} {{T^1 : h -> g}} entry h [h |- P («S‖T» e)] = fun | {UNDER} {{T^1 : h -> g}}"
        " g h $[h |- S e : g] evident [g |- P e] evident $[h |- T e : g] = evident;",
    ),
    (
        "whole entry",
        r"""total f : {P : tm -> tm} {p^1 : entry <x : tm> [x : tm |- P x]}
        entry <x : tm> [x : tm |- «P x‖\y. P y : tm -> tm»]
        = fun | {P : tm -> tm} {p^1 : entry <x : tm> [x : tm |- P x]} [x : tm |- P x] evident = evident;""",
    ),
    (
        "whole entry",
        """total f : {P : tm -> tm} {p^1 : entry <x : tm> [x : tm |- P «x‖later»]} entry <x : tm> [x : tm |- P x]
        = fun | {P : tm -> tm} {p^1 : entry <x : tm> [x : tm |- P «x‖later»]} [x : tm |- P x] evident = evident;""",
    ),
    ("not sound", "inductive T : ctype | C : T; «close T;‖» total f : T = C;"),
    ("not sound", "coinductive T : ctype | D : T -> Bool; «close T;‖» trust t : T; total f : Bool = t D;"),
    ("expected type", "total f : Bool = «Yes‖hole»;"),
    ("not total", "«trust‖declare» k : False; total f : False = k;"),
    ("one definition", "«declare‖trust» f : Bool; total f = Yes;"),
    ("one definition", "declare f : Bool; total f = Yes «‖& f = No»;"),
    ("one definition", "declare f : Bool; total «f‖Yes» = No;"),
]

ON_TERM = r"""total f : {g : SCHEMA} (g -> tm) -> Bool = fun
    | {g : SCHEMA} {M : g -> tm} {N : g -> tm} g [g |- app (M e) (N e)] = Yes
    | {g : SCHEMA} {M : g -> tm -> tm} g [g |- lam (\x. M e x)] = Yes
    | {g : SCHEMA} {M : tm} g [g |- box M] = Yes"""
FIELDS = "{g : pairs} {X : g -> tm} {Y : g -> tm} {p^1 : entry g [g |- X e] [g |- Y e]}"
LISTED = "{g : terms} {P : g -> tm -> tm} {p^1 : entry <g, x : tm> [g, x : tm |- P e x]}"

MISSING = [
    """trust k : False -> Bool;
        total f : «False‖Bool» -> False = fun | {b : «False‖Bool»} b = (fun : (False -> Bool) -> False) k;""",
    "total f : {N : nat} Vec [s N] -> «void -> ‖»False = fun;",
    """total f : sigma ({N : nat} Vec [N] -> ctype) -> Bool = fun | (pack [z] Nil) = Yes
        «| {N : nat} {v : Vec [N]} (pack [s N] (Cons [N] v)) = No‖»;""",
    """coinductive T : nat -> ctype | D : {N : nat} T [s N] -> False; close T; total f : T [«z‖s z»] = fun;""",
    f"""total f : {LISTED} Bool = fun | {{g : terms}} g [g, x : tm |- x] evident = Yes
        «| {{g : terms}} {{P : g -> tm}} {{p^1 : entry g [g |- P e]}} g [g, x : tm |- P e] evident = No‖»;""",
    f"""total f : {LISTED} Bool = fun «| {{g : terms}} g [g, x : tm |- x] evident = Yes‖»
        | {{g : terms}} {{P : g -> tm}} {{p^1 : entry g [g |- P e]}} g [g, x : tm |- P e] evident = No;""",
    "total f : Bool -> Bool = fun | Yes = No «| No = No‖»;",
    "total f : «void‖eq z z» -> False = fun;",
    "total f : Stream | depth 0 = fun | Head = Yes «| Tail = f‖»;",
    "total f : nat -> nat -> Bool = fun | {M : nat} «{N : nat}‖» [M] [«N‖M»] = Yes;",
    "total f : nat -> Bool = fun | {N : nat} «‖{V : void}» [N] = Yes;",
    "total f : {N : nat} Vec [«s N‖N»] -> Bool = fun | {N : nat} {v : Vec [N]} [«N‖s N»] (Cons [N] v) = Yes;",
    "total f : mixed -> Bool = fun | <> = Yes | {g : mixed} <g, x : tm> = No «| {g : mixed} <g, n : nat> = No‖»;",
    "total f : terms -> Bool = fun | {g : terms} <g, x : tm> = No «| <> = Yes‖»;",
    ON_TERM.replace("SCHEMA", "terms") + "«| {g : terms} {P : g -> tm} {p^1 : entry g [g |- P e]} g [g |- P e] = No‖»;",
    ON_TERM.replace("SCHEMA", "pairs") + f"| {FIELDS} g [g |- X e] = No «| {FIELDS} g [g |- Y e] = No‖»;",
    ON_TERM.replace("SCHEMA", "«voids‖functions»") + ";",
    "total f : (tm -> «nat‖tm») -> Bool = fun | {N : «nat‖tm»} [x : tm |- N] = Yes;",
    "total f : {g : «terms‖mixed»} (g -> nat) -> Bool = fun | {g : «terms‖mixed»} {N : nat} g [g |- N] = Yes;",
    """total f : (tm -> («void‖tm» -> nat) -> nat) -> Bool
        = fun | {N : («void‖tm» -> nat) -> nat} [x : tm, k : «void‖tm» -> nat |- N ▷k] = Yes;""",
]

POSITIVITY = [
    ("neither", "inductive T : ctype | C : («Bool -> T‖T -> False») -> T; close T;"),
    ("neither", "inductive T : ctype | C : ((«Bool‖T» -> False) -> False) -> T; close T;"),
    ("neither", "inductive T : ctype | C : sigma ((«Bool‖T» -> False) -> T -> ctype) -> T; close T;"),
    ("neither", "inductive T : ctype | C : (sigma («Bool‖T» -> ctype) -> False) -> T; close T;"),
    (
        "neither",
        "inductive T : ctype; inductive U : ctype | D : T -> U;"
        " extend T | C : («Bool -> U‖U -> False») -> T; close T U;",
    ),
    ("neither", "coinductive T : ctype | D : T -> «Bool‖T» -> T; close T;"),
    ("neither", "coinductive T : ctype | D : T -> sigma ((«Bool‖T» -> T) -> ctype); close T;"),
    ("neither", "stratified T : nat -> ctype | C : {N : nat} (T [N] -> False) -> T [«s N‖N»]; close T 0;"),
    ("neither", "stratified T : nat -> ctype | C : {M : nat} {N : nat} (T [«N‖M»] -> False) -> T [s N]; close T 0;"),
    ("neither", "stratified T : nat -> ctype | C : {N : nat} T [«N‖s (s N)»] -> T [s N]; close T 0;"),
    (
        "neither",
        "stratified T : terms -> ctype | C : {g : terms} (T «g‖<g, x : tm>» -> False) -> T «<g, x : tm>‖g»; close T 0;",
    ),
    (
        "neither",
        r"""stratified T : ((tm -> tm) -> tm) -> ctype
        | C : (T [k : tm -> tm |- lam «(\x. x)‖▷k»] -> False) -> T [k : tm -> tm |- lam (\x. k «later‖x»)];
        close T 0;""",
    ),
    ("one of its indices", "stratified T : nat -> ctype | C : T [z]; close T «0‖-1»;"),
    ("one of its indices", "stratified T : nat -> {n^1 : nat} ctype | C : T [z] $[z]; close T «0‖1»;"),
    ("closed once", "inductive T : ctype; close T «‖Bool»;"),
    ("as a whole", "stratified T : nat -> ctype; «stratified‖inductive» U : nat -> ctype; close T 0 U 0;"),
    (
        "one group",
        """inductive T : ctype; inductive U : ctype | D : T -> U; inductive V : ctype | E : (U -> False) -> V;
        close V; close U; extend T | C : «Bool‖V» -> T; close T;""",
    ),
]


@pytest.mark.parametrize(("message", "text", "steps"), FORGED)
def test_a_forged_step(message, text, steps):
    decides(message, text, steps)


@pytest.mark.parametrize(("message", "text"), ASSUMPTIONS)
def test_what_coverage_assumes(message, text):
    decides(message, text)


@pytest.mark.parametrize("text", MISSING)
def test_a_missing_case(text):
    decides("without a step", text)


@pytest.mark.parametrize(("message", "text"), POSITIVITY)
def test_a_datatype_without_a_meaning(message, text):
    decides(message, text)


def test_a_term_that_one_case_types_is_checked_again_in_the_next():
    text = "total f : {N : nat} {D : eq N z} Bool = fun | {W : proved} = trusted;"
    steps = "give; give; split N; match 0 : [by D]; «split D‖match 0 : [by D]»"
    decides(
        "not the expected",
        "trust trusted : {N : nat} {D : eq N z} Bool;" + text,
        steps,
        "proved : type; by : eq z z -> proved;",
    )


@pytest.mark.parametrize(("is_shared", "message"), [(False, "no instance"), (True, "none of the goal")])
def test_a_variable_of_a_branch_is_none_of_the_goal(is_shared, message):
    """If U is that of X = wrap U, a value for it would make the pattern X match every `wrap`."""
    program = Program(
        """inductive Eq : w -> w -> ctype | Refl : {X : w} Eq [X] [X]; close Eq;
        declare f : {X : w} {Y : w} Eq [X] [Y];""",
        "w : type; wrap : {U : tm} w;",
    )
    body = program.term("fun | {X : w} [X] = (fun | {U : tm} [X] = Refl [X])")
    own = body.constant.branches[0].body.constant.branches[0].variables
    supply = [GoalVariable(), GoalVariable(), *own * is_shared]
    adviser = Written(program, ["give", "split X", "split Y", "match 0 : [U]", "give", "match 0 : [X]"], [])
    with pytest.raises(KernelError, match=message):
        check_total(
            [TotalDefinition(program.heads["f"], body, [], supply, [])], program.declared, Budget(), [adviser.advise]
        )


def test_trust_reaches_every_caller():
    heads = Program("trust axiom : False; total f : False = axiom; total k : False = f; total y : Bool = Yes;").heads
    assert [heads[it].trusts for it in "fky"] == [{"axiom"}, {"axiom"}, set()]


@pytest.mark.parametrize(
    ("type", "body", "constant"),
    [
        ("void -> False", "fun", "late : void;"),
        ("(tm -> nat) -> Bool", "fun | {N : nat} [x : tm |- N] = Yes", "size : tm -> nat;"),
    ],
)
def test_a_proof_lapses_when_a_family_grows(type, body, constant):
    program = Program(f"total f : {type} = {body}; total again : {type} = f;")
    program.declare(constant)
    with pytest.raises(KernelError, match="has grown"):
        program.run(f"total last : {type} = again;")


@pytest.mark.parametrize("sides", ["h <f : h -> tm>", "<f : (h -> tm) -> tm> <f : h -> tm>"])
def test_a_context_is_not_solved_by_one_whose_entry_mentions_it(sides):
    program = Program("inductive Same : terms -> terms -> ctype | Refl : {g : terms} Same g g; close Same;")
    with pytest.raises(KernelError, match="without a step"):
        program.run(f"total f : {{h : terms}} Same {sides} -> False = fun;", "give; give; split x")
