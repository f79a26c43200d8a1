"""Chops, levels and the cases of a split, given to the kernel with no elaborator between."""

import pytest

from mlctt.core.budget import Budget
from mlctt.core.checker import define
from mlctt.core.errors import KernelError
from mlctt.core.programs.checker import declare_schema
from mlctt.core.programs.expressions import Binder
from mlctt.core.programs.paths import as_path, mentioned
from mlctt.core.programs.terms import CONTEXT, LEVELS, PARAMETER, STACK, Alternative, Projection, level
from mlctt.core.terms import Declaration, Hat, Pi
from mlctt.core.totality.certificates import ONLY
from mlctt.core.totality.coverage import CoverageChecker
from mlctt.core.totality.sizes import LESS, UNRELATED, Size
from mlctt.core.totality.subordination import DeclaredConstants, entry_types
from mlctt.core.totality.unification import Unification
from tests.core.programs.building import (
    ANY_CONTEXT,
    APP,
    EMPTY,
    LAM,
    NOTHING,
    SAME,
    TM,
    E,
    ap,
    box,
    checker,
    constant,
    context,
    env,
    field,
    lam,
    meta,
    pi,
    record,
)


def stack(*contexts):
    return ap(STACK, *map(lam, contexts))


def levels(*records):
    return ap(LEVELS, *records)


def contextual(type, *contexts):
    return pi(env(stack(*contexts)), type)


def schema(type):
    return ap(CONTEXT, ap(declare_schema("schema", [Alternative(type, 0)], Budget())))


def variable(number, of, *spine):
    """The last of one level, in a stack of two."""
    return field(0, level(of, number, 2), *spine)


QUOTE = constant("quote", Pi(Declaration("M", 1, TM), TM))
CODE, HIGH, HOLE = contextual(TM, EMPTY), contextual(TM, EMPTY, EMPTY), contextual(TM, context(TM))
BOTH = stack(context(TM), context(CODE))
"""U : (|- tm), x : tm"""
D, G = meta(schema(CODE)), meta(schema(TM))
OPEN = stack(ap(G), ap(D))
SIGNATURE = DeclaredConstants(lambda _: [LAM, APP, QUOTE])


def check(term, psi, *variables):
    checker(D, G, *variables).check_meta_object(lam(term), box(psi, TM))


def test_a_hat_mentions_only_its_level_and_above():
    check(ap(QUOTE, lam(variable(1, ap(1), levels(NOTHING)))), BOTH)
    with pytest.raises(KernelError, match="level 1 and above"):
        check(ap(QUOTE, lam(variable(0, ap(1)))), BOTH)
    with pytest.raises(KernelError, match="level 1 and above"):
        check(ap(LAM, lam(ap(QUOTE, lam(ap(1))))), EMPTY)


def test_a_chop_keeps_or_drops_a_context_variable_whole():
    code, term = meta(box(stack(EMPTY, ap(D)), TM)), meta(box(OPEN, TM))
    check(ap(QUOTE, lam(ap(code, levels(NOTHING, level(ap(1), 1, 2))))), OPEN, code)
    with pytest.raises(KernelError, match="level 1 and above"):
        check(ap(QUOTE, lam(ap(term, ap(1)))), OPEN, term)


def test_an_entry_of_a_substitution_is_chopped():
    code = meta(box(context(CODE), TM))
    check(ap(code, record(variable(1, E))), BOTH, code)
    with pytest.raises(KernelError, match="level 1 and above"):
        check(ap(code, record(lam(variable(0, ap(1))))), BOTH, code)


