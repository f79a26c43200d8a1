"""Each rule for declarations, expressions and branches: accepted and refused."""

import pytest

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.programs.checker import check_body, declare_datatype, declare_global, declare_schema
from mlctt.core.programs.expressions import (
    Annotated,
    Binder,
    Boxed,
    Branch,
    Case,
    Fun,
    Hole,
    Instance,
    Observe,
    Tuple,
    Use,
)
from mlctt.core.programs.terms import COINDUCTIVE, CTYPE, INDUCTIVE, PRODUCT, Alternative
from mlctt.core.terms import TYPE, Declaration, Hat, Pi
from tests.core.programs.building import (
    ANY_CONTEXT,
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
)


def datatype(kind, style=INDUCTIVE):
    return declare_datatype("a", kind, style, Budget())


def declared(type, owner=None):
    return declare_global("c", type, owner, Budget())


def check(expression, type, admits_holes=False):
    check_body(declared(type), expression, admits_holes, Budget())


def use(head, *spine):
    return Use(head, list(spine))


def branch(*items, new=(), equations=()):
    return Branch(list(new), list(equations), list(items[:-1]), items[-1])


def fun(*items, **more):
    return Fun([branch(*items, **more)])


def number(variable):
    return lam(ap(variable, E))


def successor(variable):
    return lam(ap(S, ap(variable, E)))


LAST = lam(ap(1, E))
VEC, STREAM = datatype(pi(NUMBER, CTYPE)), datatype(pi(NUMBER, CTYPE), COINDUCTIVE)
NO_ITEMS, FROM_ZERO = ap(VEC, lam(Z)), ap(STREAM, lam(Z))
NIL = declared(NO_ITEMS, VEC)
CONS = declared(pi(NUMBER, arrow(ap(VEC, LAST), ap(VEC, successor(1)))), VEC)
HEAD = declared(pi(NUMBER, arrow(ap(STREAM, LAST), NUMBER)), STREAM)
ZEROS, COPY = declared(FROM_ZERO), declared(NO_ITEMS)
QUOTE = constant("quote", Pi(Declaration("x", 1, NAT), NAT))
N, K, G, H = meta(NUMBER), meta(NUMBER), meta(ANY_CONTEXT), meta(ANY_CONTEXT)
D = meta(box(EMPTY, ap(EQ, ap(N, E), Z)))
x, y, zero = Binder("x"), Binder("y"), Boxed(lam(Z))
ZERO, ONE = Instance(lam(Z)), Instance(lam(ap(S, Z)))
REFLEXIVE, IS_ZERO = Boxed(lam(ap(REFL, Z))), pi(NUMBER, box(EMPTY, ap(EQ, ap(1, E), Z)))
SHARED = Boxed(lam(ap(S, ap(N, NOTHING))))
CHECKED = Boxed(lam(ap(constant("checked", pi(ap(EQ, Z, Z), NAT)), ap(D, NOTHING))))


def under_n(*branches, new=()):
    """mlam N => case [|- N] of …"""
    return fun(Instance(number(N)), Case(Boxed(number(N)), NUMBER, list(branches)), new=[N, *new])


def solving(*equations, new=()):
    return under_n(branch(x, zero, new=new, equations=equations))


if_zero = branch(zero, CHECKED, equations=[(N, lam(Z))])

TYPES = {
    "an arrow has types": (arrow(NUMBER, NUMBER), arrow(NAT, NUMBER)),
    "a product has types": (ap(PRODUCT, NUMBER, NO_ITEMS), ap(PRODUCT, NUMBER, NAT)),
    "Π binds a meta-object": (pi(NUMBER, NUMBER), pi(NO_ITEMS, NUMBER)),
    "Π has no level": (pi(NUMBER, NUMBER), Pi(Declaration("x", 1, NUMBER), NUMBER)),
    "a variable is under its Π": (pi(NUMBER, ap(VEC, LAST)), arrow(pi(NUMBER, NUMBER), ap(VEC, LAST))),
    "a type is closed": (NO_ITEMS, ap(VEC, number(N))),
    "a context variable is a context": (pi(ANY_CONTEXT, box(ap(0), NAT)), pi(NUMBER, box(ap(0), NAT))),
    "no index is missing": (NO_ITEMS, ap(VEC)),
    "no index is spare": (NO_ITEMS, ap(VEC, lam(Z), lam(Z))),
    "an index has its type": (NO_ITEMS, ap(VEC, lam(ap(REFL, Z)))),
    "a kind is no type": (NUMBER, CTYPE),
    "a program is no constant of LF": (NUMBER, box(EMPTY, NO_ITEMS)),
}

