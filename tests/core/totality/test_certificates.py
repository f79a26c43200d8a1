"""Whole certificates, honest and forged, with no search behind them."""

import pytest

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.programs.equality import BranchEquations
from mlctt.core.programs.expressions import Binder, Boxed, Case, Fun, Hole, Instance, Observe
from mlctt.core.programs.objects import occurrence
from mlctt.core.programs.terms import (
    COINDUCTIVE,
    CONTEXT,
    CTYPE,
    PARAMETER,
    RENAMING,
    STRATIFIED,
    SUBSTITUTION,
    Alternative,
    Schema,
)
from mlctt.core.totality.certificates import ONLY, Leaf, SplitNode
from mlctt.core.totality.checker import assume_total
from mlctt.core.totality.positivity import close
from mlctt.core.totality.sizes import AT_MOST, LESS, UNRELATED, Size
from mlctt.core.totality.subordination import DeclaredConstants
from mlctt.core.totality.termination import ARGUMENT, CONSTANT, DEPTH
from tests.core.programs.building import (
    EMPTY,
    EQ,
    NAT,
    NOTHING,
    NUMBER,
    REFL,
    TM,
    E,
    S,
    Z,
    ap,
    arrow,
    box,
    constant,
    context,
    env,
    field,
    lam,
    meta,
    pi,
    record,
)
from tests.core.totality.forging import (
    FALSE,
    VOID,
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

ZERO = Boxed(lam(Z))
FIRST = [(ARGUMENT, 0)]


def opened(variable, cases):
    """Splits a binder into its box, and that by its head."""
    return {ONLY: subcase(SplitNode(variable, cases), parts=[variable])}


def impossible(type, result=FALSE, tree=None, **options):
    """fn x => impossible x, which splits x and has no case."""
    x, subject = Binder("x"), Binder("subject")
    case = Case(use(x), None, [])
    defined = function(arrow(type, result))
    tree = tree or SplitNode(subject, opened(meta(type), {}))
    return defined, refusal(defined, fn(x, case), trees={case: (subject, tree)}, **options)


@pytest.mark.parametrize(
    ("type", "message"),
    [
        (FALSE, ""),
        (box(EMPTY, ap(EQ, Z, Z)), "lacks a case"),
        (NUMBER, "lacks a case"),
        (box(context(NAT), VOID), ""),
        (box(context(VOID), VOID), "lacks a case"),
        (box(context(pi(NAT, VOID)), VOID), "lacks a case"),
        (box(context(env(context(VOID, NAT))), VOID), "lacks a case"),
        (box(context(env(context(env(context(VOID))))), VOID), "no block in it"),
        (box(context(pi(NAT, env(context(VOID)))), VOID), "nor a block"),
        (box(EMPTY, pi(VOID, VOID)), "atomic"),
        (box(EMPTY, env(EMPTY), SUBSTITUTION), "atomic"),
        (box(EMPTY, NAT, PARAMETER), ""),
        (box(context(NAT), NAT, PARAMETER), "lacks a case"),
    ],
)
def test_a_split_has_every_head(type, message):
    found = impossible(type)[1]
    assert message in found and bool(found) == bool(message)


def test_a_case_is_given_no_more_arguments():
    extra, variable = Binder("extra"), meta(FALSE)
    tree = given_next(subcase(SplitNode(extra, opened(variable, {})), parts=[extra]))
    assert impossible(NUMBER, arrow(FALSE, FALSE), tree)[1]


def test_a_split_is_of_something_in_the_goal():
    assert "variable of the goal" in impossible(NUMBER, tree=SplitNode(meta(FALSE), {}))[1]
    assert "binder of the goal" in impossible(NUMBER, tree=SplitNode(Binder("other"), {}))[1]


def by_cases(call=None, tree=None, measure=FIRST):
    """fn x => case x of z => z | s N => f (call N)"""
    defined, x, subject = function(arrow(NUMBER, NUMBER)), Binder("x"), Binder("subject")
    n, goal, inner = meta(NUMBER), meta(NUMBER), meta(NUMBER)
    body = ZERO if call is None else use(defined, Boxed(lam(call(ap(n, E)))))
    case = Case(use(x), None, [branch([ZERO], ZERO), branch([Boxed(lam(ap(S, ap(n, E))))], body, [n])])
    successor = subcase(**{"tree": Leaf(1, [Instance(occurrence(inner))]), "arguments": [ap(inner, E)]} | (tree or {}))
    cases = opened(goal, {Z.constant: subcase(Leaf(0, [])), S: successor})
    return refusal(defined, fn(x, case), measure, {case: (subject, SplitNode(subject, cases))})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tree": None}, "no clash"),
        ({"tree": Leaf(0, [])}, "no instance"),
        ({"tree": Leaf(1, [Instance(lam(Z))])}, "no instance"),
        ({"tree": Leaf(1, [Instance(lam(NOTHING))])}, "`Env` is needed"),
        ({"tree": Leaf(1, [])}, "a value for each"),
        ({"tree": Leaf(-1, [])}, "names a branch"),
        ({"tree": Leaf(1, [Instance(lam(Z))]), "arguments": [Z]}, "new variable"),
        ({"arguments": []}, "lacks an argument"),
    ],
)
def test_a_forged_case(change, message):
    assert by_cases() == ""
    assert message in by_cases(tree=change)


