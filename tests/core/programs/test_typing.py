"""Each rule for declarations, contexts, objects and expressions, met and broken at one place."""

import pytest

from mlctt.core.budget import MAX_DEPTH, Budget
from mlctt.core.errors import KernelError, LimitError
from mlctt.core.goals.terms import GoalVariable
from mlctt.core.programs.checker import check_body, declare_global
from mlctt.core.terms import Apply, Declaration, Hat, Pi, Variable
from tests.core.programs.scripts import Program, decides

DECLARATIONS = [
    ("adds an entry", "schema w | «<g, x : tm>‖g»;"),
    ("adds an entry", "schema w | «<g, x : tm>‖<g, x : tm, y : tm>»;"),
    ("adds an entry", "schema w | {h : terms} <«g‖h», x : tm>;"),
    ("a context or an object", "inductive T : ctype; schema w | {f : «tm‖T -> False»} <g, x : tm>;"),
    ("first binder", "schema w | {M : g -> «tm‖g» -> tm} <g, x : tm>;"),
    ("first binder", "schema w | {M : «g‖(g -> tm)» -> tm} <g, x : tm>;"),
    ("first binder", "schema w | <g, f : «tm‖g» -> tm>;"),
    ("first binder", "schema w | {M : «g -> tm‖tm -> g» -> tm} <g, x : tm>;"),
    ("level of its schema", "schema w | <g, x : tm> | <g, «x‖x^1» : tm>;"),
    ("level of its schema", "schema w^1 | <g^1, «x^1‖x» : tm>;"),
    ("not the expected", "schema w | {A : «tp‖nat»} <g, x : tm & d : of x A>;"),
    ("ends in `ctype`", "inductive T : nat -> «ctype‖type»;"),
    ("ends in `ctype`", "inductive T : «ctype‖Bool»;"),
    ("ends in `ctype`", "inductive T : «terms‖Bool» -> ctype;"),
    ("ends in `ctype`", "inductive T : «{p^1 : entry <x : tm> [x : tm |- x]}‖Bool ->» ctype;"),
    ("a context is empty", "inductive T : terms -> ctype; declare f : T (snoc «nil‖snoc» (tm -> type));"),
    ("ends in its datatype", "inductive T : ctype | C : T -> «T‖Bool»;"),
    ("not closed yet", "inductive T : ctype; «‖close T;» extend T | C : T;"),
    ("an observation takes it", "coinductive T : ctype | D : «T‖Bool» -> T;"),
]

