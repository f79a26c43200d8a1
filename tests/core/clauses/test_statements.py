"""What is well formed, and what a statement that holds rests on."""

import pytest

from mlctt.core.budget import Budget
from mlctt.core.checker import define
from mlctt.core.clauses.certificates import Block, Call, Conclude, Induction, Statement
from mlctt.core.clauses.checker import check_induction, trusted_by
from mlctt.core.errors import KernelError, LimitError
from mlctt.core.goals.terms import GoalVariable, body_of, family_of
from mlctt.core.programs.terms import Fun
from mlctt.core.raising import MAX_FLOOR, raised
from mlctt.core.terms import TYPE, Apply, Declaration, Hat, Lambda, Pi, Renaming, Variable
from mlctt.workspace.runtime import run_deep
from tests.core.clauses.scripts import Script, accepts, refuses, setting

BLOCK = """block b some {A : tp} has {x : tm}
    assume c in b"""
LESS = "assume c forall {m : nat} exists {k : nat} where k < m"
ECHO = """claim c forall {m : nat} exists {k : nat} by m
    conclude m"""
CALL = """assume lemma forall {m : nat}
    claim c forall {k : nat}
      call lemma on k
      conclude"""


@pytest.mark.parametrize("text", [BLOCK, LESS, ECHO, CALL])
def test_what_is_forged_below_is_accepted_as_written(text):
    assert accepts(text).name == "c"


@pytest.mark.parametrize("some", [-1, 2])
def test_a_block_has_a_parameter(some):
    refuses("a block is a kind", BLOCK, forge=lambda statement: setattr(statement.world[0], "some", some))


def test_a_block_and_a_statement_are_kinds():
    script = Script()
    type = script.term("{x : tm} void")
    for statement in (Statement("c", [Block("b", type, 0)], TYPE, 0, [[]]), Statement("c", [], type, 1, [[]])):
        with pytest.raises(KernelError, match="is a kind"):
            check_induction(Induction([statement], [[]], [], [Conclude([], 0, [])]), script.declared, Budget())


@pytest.mark.parametrize("text", ["block b has {x : eq z}\nassume c in b", "assume c exists {x : eq z it}"])
def test_a_block_and_a_statement_are_well_typed(text):
    refuses("type", text)


@pytest.mark.parametrize("inputs", [-1, 3])
def test_inputs_are_variables(inputs):
    refuses("starts with its inputs", LESS, forge=setting(Statement, inputs=inputs))


@pytest.mark.parametrize("change", [("left", -1), ("left", 2), ("right", -1), ("right", 2), ("sign", ">")])
def test_a_relation_is_of_two_variables(change):
    refuses("a relation is of two", LESS, forge=lambda statement: setattr(statement.alternatives[0][0], *change))


@pytest.mark.parametrize("type", ["tm -> nat", "tm", "tm -> tm -> tm", "nat -> tm"])
def test_an_equation_is_at_one_simple_type(type):
    accepts(f"assume c forall {{a : tm -> tm}} {{b : {type}}} where a < b")
    refuses("one simple type", f"assume c forall {{a : tm -> tm}} {{b : {type}}} where a = b")


def test_an_equation_may_be_at_two_types():
    accepts("assume c forall {a : {x^1 : tm} eq z z} {b : tm -> eq z (s z)} where a = b")


def test_an_induction_checks_its_statements():
    refuses("starts with its inputs", ECHO, forge=setting(Statement, inputs=3))


@pytest.mark.parametrize(
    "change",
    [
        lambda it: it.measures.append([0]),
        lambda it: it.statements.append(it.statements[0]),
        lambda it: (it.statements.append(it.statements[0]), it.measures.append([0])),
    ],
)
def test_each_statement_has_one_measure(change):
    refuses("one measure", ECHO, forge=lambda node: isinstance(node, Induction) and change(node))


@pytest.mark.parametrize("position", [-1, 1])
def test_a_measure_is_of_inputs(position):
    refuses("a measure of inputs", ECHO, forge=setting(Induction, measures=[[position]]))


def test_measures_are_of_one_length():
    refuses("as long as the others", f"{ECHO}\nand d\nconclude")


def test_a_statement_has_one_proof():
    script = Script().run(ECHO)
    with pytest.raises(KernelError, match="one proof"):
        check_induction(script.inductions[0], script.declared, Budget())


def test_a_statement_that_was_refused_is_no_lemma():
    script = Script()
    with pytest.raises(KernelError):
        script.run("claim c\nconclude\nand absurd exists {v : void}")
    for name in ("c", "absurd"):
        with pytest.raises(KernelError, match="not established"):
            trusted_by(script.statements[name], script.declared)
    with pytest.raises(KernelError, match="not established"):
        script.run("claim d exists {w : void}\ncall absurd")


def test_trust_is_inherited():
    text = f"{CALL}\nclaim d\ncall c on z\nconclude\nclaim e\nconclude"
    assert [set(each.trusts) for each in Script().run(text).statements.values()] == [{"lemma"}] * 3 + [set()]


def test_a_family_that_grows_is_trusted_by_what_split_it():
    script = Script().run("""
        claim absurd forall {v : void} where false
          split v
        claim before forall {v : void} where false
          call absurd on v
        claim echo forall {v : void} exists {w : void}
          conclude v""")
    script.declare("oops : void;")
    script.run("claim after where false\ncall absurd on oops")
    assert [trusted_by(each, script.declared) for each in script.statements.values()] == [
        {"void"},
        {"void"},
        set(),
        {"void"},
    ]