def test_a_call_is_smaller_in_the_measure():
    assert by_cases(lambda n: n) == ""
    assert by_cases(lambda n: n, measure=[(CONSTANT, 1), (ARGUMENT, 0)]) == ""
    assert "not smaller" in by_cases(lambda n: ap(S, n))
    for measure in [
        [],
        [(ARGUMENT, 1)],
        [(ARGUMENT, -1)],
        [(DEPTH, 0)],
        [(CONSTANT, 1)],
        [(ARGUMENT, 1), (ARGUMENT, 0)],
    ]:
        assert "not smaller" in by_cases(lambda n: n, measure=measure)


def test_a_pattern_that_is_more_than_a_binding_needs_a_tree():
    n, v = meta(NUMBER), meta(FALSE)
    for patterns, variables, message in [
        ([Boxed(occurrence(n))], [n], False),
        ([ZERO], [], True),
        ([ZERO], [n], True),
        ([Boxed(occurrence(n))], [n, v], True),
    ]:
        assert bool(refusal(function(arrow(NUMBER, NUMBER)), Fun([branch(patterns, ZERO, variables)]))) == message


def test_an_equation_of_a_branch_must_hold():
    n, goal = meta(NUMBER), meta(NUMBER)
    body = Fun([branch([Instance(occurrence(n))], Boxed(lam(ap(REFL, Z))), [n], [(n, lam(Z))])])
    type = pi(NUMBER, box(EMPTY, ap(EQ, ap(1, NOTHING), Z)))
    tree = given_next(subcase(Leaf(0, [Instance(occurrence(goal))]), parts=[goal]))
    assert "no tree" in refusal(function(type), body)
    assert "no instance" in refusal(function(type), body, trees={body: (Binder(""), tree)})


def test_a_case_cannot_free_a_binder_for_the_next():
    """Bound again, the subject would have another type."""
    flag = datatype()
    only = function(ap(flag), flag)
    close([flag], None, Budget())
    pair = datatype()
    both = function(arrow(ap(flag), ap(pair)), pair)
    close([pair], None, Budget())
    x, y, n, inner, first, second = Binder("x"), Binder("y"), meta(NUMBER), meta(NUMBER), Binder("1"), Binder("2")
    body = Fun([branch([x, Boxed(lam(Z)), y], ZERO), branch([x, y, Binder("_")], ZERO)])
    rebound = SplitNode(second, {both: subcase(Leaf(1, []), parts=[first])})
    cases = {Z.constant: subcase(Leaf(1, []), parts=[first]), S: subcase(rebound, arguments=[ap(inner, E)])}
    middle = Binder("middle")
    tree = given_next(subcase(SplitNode(middle, opened(n, cases)), parts=[first, middle, second]))
    defined = function(arrow(only.classifier, NUMBER, ap(pair), NUMBER))
    assert "new binder" in refusal(defined, body, trees={body: (Binder(""), tree)})


