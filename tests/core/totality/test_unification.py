"""A step or a refutation is taken only if it loses no instance. Each rule is met and broken."""

import pytest

from mlctt.core.errors import KernelError
from mlctt.core.programs.paths import mentioned
from mlctt.core.programs.terms import CONTEXT, PARAMETER, RENAMING, SUBSTITUTION, Alternative, Schema
from mlctt.core.terms import Constant, Declaration, Pi
from mlctt.core.totality.subordination import DeclaredConstants
from mlctt.core.totality.unification import Unification
from tests.core.programs.building import (
    ANY_CONTEXT,
    EMPTY,
    EQ,
    NAT,
    NOTHING,
    NUMBER,
    TM,
    E,
    S,
    Z,
    ap,
    box,
    checker,
    constant,
    context,
    env,
    field,
    front,
    lam,
    meta,
    pi,
    record,
)
from tests.core.totality.forging import VOID, Constants

X_NAT, XY_TM = context(NAT), context(TM, TM)
BLOCK = env(XY_TM)


def problem(variables, *equations, constants=()):
    unification = Unification(checker(*variables), DeclaredConstants(Constants(*constants)))
    for left, right in equations:
        unification.equate(left, right, 1)
    return unification


def takes(unification, variable, body):
    try:
        unification.step(variable, lam(body))
    except KernelError:
        return False
    return True


def test_a_solution_is_the_one_that_an_equation_gives():
    n = meta(NUMBER)
    equation = ap(S, ap(n, NOTHING)), ap(S, Z)
    assert takes(problem([n], equation), n, Z)
    assert not takes(problem([n], equation), n, ap(S, Z))
    assert not takes(problem([n]), n, Z)


def test_a_solution_is_well_typed():
    """The empty record is equal to whatever it is compared with."""
    n = meta(NUMBER)
    assert not takes(problem([n], (ap(n, NOTHING), Z)), n, NOTHING)


def test_a_variable_is_solved_once():
    n = meta(NUMBER)
    unification = problem([n])
    unification.solve(n, lam(Z))
    with pytest.raises(KernelError, match="no solution"):
        unification.solve(n, lam(ap(S, Z)))


def test_only_a_pattern_determines_its_variable():
    m = meta(box(X_NAT, NAT))
    assert not takes(problem([m], (ap(m, record(Z)), Z)), m, Z)
    twice = meta(box(context(NAT, NAT), NAT))
    assert takes(problem([twice], (ap(twice, record(field(1), field(0))), field(0))), twice, field(0))
    assert not takes(problem([twice], (ap(twice, record(field(0), field(0))), field(0))), twice, field(0))


@pytest.mark.parametrize(
    ("psi", "type", "constants", "may_drop"),
    [
        (context(TM), NAT, [], True),
        (context(NAT), NAT, [], False),
        (context(TM), NAT, [constant("size", pi(TM, NAT))], False),
        (context(TM), pi(pi(TM, NAT), NAT), [], False),
        (context(NAT), env(X_NAT), [], False),
        (context(pi(TM, env(X_NAT))), NAT, [], False),
        (
            context(TM),
            NAT,
            [constant("high", pi(Pi(Declaration("u", 1, NAT, (Declaration("x", 0, TM),)), NAT), NAT))],
            False,
        ),
    ],
    ids=["irrelevant", "same family", "constant", "bound variable", "block", "function to a block", "higher level"],
)
def test_strengthening_drops_only_what_no_term_can_mention(psi, type, constants, may_drop):
    old, new = meta(box(psi, type)), meta(box(EMPTY, type))
    assert takes(problem([old], constants=constants), old, ap(new, NOTHING)) == may_drop


@pytest.mark.parametrize(("entry", "may_drop"), [(pi(VOID, NAT), True), (pi(TM, NAT), False)])
def test_strengthening_minds_the_hypotheses_that_stay(entry, may_drop):
    old, new = meta(box(context(entry, TM), NAT)), meta(box(context(entry), NAT))
    assert takes(problem([old]), old, ap(new, front(1))) == may_drop


@pytest.mark.parametrize(
    ("entry", "may_drop"), [(TM, True), (NAT, False), (env(context(TM, NAT)), False), (None, False)]
)
def test_strengthening_minds_the_schema(entry, may_drop):
    g = meta(ANY_CONTEXT if entry is None else ap(CONTEXT, ap(Schema("ctx", [Alternative(entry, 0)]))))
    old, new = meta(box(ap(g), NAT)), meta(NUMBER)
    assert takes(problem([g, old]), old, ap(new, NOTHING)) == may_drop


def test_a_new_variable_has_the_sort_of_the_old_and_a_pattern():
    old = meta(box(X_NAT, NAT))
    assert takes(problem([old]), old, ap(meta(box(X_NAT, NAT)), E))
    assert not takes(problem([old]), old, ap(meta(box(X_NAT, NAT, PARAMETER)), E))
    assert not takes(problem([old]), old, ap(meta(box(context(NAT, NAT), NAT)), record(Z, base=E)))


