"""The side conditions of splits, positions and guards, each broken alone."""

import pytest

from mlctt.core.budget import Budget
from mlctt.core.checker import define
from mlctt.core.errors import KernelError
from mlctt.core.programs.expressions import Annotated, Binder, Boxed, Case, Fun, Instance, Observe
from mlctt.core.programs.objects import occurrence
from mlctt.core.programs.terms import COINDUCTIVE, CONTEXT, CTYPE, STRATIFIED, SUBSTITUTION, Alternative, Schema
from mlctt.core.terms import TYPE
from mlctt.core.totality.certificates import ONLY, Leaf, SplitNode
from mlctt.core.totality.checker import TotalDefinition, assume_total, check_total
from mlctt.core.totality.instances import check_instance
from mlctt.core.totality.positivity import close
from mlctt.core.totality.sizes import AT_MOST, LESS, UNRELATED
from mlctt.core.totality.subordination import DeclaredConstants, family_of, fields
from mlctt.core.totality.termination import ARGUMENT, CONSTANT, Calls, RecursiveCall
from mlctt.core.totality.unification import Unification
from tests.core.programs.building import (
    ANY_CONTEXT,
    EMPTY,
    NAT,
    NUMBER,
    TM,
    E,
    Z,
    ap,
    arrow,
    box,
    checker,
    context,
    env,
    lam,
    meta,
    pi,
    record,
)
from tests.core.totality.forging import (
    FALSE,
    Constants,
    branch,
    datatype,
    fn,
    function,
    given_next,
    refusal,
    subcase,
    use,
)

ZERO, X, Y, GOAL = Boxed(lam(Z)), Binder("x"), Binder("y"), Binder("goal")
BOOL, LIST, STREAM = datatype(), datatype(), datatype(COINDUCTIVE)
YES, NO = function(ap(BOOL), BOOL), function(ap(BOOL), BOOL)
CONS = function(arrow(ap(STREAM), ap(LIST)), LIST)
HOLD = function(arrow(arrow(NUMBER, NUMBER), ap(LIST)), LIST)
LEFT, RIGHT = [Observe(function(arrow(ap(STREAM), arrow(NUMBER, ap(STREAM))), STREAM), []) for _ in "lr"]
close([BOOL, LIST, STREAM], None, Budget())
N = meta(NUMBER)
TERMS = ap(CONTEXT, ap(Schema("terms", [Alternative(TM, 0)])))


def covering(type, branches, tree):
    body = Fun(branches)
    return refusal(function(type), body, trees={body: (GOAL, tree)})


def split(type, tree):
    """The refusal of a tree for a function of no branch, whose argument is `GOAL`."""
    return covering(arrow(type, FALSE), [], given_next(subcase(tree, parts=[GOAL])))


def unboxed(variable, tree):
    return split(variable.classifier, SplitNode(GOAL, {ONLY: subcase(tree, parts=[variable])}))


def stepped(variable, solution):
    return unboxed(variable, given_next(subcase(steps=[(variable, lam(solution))])))


def test_new_variables_are_new_and_of_their_place():
    for parts, message in [([meta(FALSE)], "type of its place"), ([X], "new meta-variable"), ([], "one variable")]:
        assert message in split(NUMBER, SplitNode(GOAL, {ONLY: subcase(parts=parts)}))
    assert "are new" in covering(pi(NUMBER, NUMBER, FALSE), [], given_next(subcase(parts=[N, N])))


def test_a_head_has_just_its_arguments():
    assert "too many" in unboxed(N, SplitNode(N, {Z.constant: subcase(arguments=[Z])}))
    assert "constructor lacks" in split(ap(LIST), SplitNode(GOAL, {CONS: subcase()}))
    observed = SplitNode(None, {LEFT.observation: subcase(parts=[X])})
    assert "only meta-objects" in covering(ap(STREAM), [], observed)


def test_a_context_without_a_schema_is_not_split():
    g = meta(ANY_CONTEXT)
    assert "needs the schema" in unboxed(g, SplitNode(g, {}))


def test_only_a_substitution_for_an_entry_is_expanded():
    pair = record(Z, base=ap(meta(box(EMPTY, env(EMPTY), SUBSTITUTION)), E))
    assert "only a substitution is" in stepped(N, pair)
    assert "for some entry" in stepped(meta(box(EMPTY, env(EMPTY), SUBSTITUTION)), pair)


def test_a_branch_covers_only_its_own_constructor_or_observation():
    tree = given_next(subcase(SplitNode(GOAL, {YES: subcase(Leaf(0, [])), NO: subcase(Leaf(0, []))}), parts=[GOAL]))
    assert "no instance" in covering(arrow(ap(BOOL), NUMBER), [branch([use(YES)], ZERO)], tree)
    axiom = function(arrow(NUMBER, ap(STREAM)))
    assume_total(axiom)
    tree = SplitNode(None, {each.observation: subcase(Leaf(0, [])) for each in (LEFT, RIGHT)})
    assert "no instance" in covering(ap(STREAM), [branch([LEFT], use(axiom))], tree)