@pytest.mark.parametrize(
    ("type", "long", "short"),
    [
        (box(context(pi(NAT, NAT)), pi(NAT, NAT)), lam(field(0, ap(1), ap(0))), field(0)),
        (box(EMPTY, pi(NAT, NAT)), lam(ap(S, ap(0))), ap(S)),
        (box(context(TM, TM), env(context(TM, TM)), SUBSTITUTION), record(field(1), field(0)), E),
        (
            box(context(env(context(TM, TM))), env(context(TM, TM))),
            record(field(1, field(0)), field(0, field(0))),
            field(0),
        ),
    ],
    ids=["variable", "constant", "identity", "block"],
)
def test_an_object_is_no_smaller_than_its_expansion(type, long, short):
    defined, x, subject = function(arrow(type, NUMBER)), Binder("x"), Binder("subject")
    call = use(defined, Boxed(lam(short)))
    body = Fun([branch([Boxed(lam(long))], call), branch([x], ZERO)])
    tree = given_next(subcase(Leaf(1, []), parts=[subject]))
    assert "not smaller" in refusal(defined, body, FIRST, {body: (subject, tree)})
    family = datatype(STRATIFIED, pi(type, CTYPE))
    function(arrow(arrow(ap(family, lam(short)), FALSE), ap(family, lam(long))), family)
    with pytest.raises(KernelError, match="nor stratified"):
        close([family], {family: 0}, Budget())


M, OTHER = meta(box(context(NAT), NAT)), meta(NUMBER)


@pytest.mark.parametrize(
    ("smaller", "larger", "relation"),
    [
        (ap(M, record(field(1))), ap(S, ap(M, E)), LESS),
        (ap(M, record(Z)), ap(S, ap(M, E)), UNRELATED),
        (ap(M, record(Z)), ap(S, ap(M, record(Z))), LESS),
        (ap(M, record(ap(S, Z))), ap(S, ap(M, record(Z))), UNRELATED),
        (ap(OTHER, NOTHING), ap(S, ap(M, E)), UNRELATED),
        (Z, ap(M, E), AT_MOST),
        (NOTHING, record(Z), LESS),
        (E, E, UNRELATED),
        (record(Z, base=field(0)), record(Z, Z), UNRELATED),
    ],
)
def test_sizes(smaller, larger, relation):
    refinement = BranchEquations(Budget())
    assert Size(lam(smaller), refinement).compared_to(Size(lam(larger), refinement)) == relation


def test_a_guarded_call_is_not_observed_or_passed_on():
    stream = datatype(COINDUCTIVE)
    tail = Observe(function(arrow(ap(stream), ap(stream)), stream), [])
    close([stream], None, Budget())
    x, skip = Binder("x"), function(arrow(ap(stream), ap(stream)))
    assert refusal(skip, fn(x, use(x, tail))) == ""
    tree = SplitNode(None, {tail.observation: subcase(Leaf(0, []))})
    for rest, message in [
        (use, ""),
        (lambda f: use(f, tail), "a call is not smaller"),
        (lambda f: use(skip, use(f)), "a call is not smaller"),
        (lambda f: Case(use(f), None, [branch([x], use(x, tail))]), "a call is not smaller"),
    ]:
        defined = function(ap(stream))
        body = Fun([branch([tail], rest(defined))])
        assert refusal(defined, body, [(DEPTH, 0)], {body: (x, tree)}) == message


def test_a_proof_uses_only_what_is_total():
    loop, claim = function(FALSE), function(FALSE)
    assert "not total" in refusal(claim, use(loop))
    assert "no hole" in refusal(claim, Hole())
    assume_total(loop)
    assert refusal(claim, use(loop)) == "" and claim.trusts == {"f"}
    assert "one definition" in refusal(loop, use(claim))


def test_a_proof_lapses_when_a_family_grows():
    constants = Constants()
    none, _ = impossible(FALSE, constants=constants)
    again = function(none.classifier)
    assert refusal(again, use(none), constants=constants) == ""
    constants.all.append(constant("late", VOID))
    assert "has grown" in refusal(function(none.classifier), use(again), constants=constants)


