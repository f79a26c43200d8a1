from mlctt.core.budget import Budget
from mlctt.raised.lifting import type_of
from mlctt.raised.terms import EMPTY, IN_TYPE, NOWHERE, Free, Lam, Meta, Pi, bare, root
from mlctt.raised.unify import CLASH, SOLVED, STUCK, Unifier
from tests.elab.source import signature_of
from tests.raised.equations import SIGNATURE, TM, extended, judge_value, variable

U = bare(variable(1))
FUNCTION = Pi(variable(0), TM, TM)


def term(name, *args, signature=SIGNATURE):
    return root(signature.lookup(name).entry, list(args))


def unknown(floor, *entries, type=TM):
    context = EMPTY
    for level, domain in entries:
        context = extended(context, level, domain)
    meta = Meta("M", context, type, IN_TYPE, NOWHERE)
    meta.level = floor
    return meta


def parameter(level, type=TM, hidden=0, fixed=True):
    free = Free("p", type, 0, NOWHERE)
    free.level, free.fixed, free.hidden = level, fixed, hidden
    return free


def decide(left, right):
    return Unifier(Budget()).decide(left, right)


def test_a_variable_of_level_zero_is_never_boxed():
    assert decide(root(unknown(0, (0, TM)), [U]), term("box1", U)) == CLASH
    assert decide(root(unknown(0, (1, TM)), [U]), term("box1", U)) == SOLVED
    assert decide(root(unknown(0, (0, TM)), [U]), term("first", U, U)) == SOLVED


def test_another_unknown_is_restricted_to_the_lower_level_and_not_pruned():
    meta, other = unknown(0, (0, TM)), unknown(0, (1, TM))
    assert decide(root(meta, [U]), term("s", root(other, [U]))) == SOLVED
    assert decide(root(other, [U]), term("box1", U)) == CLASH
    assert decide(root(other, [U]), U) == SOLVED
    judge_value(meta, 0)


def test_a_floor_rises_in_rigid_positions_until_that_is_undone():
    unifier, low, free = Unifier(Budget()), unknown(0), parameter(0, fixed=False)
    assert unifier.decide(bare(unknown(2)), term("pair", bare(low), bare(free))) == SOLVED
    assert (low.level, free.level) == (2, 2)
    assert unifier.decide(bare(low), bare(parameter(1))) == CLASH
    unifier.undo(0, None)
    assert (low.level, free.level) == (0, 0)


def test_a_floor_rises_in_the_type_of_a_variable_too():
    signature = signature_of("tm : type.\nof : tm -> type.")
    index = unknown(0, type=term("tm", signature=signature))
    type = term("of", bare(index), signature=signature)
    assert decide(bare(unknown(1, type=type)), bare(parameter(0, type, fixed=False))) == SOLVED
    assert index.level == 1


def test_what_an_unknown_may_drop_is_stuck():
    inner, x = unknown(0), variable(0)
    assert decide(bare(unknown(1)), root(unknown(1, (0, TM)), [term("s", bare(parameter(0)))])) == STUCK
    assert decide(bare(unknown(1)), root(unknown(1, (0, TM)), [bare(inner)])) == STUCK
    user = unknown(0, (0, FUNCTION))
    assert decide(bare(unknown(1)), root(user, [Lam(x, term("z"))])) == STUCK
    assert (inner.level, user.level) == (0, 0)


def test_levels_ask_nothing_of_hidden_arguments():
    head = parameter(1, Pi(variable(0), TM, FUNCTION), hidden=1)
    instance, argument = unknown(0), unknown(0)
    assert (
        decide(bare(unknown(1)), root(head, [term("pair", bare(instance), bare(parameter(0))), bare(argument)]))
        == SOLVED
    )
    assert (instance.level, argument.level) == (0, 1)
    assert decide(bare(unknown(2)), root(head, [term("z"), term("z")])) == CLASH


def test_an_argument_has_the_higher_of_its_level_and_the_floor():
    head = SIGNATURE.lookup("first").entry
    for floor, floors in ((0, [0, 1]), (2, [2, 2])):
        saturated, _ = Unifier(Budget()).saturate(head, type_of(head), EMPTY, IN_TYPE, NOWHERE, floor)
        assert [arg.head.level for arg in saturated.args] == floors


def test_the_caller_chooses_what_is_rigid():
    unifier, meta = Unifier(Budget()), unknown(0)
    unifier.freeze(meta)
    assert [unifier.decide(bare(meta), other) for other in (term("z"), bare(unknown(1)))] == [CLASH, CLASH]
    unifier.undo(0, None)
    assert unifier.decide(bare(meta), term("z")) == SOLVED


def test_an_unknown_under_its_own_variable_is_no_clash():
    """M[f] = f M[λx. z] has the solution f z."""
    meta, f = unknown(0, (0, FUNCTION)), variable(0)
    inner = root(meta, [Lam(variable(0), term("z"))])
    assert decide(root(meta, [bare(f)]), root(f, [inner])) == STUCK
    assert decide(root(meta, [bare(f)]), term("s", inner)) == CLASH