@pytest.mark.parametrize(("entries", "message"), [([], "not of the schema"), ([(-1, [])], "has an alternative")])
def test_the_value_of_a_branch_s_context_is_of_its_schema(entries, message):
    g, instance = meta(TERMS), Instance(context(TM))
    instance.entries = entries
    assert message in covering(NUMBER, [branch([], ZERO, [g])], Leaf(0, [instance]))


def test_closing():
    with pytest.raises(KernelError, match="closed once"):
        close([BOOL], None, Budget())
    inductive, stratified = datatype(kind=pi(NUMBER, CTYPE)), datatype(STRATIFIED, pi(NUMBER, CTYPE))
    with pytest.raises(KernelError, match="as a whole"):
        close([inductive, stratified], {inductive: 0, stratified: 0}, Budget())
    function(ap(stratified, lam(Z)), stratified)
    with pytest.raises(KernelError, match="one of its indices"):
        close([stratified], {stratified: -1}, Budget())


F = function(arrow(NUMBER, NUMBER))


def call(body):
    """What is known of the one call of `F`, from the shape of the body alone."""
    [found] = Calls(F, body, [F], Budget()).found
    return found


def inline(expression, *spine):
    return use(Annotated(expression, NUMBER), *spine)


def test_only_the_function_s_own_arguments_have_a_position():
    inner = fn(X, use(F, use(X)))
    assert call(inner).bounds == [{0: AT_MOST}]
    assert call(fn(Y, Case(use(Y), None, [branch([GOAL], inner)]))).bounds == [{1: AT_MOST}]
    for body in [use(HOLD, inner), inline(inner, ZERO), Fun([branch([LEFT], inner)])]:
        assert call(body).bounds == [{}]


def test_what_is_observed_of_a_part_is_no_part():
    for spine, bounds in [([], {0: LESS}), ([LEFT, ZERO], {})]:
        assert call(Fun([branch([use(CONS, X)], use(F, use(X, *spine)))])).bounds == [bounds]
    assert call(Fun([branch([Instance(occurrence(N))], use(F, Instance(occurrence(N))), [N])])).bounds == [{0: AT_MOST}]


def test_a_guard_counts_only_in_the_result():
    guarded = Fun([branch([LEFT], use(F))])
    assert call(guarded).depth == call(inline(guarded)).depth == call(use(CONS, guarded)).depth == LESS
    assert call(inline(guarded, LEFT)).depth == call(fn(X, use(X, guarded))).depth == UNRELATED


def test_components_of_different_kinds_are_unrelated():
    found = RecursiveCall(F, F, use(F), [{1: LESS}], LESS)
    assert found.compare((ARGUMENT, 1), (ARGUMENT, 0)) == found.compare((CONSTANT, 1), (CONSTANT, 0)) == LESS
    assert found.compare((CONSTANT, 1), (ARGUMENT, 0)) == UNRELATED


def test_a_variable_is_split_once():
    again = SplitNode(N, {Z.constant: subcase(SplitNode(N, {}))})
    assert "variable of the goal" in unboxed(N, again)


def test_a_constructor_has_its_meta_objects():
    some = datatype()
    pack = function(pi(NUMBER, ap(some)), some)
    close([some], None, Budget())
    assert "constructor lacks" in split(ap(some), SplitNode(GOAL, {pack: subcase()}))


def test_the_variables_of_a_branch_are_not_the_goal_s():
    tree = given_next(subcase(Leaf(0, [Instance(lam(Z))]), parts=[N]))
    branches = [branch([Instance(lam(Z))], ZERO, [N])]
    assert "a value for each" in covering(pi(NUMBER, NUMBER), branches, tree)


def test_a_group_defines_a_function_once():
    twice = function(NUMBER)
    with pytest.raises(KernelError, match="one definition"):
        check_total([TotalDefinition(twice, ZERO, [], {})] * 2, Constants(), None)


@pytest.mark.parametrize(
    ("psi", "entries", "message"),
    [
        (EMPTY, [(0, [Z])], "has an alternative"),
        (context(pi(NAT, TM)), [(0, [])], "no instance"),
    ],
)
def test_an_entry_has_a_value_for_each_some_variable(psi, entries, message):
    some, instance = ap(CONTEXT, ap(Schema("some", [Alternative(pi(NAT, TM), 1)]))), Instance(psi)
    instance.entries = entries
    with pytest.raises(KernelError, match=message):
        check_instance(checker(), instance, some)


def test_a_defined_family_has_no_constants_of_its_own():
    with pytest.raises(KernelError, match="neither defined"):
        family_of(ap(define("number", TYPE, NAT, Budget())))


def test_a_block_has_no_context_variable():
    with pytest.raises(KernelError, match="no context variable"):
        fields(env(context(TM, base=ap(meta(TERMS)))), checker().refinement)


def test_only_a_variable_in_scope_is_solved():
    with pytest.raises(KernelError, match="in scope"):
        Unification(checker(), DeclaredConstants(Constants())).solve(N, lam(Z))


def test_a_general_term_has_no_arguments():
    applied = ap(meta(box(EMPTY, pi(NAT, NAT))), E, Z)
    with pytest.raises(KernelError, match="new variable is needed"):
        Unification(checker(), DeclaredConstants(Constants())).generalise(applied, EMPTY, NAT)