def test_subordination_is_that_of_the_constants():
    assert TM.constant not in DeclaredConstants(Constants()).below(NAT.constant, [])
    assert TM.constant in DeclaredConstants(Constants(constant("size", pi(TM, NAT)))).below(NAT.constant, [])


def given(type, term, entries=()):
    """The refusal of `f C`, for an f that is total on that type."""
    taker, instance = function(pi(type, NUMBER)), Instance(term)
    assume_total(taker)
    instance.entries = list(entries)
    return refusal(function(NUMBER), use(taker, instance))


def test_a_context_is_of_its_schema():
    terms = ap(CONTEXT, ap(Schema("terms", [Alternative(TM, 0)])))
    assert given(terms, context(TM), [(0, [])]) == ""
    assert "not of the schema" in given(terms, context(VOID))
    assert "no instance" in given(terms, context(VOID), [(0, [])])
    voids = ap(CONTEXT, ap(Schema("voids", [Alternative(VOID, 0)])))
    taker, g = function(pi(terms, NUMBER)), meta(voids)
    assume_total(taker)
    body = Fun([branch([Instance(ap(g))], use(taker, Instance(ap(g))), [g])])
    assert "not of the schema" in refusal(function(pi(voids, NUMBER)), body)


def test_a_parameter_is_a_whole_entry():
    psi, inner = context(env(context(TM)), TM), field(0, field(1))
    assert given(box(psi, TM, PARAMETER), lam(field(0))) == ""
    assert "whole entry" in given(box(psi, TM, PARAMETER), lam(inner))
    assert "whole entries" in given(box(psi, env(context(TM)), RENAMING), lam(record(inner)))


def test_a_negative_type_is_neither_closed_nor_used():
    bad = datatype()
    wrap = function(arrow(arrow(ap(bad), FALSE), ap(bad)), bad)
    with pytest.raises(KernelError, match="strictly positive"):
        close([bad], None, Budget())
    assert "not sound" in refusal(function(wrap.classifier), use(wrap))


def test_a_type_is_split_only_when_it_has_all_its_constructors():
    unfinished, x, subject = datatype(), Binder("x"), Binder("subject")
    case = Case(use(x), None, [])
    trees = {case: (subject, SplitNode(subject, {}))}
    assert "sound type" in refusal(function(arrow(ap(unfinished), FALSE)), fn(x, case), trees=trees)
    close([unfinished], None, Budget())
    assert refusal(function(arrow(ap(unfinished), FALSE)), fn(x, case), trees=trees) == ""


def test_codata_has_no_constructors_and_data_no_observations():
    unit, empty, x, subject = datatype(COINDUCTIVE), datatype(), Binder("x"), Binder("subject")
    close([unit, empty], None, Budget())
    case, nothing = Case(use(x), None, []), Fun([])
    trees = {case: (subject, SplitNode(subject, {})), nothing: (subject, SplitNode(None, {}))}
    assert refusal(function(ap(unit)), nothing, trees=trees) == ""
    assert "observations" in refusal(function(ap(empty)), nothing, trees=trees)
    assert "observations" in refusal(function(arrow(ap(unit), FALSE)), fn(x, case), trees=trees)


def test_datatypes_that_mention_each_other_are_not_closed_in_turn():
    first, middle, last = datatype(), datatype(), datatype()
    function(arrow(arrow(ap(middle), FALSE), ap(first)), first)
    function(arrow(ap(last), ap(middle)), middle)
    close([first], None, Budget())
    close([middle], None, Budget())
    function(arrow(ap(first), ap(last)), last)
    with pytest.raises(KernelError, match="one group"):
        close([last], None, Budget())


def test_no_variable_has_an_empty_block_for_its_type():
    """Two such would be equal by η, and clash in coverage."""
    empty = env(EMPTY)
    with pytest.raises(KernelError, match="a block has a field"):
        datatype(kind=pi(box(context(empty, empty), empty), CTYPE))