EXPRESSIONS = {
    "a use has its type": (NO_ITEMS, use(NIL), use(ZEROS)),
    "an instance is substituted": (ap(VEC, ONE.term), use(CONS, ZERO, use(NIL)), use(CONS, ONE, use(NIL))),
    "Π takes a meta-object": (ap(VEC, ONE.term), use(CONS, ZERO, use(NIL)), use(CONS, zero, use(NIL))),
    "an arrow takes a program": (ap(VEC, ONE.term), use(CONS, ZERO, use(NIL)), use(CONS, ZERO, ZERO)),
    "a box has a contextual type": (NO_ITEMS, use(NIL), zero),
    "a tuple has its length": (ap(PRODUCT, NUMBER, NUMBER), Tuple([zero, zero]), Tuple([zero])),
    "a tuple has its types": (ap(PRODUCT, NUMBER, NUMBER), Tuple([zero, zero]), Tuple([zero, use(NIL)])),
    "an annotation is checked": (NUMBER, use(Annotated(zero, NUMBER)), use(Annotated(use(NIL), NUMBER))),
    "an annotation is well formed": (
        NUMBER,
        Case(zero, NUMBER, [branch(x, zero)]),
        Case(Fun([]), ap(VEC), [branch(x, zero)]),
    ),
    "a scrutinee has a type": (NUMBER, Case(use(NIL), None, []), Case(zero, None, [])),
    "a case has one pattern": (
        arrow(NUMBER, NUMBER),
        Case(use(NIL), None, [branch(x, fun(y, zero))]),
        Case(use(NIL), None, [branch(x, y, zero)]),
    ),
    "a variable is bound": (arrow(NUMBER, NUMBER), fun(x, use(x)), fun(x, use(y))),
    "a variable is bound once": (arrow(NUMBER, NUMBER, NUMBER), fun(x, y, zero), fun(x, x, zero)),
    "a variable stays in its branch": (
        arrow(NUMBER, NUMBER),
        Fun([branch(x, use(x)), branch(x, use(x))]),
        Fun([branch(x, use(x)), branch(y, use(x))]),
    ),
    "only a pattern binds": (arrow(NUMBER, NUMBER), fun(x, use(x)), fun(x, y)),
    "a pattern calls no function": (arrow(NO_ITEMS, NUMBER), fun(use(NIL), zero), fun(use(COPY), zero)),
    "a pattern uses no variable": (arrow(NUMBER, NUMBER, NUMBER), fun(x, y, zero), fun(x, use(x), zero)),
    "a pattern has no function": (arrow(arrow(NUMBER, NUMBER), NUMBER), fun(x, zero), fun(Fun([]), zero)),
    "a pattern has its type": (arrow(NO_ITEMS, NUMBER), fun(use(NIL), zero), fun(use(CONS, ZERO, x), zero)),
    "an observation is of its type": (NUMBER, use(ZEROS, Observe(HEAD, [ZERO])), use(ZEROS, Observe(HEAD, [ONE]))),
    "an observation is no function": (NUMBER, use(ZEROS, Observe(HEAD, [ZERO])), use(HEAD, ZERO, use(ZEROS))),
    "a constructor is no observation": (
        ap(VEC, ONE.term),
        use(CONS, ZERO, use(NIL)),
        use(NIL, Observe(CONS, [ZERO])),
    ),
    "a copattern has its result": (FROM_ZERO, fun(Observe(HEAD, [ZERO]), zero), fun(Observe(HEAD, [ZERO]), use(NIL))),
    "a meta-variable is bound": (
        arrow(NUMBER, NUMBER),
        fun(Boxed(number(N)), Boxed(number(N)), new=[N]),
        fun(Boxed(number(N)), Boxed(number(N))),
    ),
    "a meta-variable is new": (pi(NUMBER, NUMBER), solving(new=[K]), solving(new=[N])),
    "a meta-variable has a type in scope": (NUMBER, fun(zero, new=[D, N]), fun(zero, new=[D])),
    "a meta-variable has a meta-type": (NUMBER, fun(zero, new=[N]), fun(zero, new=[meta(NO_ITEMS)])),
    "a closed term's variable stays in its branch": (
        NUMBER,
        Fun([branch(SHARED, new=[N]), branch(SHARED, new=[N])]),
        Fun([branch(SHARED, new=[N]), branch(SHARED)]),
    ),
    "an equation refines the result": (
        IS_ZERO,
        under_n(branch(zero, REFLEXIVE, equations=[(N, lam(Z))])),
        under_n(branch(zero, REFLEXIVE)),
    ),
    "a closed term's equation stays in its branch": (
        pi(NUMBER, NUMBER),
        under_n(if_zero, if_zero, new=[D]),
        under_n(if_zero, branch(x, CHECKED), new=[D]),
    ),
    "an equation is well typed": (pi(NUMBER, NUMBER), solving((N, lam(Z))), solving((N, REFLEXIVE.term))),
    "an equation's variable is in scope": (pi(NUMBER, NUMBER), solving((N, lam(Z))), solving((K, lam(Z)))),
    "a solution is in scope": (pi(NUMBER, NUMBER), solving((N, number(K)), new=[K]), solving((N, number(K)))),
    "a variable has one equation": (pi(NUMBER, NUMBER), solving((N, lam(Z))), solving((N, lam(Z)), (N, ONE.term))),
    "no variable is its own solution": (
        pi(NUMBER, NUMBER),
        solving((N, successor(K)), new=[K]),
        solving((N, successor(N))),
    ),
    "no cycle of solutions": (
        pi(NUMBER, NUMBER),
        solving((N, successor(K)), (K, lam(Z)), new=[K]),
        solving((N, successor(K)), (K, number(N)), new=[K]),
    ),
    "no cycle through an outer equation": (
        NUMBER,
        fun(fun(zero, equations=[(K, lam(Z))]), new=[N, K], equations=[(N, successor(K))]),
        fun(fun(zero, equations=[(K, number(N))]), new=[N, K], equations=[(N, successor(K))]),
    ),
    "no cycle through a type": (
        pi(NUMBER, NUMBER),
        solving((N, lam(Z)), new=[D]),
        solving((N, CHECKED.term), new=[D]),
    ),
    "no hat hides a cycle": (
        pi(NUMBER, NUMBER),
        solving((N, lam(ap(S, ap(K, NOTHING)))), new=[K]),
        solving((N, lam(ap(QUOTE, Hat(1, (), (), ap(N, NOTHING)))))),
    ),
    "no cycle of contexts": (
        NUMBER,
        fun(zero, new=[G, H], equations=[(G, context(NAT, base=ap(H)))]),
        fun(zero, new=[G, H], equations=[(G, context(NAT, base=ap(G)))]),
    ),
    "an equation refines a context": (
        pi(ANY_CONTEXT, box(ap(0), NAT)),
        fun(Instance(ap(G)), Boxed(lam(field(0))), new=[G, H], equations=[(G, context(NAT, base=ap(H)))]),
        fun(Instance(ap(G)), Boxed(lam(field(0))), new=[G, H], equations=[(G, context(TM, base=ap(H)))]),
    ),
}