@pytest.mark.parametrize(
    ("psi", "message"),
    [
        (context(TM, CODE), "level of its place"),
        (stack(context(CODE), EMPTY), "level of its place"),
        (stack(EMPTY, ap(G)), "level of its place"),
        (context(contextual(TM, context(CODE))), "level of its place"),
        (context(TM, base=BOTH), "starts from nothing"),
        (context(pi(TM, contextual(ap(SAME, ap(1), ap(1)), EMPTY), TM)), "level 1 and above"),
        (context(pi(TM, CODE)), "binds no block"),
        (context(pi(env(context(TM)), TM)), "binds no block"),
        (context(pi(TM, env(context(CODE)))), "gives no block"),
        (context(pi(TM, env(BOTH))), "gives no block"),
    ],
)
def test_an_ill_levelled_context_is_refused(psi, message):
    with pytest.raises(KernelError, match=message):
        checker(D, G).check_meta_type(box(psi, TM))


@pytest.mark.parametrize(
    ("psi", "type"), [(ap(D), G.classifier), (context(TM), D.classifier), (ap(D), ANY_CONTEXT), (BOTH, ANY_CONTEXT)]
)
def test_a_context_is_put_only_for_a_variable_of_its_level(psi, type):
    with pytest.raises(KernelError):
        checker(D, G).check_meta_object(psi, type)


def test_a_parameter_and_a_schema_have_one_level():
    with pytest.raises(KernelError, match="one level"):
        checker(D, G).check_meta_type(box(OPEN, TM, PARAMETER))
    with pytest.raises(KernelError, match="one level"):
        declare_schema("both", [Alternative(TM, 0), Alternative(CODE, 0)], Budget())


def test_the_record_of_a_hat_is_passed_on_level_by_level():
    check(ap(QUOTE, lam(variable(1, ap(1), levels(level(E, 0, 1))))), BOTH)
    with pytest.raises(KernelError, match="levels of a substitution"):
        check(ap(QUOTE, lam(variable(1, ap(1), E))), BOTH)


def test_a_variable_at_another_level_is_no_expansion_of_it():
    refinement = checker().refinement
    assert as_path(lam(ap(1, levels(level(E, 0, 1)))), refinement) is not None
    assert as_path(lam(ap(1, levels(level(E, 0, 1), NOTHING))), refinement) is None
    assert as_path(lam(ap(1, levels(level(E, 0, 2)))), refinement) is None


def test_a_split_has_the_variables_of_every_level():
    subject = meta(box(stack(context(TM, base=ap(G)), context(CODE, base=ap(D))), TM))
    heads = CoverageChecker(checker(D, G, subject), SIGNATURE, [], TM)._heads(subject)
    assert heads == [LAM, APP, QUOTE, (0, -1), (-1, -1), (0, -1, 1), (-1, -1, 1)]


def test_a_general_term_leaves_out_only_what_is_chopped():
    def generalise(type, psi, sigma):
        Unification(checker(D, G), SIGNATURE).generalise(lam(ap(meta(box(psi, TM)), sigma)), OPEN, type)

    generalise(CODE, ap(D), level(ap(1), 1, 2))
    generalise(HIGH, EMPTY, NOTHING)
    for type, psi, sigma in [
        (CODE, EMPTY, NOTHING),
        (HOLE, ap(D), level(ap(1), 1, 2)),
        (pi(TM, TM), stack(context(TM), ap(D)), levels(record(E), level(ap(1), 1, 2))),
    ]:
        with pytest.raises(KernelError, match="every variable that it can"):
            generalise(type, psi, sigma)


def test_records_that_may_be_empty_do_not_clash():
    unification = Unification(checker(D, G), SIGNATURE)
    hole = meta(box(EMPTY, TM))
    left, right = (lam(ap(2, levels(level(ap(index), 0, 1)))) for index in (0, 1))
    unification.equate(left, right, 0)
    unification.equate(ap(hole, NOTHING), ap(1, levels(level(E, 0, 1))), 0)
    unification.simplify()
    assert not unification.has_clash


def test_a_term_with_a_substitution_bounds_others_and_is_bounded_by_none():
    refinement, inner = checker().refinement, meta(box(BOTH, TM))
    whole = variable(1, E, levels(record(ap(inner, E))))
    part, call, more = (Size(lam(each), refinement) for each in (ap(inner, E), whole, ap(APP, whole, whole)))
    assert (part.compared_to(call), call.compared_to(more)) == (LESS, UNRELATED)