def test_a_family_that_grows_is_trusted_by_what_strengthened_it():
    script = Script().run(r"""
        claim closed forall {f : tm -> nat} exists {k : nat} {u : unit}
          conclude z it
        claim c exists {k : nat}
          call closed under {x : tm} on (\y. z)
          conclude k""")
    assert trusted_by(script.statements["c"], script.declared) == set()
    script.declare("size : tm -> nat;")
    assert trusted_by(script.statements["c"], script.declared) == {"nat"}
    with pytest.raises(KernelError, match="is in no block"):
        script.run("claim d\ncall closed under {x : tm} on (\\y. size x)")


def test_the_variables_of_a_goal_are_distinct():
    text = """claim c forall {m : nat} {k : nat} exists {d : eq m k}
        conclude (refl m)"""
    refuses("distinct", text, forge=setting(Induction, variables=[GoalVariable()] * 2))


def test_a_statement_has_no_variable_of_a_goal():
    script = Script().run(ECHO)
    variable = Apply(script.inductions[0].variables[0])
    type = Apply(script.heads["eq"], (variable, variable))
    statement = Statement("d", [], Pi(Declaration("d", 0, type), TYPE), 1, [[]])
    with pytest.raises(KernelError, match="no variable of the goal"):
        check_induction(Induction([statement], [[]], [], [Conclude([], 0, [])]), script.declared, Budget())


def test_a_goal_has_no_variable_of_another_proof():
    script = Script().run("claim echo forall {v : void} exists {w : void}\nconclude v")
    script.forge = setting(Conclude, outputs=[Apply(script.inductions[0].variables[0])])
    with pytest.raises(KernelError, match="no variable of the goal"):
        script.run("claim c forall {m : nat} exists {w : void}\nconclude")


def test_only_a_raised_constant_is_a_head():
    script = Script(r"lift : {u^1 : nat} nat = \u^1. u; zero : nat = lift <1. z>;")
    for head in (script.bridge.constant(script.signature[-1]), Fun(script.term("nat"), [])):
        script.forge = setting(Conclude, outputs=[Apply(head)])
        with pytest.raises(KernelError, match="no raised constant"):
            script.run(ECHO)


@pytest.mark.parametrize(("level", "floor"), [(1, 0), (0, -1), (0, MAX_FLOOR + 1)])
def test_a_binder_is_raised(level, floor):
    def forge(call):
        if isinstance(call, Call):
            call.assumptions = [Declaration("x", level, call.assumptions[0].type, (), floor)]

    refuses("a raised binder", CALL.replace("on k", "under {x : tm} on k"), forge=forge)


def test_no_level_is_above_those_that_the_subterm_order_sees():
    """Or `descend` would find no `nat` in an `outer`."""
    signature = "huge : type; big : {{k^{0} : nat}} huge; outer : type; out : huge -> outer;".format
    text = """assume below forall {a : nat} {b : outer} where a < b
        claim c where false
          call below on z (out (big z))
          descend 0"""
    refuses("left without a step", text, signature(MAX_FLOOR))
    with pytest.raises(LimitError, match="a level is above"):
        Script(signature(MAX_FLOOR + 1))


@pytest.mark.parametrize(
    "term",
    [
        TYPE,
        Variable(0, 0),
        Variable(0, -1),
        Variable(1, 0),
        Renaming(0, 0),
        Renaming(0, -1),
        Renaming(1, 0),
        Hat(1, (), (), Variable(0, 0)),
        Lambda("x", 1, Variable(1, 0)),
        Lambda("x", 0, Renaming(0, 0)),
        Lambda("x", 0, Variable(0, 0, (Variable(0, 0),))),
        Lambda("x", 0, Variable(0, 1)),
    ],
)
@pytest.mark.parametrize("type", ["nat", "nat -> nat"])
def test_an_ill_formed_term_is_no_output(term, type):
    refuses(None, f"claim c exists {{k : {type}}}\nconclude", forge=setting(Conclude, outputs=[term]))


@pytest.mark.parametrize("output", ["s", "f"])
def test_an_output_is_eta_long(output):
    refuses("η-long", f"claim c forall {{f : nat -> nat}} exists {{g : nat -> nat}}\nconclude {output}")


def test_what_is_read_off_a_term_needs_its_form():
    with pytest.raises(KernelError, match="concludes in a family"):
        family_of(TYPE, Budget())
    with pytest.raises(KernelError, match="a λ or a variable"):
        body_of(Script().term("s"), Budget())


def test_a_copy_of_a_long_context_counts_against_the_budget():
    """Each binder keeps one on the stack, so that 25,000 would take gigabytes."""
    script = Script()
    lam, box = (script.bridge.constant(it) for it in script.signature if it.name in ("lam", "box"))
    term = Variable(0, 0)
    for _ in range(5000):
        term = Apply(lam, (Lambda("x", 0, term),))
    script.forge = setting(Conclude, outputs=[term])
    with pytest.raises(LimitError, match="steps"):
        run_deep(lambda: script.run("claim c exists {V^1 : tm}\nconclude"))
    constant = run_deep(lambda: define("c", script.term("tm"), Apply(box, (Hat(1, (), (), term),)), Budget()))
    with pytest.raises(LimitError, match="steps"):
        run_deep(lambda: raised(constant, Budget()))