@pytest.mark.parametrize("rule", TYPES)
def test_types(rule):
    right, wrong = TYPES[rule]
    assert declared(right).classifier is right
    with pytest.raises(KernelError):
        declared(wrong)


@pytest.mark.parametrize("rule", EXPRESSIONS)
def test_expressions(rule):
    type, right, wrong = EXPRESSIONS[rule]
    check(right, type)
    with pytest.raises(KernelError):
        check(wrong, type)


def test_a_hole_is_admitted_only_on_request_and_never_in_a_pattern():
    check(Hole(), NUMBER, admits_holes=True)
    with pytest.raises(KernelError):
        check(Hole(), NUMBER)
    with pytest.raises(KernelError):
        check(fun(Hole(), zero), arrow(NUMBER, NUMBER), admits_holes=True)


@pytest.mark.parametrize("kind", [TYPE, NUMBER, pi(NAT, CTYPE), arrow(NUMBER, CTYPE)])
def test_a_kind_quantifies_over_meta_objects_and_ends_in_ctype(kind):
    with pytest.raises(KernelError):
        datatype(kind)


def test_a_constructor_ends_in_its_datatype_until_that_is_closed():
    own = datatype(CTYPE)
    constructor = declared(arrow(NUMBER, ap(own)), own)
    with pytest.raises(KernelError):
        declared(arrow(ap(own), NO_ITEMS), own)
    own.is_sound = True
    with pytest.raises(KernelError):
        declared(ap(own), own)
    assert own.constructors == [constructor]


def test_an_observation_starts_in_its_datatype():
    own = datatype(CTYPE, COINDUCTIVE)
    observation = declared(arrow(ap(own), NUMBER), own)
    for type in (ap(own), arrow(NUMBER, ap(own))):
        with pytest.raises(KernelError):
            declared(type, own)
    assert own.constructors == [observation]


def test_an_alternative_is_a_closed_type_under_its_some_variables():
    block = pi(NAT, env(context(NAT, ap(EQ, field(0), ap(1)))))
    assert declare_schema("w", [Alternative(block, 1)], Budget()).alternatives[0].entry() is block.body
    for wrong in (Alternative(block, 2), Alternative(block.body, 0), Alternative(TYPE, 0)):
        with pytest.raises(KernelError):
            declare_schema("w", [wrong], Budget())