TYPES = [
    ("ends in a datatype", "nat -> «Bool‖nat»"),
    ("ends in a datatype", "«Bool‖ctype»"),
    ("ends in a datatype", "«sigma‖pack» (nat -> ctype)"),
    ("ends in a datatype", "sigma (nat -> ctype) «‖ctype»"),
    ("ends in a datatype", "sigma (nat -> «ctype‖Bool»)"),
    ("ends in a datatype", "{p^1 : entry <x : tm> «[x : tm |- x]‖»} Bool"),
    ("all its indices", "Vec «[z]‖»"),
    ("not a function", "Vec [z] «‖[z]»"),
    ("type of its Π", "Vec «[z]‖[o]»"),
    ("type of its Π", "Vec («object‖pack» nat z)"),
    ("type of its Π", "Vec (object nat z «‖z»)"),
    ("not the expected", "Vec [«z‖o» : nat]"),
    ("counted if its Π is", "Vec «‖$»[z]"),
    ("a kind stands", "(nat -> «nat‖type») -> Bool"),
    ("kind `type`", "eq z «z‖» -> Bool"),
    ("no raised constant", "(«nat‖Bool» -> nat) -> Bool"),
    ("no raised constant", "{g : terms} («g‖terms» -> nat) -> Bool"),
    ("no raised constant", "eq z «z‖Yes» -> Bool"),
    ("kind `type`", "{g : «terms‖nat»} (g -> nat) -> Bool"),
    ("not counted", "terms «‖z» -> Bool"),
    ("not counted", "{«g‖g^1» : terms} Bool"),
    ("not counted", "{«b‖b^1» : Bool} Bool"),
    ("not counted", "{«n^1‖n^2» : nat} Bool"),
    ("not counted", "{«p^1‖p» : entry <x : tm> [x : tm |- x]} Bool"),
    ("not counted", "{g : terms} {«S^1‖S» : g -> g} Bool"),
    ("sees no lower level", "{g : codes} {S^1 : {«u^1‖u» : tm} g} Bool"),
    ("is no function", "{g : terms} ((«‖tm ->» g) -> tm) -> Bool"),
    ("level of its schema", "{g : codes} ({«e^1‖e» : g} tm) -> Bool"),
    ("level of its schema", "{g : terms} ({«e‖e^1» : g} tm) -> Bool"),
    ("lower level", "({«x^1‖x» : tm} {d^1 : same x x} tm) -> Bool"),
    ("lower level", "({«x^1‖x» : tm} same (box x) x) -> Bool"),
    ("lower level", r"same (lam (\x. «x‖box x»)) later -> Bool"),
    ("lower level", "{g : terms} {M : g -> tm} ({e : g} same («‖box» (M e)) later) -> Bool"),
    ("lower level", "({k^1 : tm -> tm} {«x^1‖x» : tm} same (box (k x)) x) -> Bool"),
    ("lower level", "{M : {u^1 : tm} tm} ({x : tm} same (M «later‖x») x) -> Bool"),
    ("an object for each field", "{p^1 : renaming <x : tm> <x : tm> [x : tm |- x] «‖[x : tm |- x]»} Bool"),
    ("an object for each field", r"{p^1 : entry <x : tm> «[x : tm |- x]‖(pack (tm -> tm) (\x. x))»} Bool"),
    ("an object for each field", r"{p^1 : entry <x : tm> (object (tm -> tm) (\x. x) «‖z»)} Bool"),
    ("not the expected", "{p^1 : entry <x : tm> [x : tm |- «x‖z» : tm]} Bool"),
    ("a kind stands", "{p^1 : entry <x : tm> [x : tm |- «x : tm‖tm : type»]} Bool"),
    ("over its context", "{p^1 : entry <x : tm> [x : «tm‖nat» |- x]} Bool"),
    ("just for a variable", "{g : terms} {p^1 : «renaming g‖entry» g $[g |- e : g]} Bool"),
    ("just for a variable", "{g : terms} {p^1 : renaming g g $[g |- «e : g‖z»]} Bool"),
    ("over its context", "{g : terms} {S^1 : tm -> g} {p^1 : renaming <> g $[«S later‖x : tm |- S x» : g]} Bool"),
    ("just for a variable", "{g : terms} {h : terms} {p^1 : renaming g «g‖h» $[g |- e : g]} Bool"),
]

CONTEXTS = [
    ("a context is empty", "«nil‖[z]»"),
    ("a context is empty", "(nil «‖nil»)"),
    ("a context is empty", "«g‖N»"),
    ("a context is empty", "<«g‖N», x : tm>"),
    ("adds some fields", "(snoc nil (tm -> «type‖tm»))"),
    ("adds some fields", "(snoc nil («tm ->‖» type))"),
    ("adds some fields", "(snoc <x : tm> («tm‖nat» -> tm -> type))"),
    ("adds some fields", "(snoc g («g‖h» -> tm -> type))"),
    ("only at the start", "<g, x : «tm‖h»>"),
    ("only at the start", "<x : «tm‖g»>"),
    ("more arguments", "(g «‖z»)"),
    ("not the expected", "<x : «nat‖tm», d : eq x z>"),
    ("level of its schema", "<«x‖x^1» : tm>"),
    ("level of its schema", "«g‖d»"),
]