def test_pruning_needs_a_rigid_occurrence_of_a_foreign_variable():
    old, closed, opened = meta(box(X_NAT, NAT)), meta(NUMBER), meta(box(X_NAT, NAT))
    for other, side, prunes in [
        (ap(closed, NOTHING), ap(S, ap(old, E)), True),
        (ap(opened, E), ap(S, ap(old, E)), False),
        (ap(closed, NOTHING), ap(opened, record(ap(old, E))), False),
    ]:
        assert takes(problem([old, closed, opened], (other, side)), old, ap(meta(NUMBER), NOTHING)) == prunes


def test_an_argument_may_drop_a_variable():
    """X = λf. f x solves X (λy. z) = N."""
    type = pi(pi(NAT, NAT), NAT)
    old, closed = meta(box(X_NAT, type)), meta(NUMBER)
    unification = problem([old, closed], (ap(closed, NOTHING), ap(old, E, lam(Z))))
    assert not takes(unification, old, ap(meta(box(EMPTY, type)), NOTHING))


def test_a_parameter_may_drop_an_entry_of_its_substitution():
    """#p = x and $R = x, y solve #p[$R] = M[x]."""
    one = context(TM)
    renaming, p, m = meta(box(XY_TM, BLOCK, RENAMING)), meta(box(XY_TM, TM, PARAMETER)), meta(box(one, TM))
    unification = problem([renaming, p, m], (ap(m, front(1)), ap(p, ap(renaming, E))))
    assert not takes(unification, renaming, ap(meta(box(one, BLOCK, RENAMING)), front(1)))


def test_the_entries_of_a_parameter_are_not_packed_into_a_block():
    old = meta(box(XY_TM, TM, PARAMETER))
    assert takes(problem([old]), old, ap(meta(box(XY_TM, TM, PARAMETER)), record(field(0), field(1))))
    assert not takes(
        problem([old]), old, ap(meta(box(context(BLOCK), TM, PARAMETER)), record(record(field(1), field(0))))
    )


def test_a_substitution_is_a_general_pair():
    old, before = meta(box(X_NAT, env(X_NAT), SUBSTITUTION)), meta(box(X_NAT, env(EMPTY), SUBSTITUTION))
    for entry, is_general in [(ap(meta(box(X_NAT, NAT)), E), True), (ap(meta(NUMBER), NOTHING), False), (Z, False)]:
        assert takes(problem([old]), old, record(entry, base=ap(before, E))) == is_general


def test_a_function_in_a_renaming_is_one_parameter():
    psi = context(pi(TM, TM))
    old, before = meta(box(psi, env(psi), RENAMING)), meta(box(psi, env(EMPTY), RENAMING))
    assert takes(problem([old]), old, record(ap(meta(box(psi, pi(TM, TM), PARAMETER)), E), base=ap(before, E)))
    inner = meta(box(context(TM, base=psi), TM, PARAMETER))
    assert not takes(problem([old]), old, record(lam(ap(inner, record(ap(0), base=ap(1)))), base=ap(before, E)))


N, OPEN, P, Q = meta(NUMBER), meta(box(X_NAT, NAT)), meta(box(X_NAT, NAT, PARAMETER)), meta(box(X_NAT, NAT, PARAMETER))
FIELDS, G = meta(box(context(BLOCK), BLOCK, PARAMETER)), meta(ANY_CONTEXT)
PICK = meta(box(context(NAT, NAT), NAT, PARAMETER))


@pytest.mark.parametrize(
    ("left", "right", "is_refuted"),
    [
        (Z, ap(S, Z), True),
        (ap(S, Z), ap(S, ap(N, NOTHING)), False),
        (ap(Constant("one", NAT, ap(S, Z), 1)), ap(S, Z), False),
        (Z, field(0), True),
        (Z, ap(P, E), True),
        (Z, ap(P, record(Z)), False),
        (field(0), field(1), True),
        (field(0), field(0), False),
        (ap(P, E), ap(Q, E), False),
        (field(0, ap(FIELDS, E)), field(1, field(0)), True),
        (field(1, ap(FIELDS, E)), field(1, field(0)), False),
        (ap(N, NOTHING), ap(S, field(0)), True),
        (ap(OPEN, E), ap(S, field(0)), False),
        (ap(N, NOTHING), ap(OPEN, record(field(0))), False),
        (ap(OPEN, front(1)), ap(PICK, E), False),
        (ap(meta(box(EMPTY, env(EMPTY), SUBSTITUTION)), NOTHING), front(1), False),
        (ap(N, NOTHING), ap(S, ap(N, NOTHING)), True),
        (ap(OPEN, record(ap(S, Z))), ap(S, ap(OPEN, record(Z))), False),
        (ap(OPEN, record(ap(S, field(0)))), ap(S, ap(OPEN, E)), False),
        (ap(PICK, E), ap(PICK, record(field(0), field(1))), False),
        (ap(N, NOTHING), ap(N, NOTHING), False),
        (ap(G), context(NAT, base=ap(G)), True),
        (ap(G), context(NAT), False),
    ],
)
def test_refutation(left, right, is_refuted):
    assert problem([], (left, right)).is_refuted() == is_refuted


def test_a_term_that_is_both_parts_of_a_pi_is_under_the_binder_once():
    shared = ap(EQ, ap(0), ap(0))
    assert {path.index for path in mentioned(pi(shared, shared), checker().refinement, 0, [])} == {0}