def test_an_equation_solves_a_variable_of_a_stack_only_under_a_pattern():
    unknown, term = meta(box(stack(context(TM), EMPTY), TM)), ap(LAM, lam(E))
    unification = Unification(checker(unknown), SIGNATURE)
    unification.equate(ap(unknown, levels(record(term), NOTHING)), term, 0)
    with pytest.raises(KernelError, match="no equation gives"):
        unification.step(unknown, lam(term))


def test_a_term_that_passes_on_a_record_has_no_size_of_its_own():
    """Under another context variable, the same indices stand for a larger term."""
    refinement, outer = checker().refinement, meta(box(context(TM), TM))
    filled = ap(outer, record(variable(1, E, levels(level(E, 0, 2)))))
    assert Size(lam(filled), refinement).compared_to(Size(lam(ap(APP, filled, filled)), refinement)) == UNRELATED


LATER = define("later", TM, ap(QUOTE, Hat(1, (), (), ap(LAM, lam(E)))), Budget())


@pytest.mark.parametrize(
    ("term", "message"),
    [
        (field(0, E), "a stack has levels"),
        (field(0, level(E, 0, 1)), "a stack has levels"),
        (field(0, level(E, 2, 2)), "a stack has levels"),
        (ap(Projection(0, True, 2), E), "a stack has levels"),
        (ap(LATER), "has levels, and cannot stand"),
    ],
)
def test_an_ill_formed_head_is_refused(term, message):
    with pytest.raises(KernelError, match=message):
        check(term, BOTH)


@pytest.mark.parametrize(
    "binder", [Declaration("x", 0, TM, (Declaration("y", 0, TM),)), Declaration("r", 1, env(stack(EMPTY)))]
)
def test_a_binder_of_the_papers_form_is_refused(binder):
    with pytest.raises(KernelError, match="binds no block"):
        checker().check_meta_type(box(context(Pi(binder, TM)), TM))
    with pytest.raises(KernelError, match="an argument is a term"):
        checker().check_argument(None, Hat(1, (), (), ap(LAM, lam(E))), Declaration("M", 1, TM))


def test_a_stack_is_not_taken_for_an_empty_context():
    with pytest.raises(KernelError, match="one level"):
        entry_types(BOTH, checker().refinement)


def test_a_variable_of_the_program_is_split_once_and_is_no_new_binder():
    coverage, outer = CoverageChecker(checker(), SIGNATURE, [], TM), Binder("x")
    coverage.around = {outer: box(EMPTY, TM)}
    assert coverage._heads(outer) == [ONLY]
    with pytest.raises(KernelError, match="new binder"):
        coverage.bind(outer, box(EMPTY, TM))
    coverage.patterns[outer] = outer
    with pytest.raises(KernelError, match="binder of the goal"):
        coverage._heads(outer)


def test_a_field_of_what_a_function_gives_mentions_the_argument():
    found = mentioned(field(0, ap(1, ap(0))), checker().refinement, 0, [])
    assert sorted(path.index for path in found) == [0, 1]


def test_only_a_bound_variable_keeps_the_entries_of_its_substitution():
    def is_refuted(term):
        unification = Unification(checker(closed, hole, outer), SIGNATURE)
        unification.equate(ap(closed, record(variable(1, E))), term, 1)
        return unification.is_refuted()

    closed, outer = meta(box(context(HOLE), TM)), meta(box(stack(context(TM)), TM))
    hole, given = meta(box(EMPTY, HOLE)), levels(record(variable(0, E)))
    assert is_refuted(variable(1, E, given))
    assert not is_refuted(ap(hole, NOTHING, given))
    assert not is_refuted(variable(1, E, levels(record(ap(outer, given)))))