EXPRESSIONS = [
    ("not a function", "Bool = fun | {g : terms} {M : g «‖z» -> nat} = Yes"),
    ("not a function", "terms -> Bool = fun | {g : terms} (g «‖z») = Yes"),
    ("expected type", "Bool = «Yes‖Nil»"),
    ("expected type", "Vec [s z] = Cons «[z] Nil‖[s z] (Cons [z] Nil)»"),
    ("expected type", "Vec [s z] = Cons [z] «Nil‖Yes»"),
    ("expected type", "Bool = «Yes‖hole»"),
    ("expected type", "sigma (nat -> nat -> ctype) = pack [z] «[z]‖»"),
    ("expected type", "sigma ({N : nat} Vec [N] -> ctype) = pack [«z‖s z»] Nil"),
    ("expected type", "«entry <x : tm> [x : tm |- x]‖Bool» = evident"),
    ("expected type", "entry <x : tm> [x : tm |- x] = evident «‖Yes»"),
    ("expected type", "{N : nat} Vec [N] = fun | «[z]‖[s z]» = Nil"),
    ("expected type", "Vec [z] -> Bool = fun | «Nil‖{v : Vec [z]} (Cons [z] v)» = Yes"),
    ("expected type", "Stream = fun | Head = Yes | Tail = «f‖Yes»"),
    ("expected type", "Bool = (fun : «Bool‖Vec [z]» -> Bool) Yes"),
    ("all its indices", "Bool = (fun : (Vec «[z]‖» -> Bool) -> Bool) (fun)"),
    ("not a function", "Bool = Yes «‖Yes»"),
    ("not a function", "Bool -> Bool = fun | Yes «‖Yes» = Yes"),
    ("the head of a program", "«sigma (nat -> ctype)‖Bool» = pack [z]"),
    ("the head of a program", "Bool = «Yes‖[z]»"),
    ("the head of a program", "Bool = «Yes‖z»"),
    ("the head of a program", "Stream -> Bool = fun | {t : Stream} t = «t Head‖Head t»"),
    ("the head of a program", "nat -> Bool = fun | {N : nat} [N] = «Yes‖N»"),
    ("its own type", "Stream -> Bool = fun | {t : Stream} t = «t‖Yes» Head"),
    ("runs nothing", "Bool -> Bool = fun | «Yes‖(f Yes)» = Yes"),
    ("runs nothing", "(Bool -> Bool) -> Bool = fun | «{k : Bool -> Bool} k‖(fun)» = Yes"),
    ("runs nothing", "Bool -> Bool = fun | {t : Stream} «Yes‖(t Head)» = Yes"),
    ("runs nothing", "Vec [s z] -> Bool = fun | {k : Bool -> Vec [z]} (Cons [z] «Nil‖(k Yes)») = Yes"),
    ("a kind stands", "Bool = fun | {X : «nat‖type»} = Yes"),
    ("type of its Π", "{g : terms} (g -> tm) -> Bool = fun | <«x : tm‖»> [x : tm |- x] = Yes"),
    ("type of its Π", "{g : pairs} (g -> tm) -> Bool = fun | <x : tm & y : tm> [x : tm«, y : tm‖» |- x] = Yes"),
    ("not a function", "{g : terms} {S^1 : g} Bool -> Bool = fun | <«x : tm‖»> «$[later]‖» Yes «‖Yes» = Yes"),
    ("not the expected", "{g : terms} (g -> tm) -> Bool = fun | {g : terms} {M : g -> tm} g [g |- M «e‖later»] = Yes"),
    ("not η-long", r"(tm -> tm) -> Bool = fun | [«\x. app x x‖app later» : tm -> tm] = Yes"),
]


@pytest.mark.parametrize(("message", "text"), DECLARATIONS)
def test_a_declaration(message, text):
    decides(message, text)


@pytest.mark.parametrize(("message", "type"), TYPES)
def test_a_type(message, type):
    decides(message, f"declare f : {type};")


@pytest.mark.parametrize(("message", "psi"), CONTEXTS)
def test_a_context(message, psi):
    variables = "{g : terms} {h : terms} {d : codes} {N : nat}"
    decides(message, f"inductive T : terms -> ctype; declare f : {variables} T {psi};")


@pytest.mark.parametrize(("message", "definition"), EXPRESSIONS)
def test_an_expression(message, definition):
    decides(message, f"typed f : {definition};")


def test_an_observation_is_made_at_its_own_indices():
    codata = "coinductive T : nat -> ctype | D : {N : nat} T [N] -> Bool; declare t : T [z];"
    decides("its own type", codata + "typed f : Bool = t (D [«z‖s z»]);")


def test_an_observation_is_given_only_its_own_datatype():
    codata = "coinductive T : ctype | D : Bool -> T -> Bool; declare t : T;"
    decides("its own type", codata + "typed f : «Bool = t (D Yes)‖T -> Bool = Yes D»;")


def test_a_hole_is_admitted_only_on_request():
    program = Program("declare f : Bool;")
    check_body(program.heads["f"], program.term("hole"), True, Budget())
    with pytest.raises(KernelError, match="expected type"):
        check_body(program.heads["f"], program.term("hole Yes"), True, Budget())


@pytest.mark.parametrize(("level", "count"), [(1, 0), (0, 1)])
def test_a_binder_is_raised(level, count):
    program = Program()
    nat = program.term("nat")
    type = Pi(Declaration("n", level, nat, (Declaration("x", 0, nat),) * count), program.term("Bool"))
    with pytest.raises(KernelError, match="not counted"):
        declare_global("f", type, None, Budget())


@pytest.mark.parametrize(
    ("message", "type", "binder", "pattern", "body"),
    [
        ("the head of a program", "Bool -> Bool", "b : Bool", "b", "b"),
        ("no variable of the goal", "nat -> sigma (nat -> ctype)", "N : nat", "[z]", "pack [s N]"),
        ("no variable of the goal", "terms -> sigma (terms -> ctype)", "g : terms", "<>", "pack g"),
    ],
)
def test_a_variable_stays_in_its_branch(message, type, binder, pattern, body):
    """The second branch shares the body of the first, which was checked there."""
    program = Program(f"declare f : {type};")
    term = program.term(f"fun | {{{binder}}} {pattern} = {body} | {{{binder}}} {pattern} = {body}")
    check_body(program.heads["f"], term, False, Budget())
    first, second = term.constant.branches
    second.body = first.body
    with pytest.raises(KernelError, match=f"{message}|a context is empty"):
        check_body(program.heads["f"], term, False, Budget())


def test_a_variable_is_bound_once():
    program = Program("declare f : Bool -> Bool -> Bool;")
    term = program.term("fun | {a : Bool} a = (fun | {b : Bool} b = a)")
    [outer] = term.constant.branches
    outer.body.constant.branches[0].variables = outer.variables
    with pytest.raises(KernelError, match="are distinct"):
        check_body(program.heads["f"], term, False, Budget())


def test_a_variable_that_has_a_type_is_not_thereby_in_scope():
    program = Program("declare f : False;")
    stray = GoalVariable()
    stray.classifier = program.term("False")
    with pytest.raises(KernelError, match="the head of a program"):
        check_body(program.heads["f"], Apply(stray), False, Budget())


def test_a_branch_has_a_binder_for_each_variable():
    program = Program("declare f : Bool;")
    term = program.term("fun | {b : Bool} = Yes")
    term.constant.branches[0].binders.clear()
    with pytest.raises(KernelError, match="a binder for each variable"):
        check_body(program.heads["f"], term, False, Budget())


def test_the_type_that_an_object_tells_is_checked():
    """A hat equals ▷x and clashes with x, so coverage would skip a constructor that has one in its index."""
    program = Program("inductive T : ({x : tm} same ▷x ▷x) -> ctype;")
    told, term = program.term("[x : tm |- one x : same x x]").spine
    hat = Hat(1, (), (), Variable(0, 0))
    right, wrong = [
        Apply(program.heads["T"], (Apply(program.heads["object"], (type, term)),))
        for type in (told, Pi(told.declaration, Apply(program.heads["same"], (hat, hat))))
    ]
    declare_global("f", right, None, Budget())
    with pytest.raises(KernelError):
        declare_global("f", wrong, None, Budget())


def test_nested_observations_count_towards_the_depth():
    program, budget = Program("declare f : Stream;"), Budget()
    budget.depth = MAX_DEPTH - 20
    with pytest.raises(LimitError, match="nested"):
        check_body(program.heads["f"], program.term("f" + " (Tail" * 40 + ")" * 40), False, budget)


def test_a_context_is_put_into_a_defined_family():
    """It unfolds to a Π. If that kept its indices, `zero n` would become `zero m` once g is gone."""
    decides(
        "expected type",
        """trust k : {g : terms} sigma (({m : nat} {n : nat} {e : g} zero n) -> ctype);
        typed f : sigma (({m : nat} {n : nat} zero «n‖m») -> ctype) = k <>;""",
        None,
        r"zero : nat -> type = \n. unit -> eq n z;",
    )
