"""Each rule for contexts, records, meta-types and meta-objects, and for their equality: accepted and refused."""

import pytest

from mlctt.core.errors import KernelError
from mlctt.core.programs.terms import CONTEXT, PARAMETER, RENAMING, SNOC, SUBSTITUTION, UNIT, Projection, Schema
from mlctt.core.terms import TYPE, Declaration, Pi
from tests.core.programs.building import (
    ANY_CONTEXT,
    APP,
    EMPTY,
    EQ,
    LAM,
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
    checker,
    context,
    env,
    field,
    front,
    lam,
    meta,
    pi,
    record,
)

G, H, STRAY = meta(ANY_CONTEXT), meta(ANY_CONTEXT), meta(NUMBER)
g, h = ap(G), ap(H)
ONE, TWO, FUNCTION = context(NAT), context(NAT, NAT), context(pi(TM, TM))
PROVED = context(NAT, ap(EQ, field(0), Z))
BLOCK = context(env(TWO))
N, M, OPEN, P = meta(NUMBER), meta(box(g, NAT)), meta(box(ONE, NAT)), meta(box(g, NAT, PARAMETER))
SIGMA, RHO = meta(box(h, env(g), SUBSTITUTION)), meta(box(h, env(g), RENAMING))
VOID = meta(box(h, env(EMPTY), SUBSTITUTION))
SCOPE = (G, H, N, M, OPEN, P, SIGMA, RHO, VOID)
SCHEMA = Schema("schema", [])

TYPES = {
    "a context of a schema": (ap(CONTEXT, ap(SCHEMA)), ap(CONTEXT, NAT)),
    "a context variable is in scope": (box(g, NAT), box(ap(meta(ANY_CONTEXT)), NAT)),
    "a context starts with a context": (box(context(NAT, base=g), NAT), box(context(NAT, base=ap(N)), NAT)),
    "a context variable has no arguments": (box(g, NAT), box(ap(G, NOTHING), NAT)),
    "an entry binds its environment": (box(ONE, NAT), box(ap(SNOC, EMPTY, NAT), NAT)),
    "an entry sees those before it": (box(PROVED, NAT), box(context(ap(EQ, field(0), Z), NAT), NAT)),
    "an entry has a type": (box(FUNCTION, NAT), box(context(TYPE), NAT)),
    "a box has a type": (box(EMPTY, ap(EQ, Z, Z)), box(EMPTY, ap(EQ, Z))),
    "a box holds no type of programs": (NUMBER, box(EMPTY, NUMBER)),
    "a meta-type is contextual": (NUMBER, arrow(NUMBER, NUMBER)),
    "a box sees only its environment": (box(ONE, ap(EQ, field(0), Z)), box(ONE, ap(EQ, ap(1), Z))),
    "a substitution is for a context": (box(h, env(g), SUBSTITUTION), box(h, NAT, SUBSTITUTION)),
    "a block sees the context around it": (
        box(context(NAT, env(context(ap(EQ, field(0, ap(1)), Z)))), NAT),
        box(context(NAT, env(context(ap(EQ, field(0), Z)))), NAT),
    ),
    "Π binds no block": (box(EMPTY, pi(NAT, NAT)), box(EMPTY, pi(env(ONE), NAT))),
    "Π binds at level 0": (box(EMPTY, pi(NAT, NAT)), box(EMPTY, Pi(Declaration("x", 1, NAT), NAT))),
}

OBJECTS = {
    "an object binds its environment": (NUMBER, lam(Z), Z),
    "a context is an object": (ANY_CONTEXT, context(NAT, base=g), lam(Z)),
    "a meta-variable is in scope": (NUMBER, lam(ap(N, E)), lam(ap(STRAY, E))),
    "a meta-variable has a substitution": (NUMBER, lam(ap(N, NOTHING)), lam(ap(N))),
    "a meta-variable of base type has no arguments": (NUMBER, lam(ap(N, E)), lam(ap(N, E, Z))),
    "a context is no term": (box(g, NAT), lam(ap(M, E)), lam(ap(G, E))),
    "the identity is for one context": (box(g, NAT), lam(ap(M, E)), lam(ap(OPEN, E))),
    "weakening drops the new entries": (box(context(TM, base=g), NAT), lam(ap(M, front(1))), lam(ap(M, E))),
    "a context variable is not empty": (box(g, NAT), lam(ap(N, NOTHING)), lam(ap(M, NOTHING))),
    "a bound variable is no environment": (
        box(ONE, pi(NAT, NAT)),
        lam(lam(ap(OPEN, ap(1)))),
        lam(lam(ap(OPEN, ap(0)))),
    ),
    "a record has all its fields": (box(EMPTY, env(TWO)), lam(record(Z, Z)), lam(record(Z))),
    "a record has no other field": (box(EMPTY, env(ONE)), lam(record(Z)), lam(record(Z, Z))),
    "unit has no arguments": (box(EMPTY, env(EMPTY)), lam(NOTHING), lam(ap(UNIT, Z))),
    "a record is no number": (NUMBER, lam(Z), lam(NOTHING)),
    "a field's type sees the fields before": (
        box(EMPTY, env(PROVED)),
        lam(record(Z, ap(REFL, Z))),
        lam(record(ap(S, Z), ap(REFL, Z))),
    ),
    "a projection stays inside its record": (box(TWO, NAT), lam(field(1)), lam(field(2))),
    "a projection counts up from 0": (box(TWO, NAT), lam(field(0)), lam(field(-1))),
    "a context variable has no fields": (box(context(NAT, base=g), NAT), lam(field(0)), lam(field(1))),
    "only a record has fields": (box(BLOCK, NAT), lam(field(1, field(0))), lam(field(0, field(1, field(0))))),
    "a projection has a record": (box(ONE, NAT), lam(field(0)), lam(ap(Projection(0, True)))),
    "only a field has arguments": (box(TWO, env(ONE)), lam(front(1)), lam(ap(Projection(1, False), E, Z))),
    "a field's type is instantiated": (box(PROVED, ap(EQ, field(1), Z)), lam(field(0)), lam(ap(REFL, Z))),
    "a field is applied at its type": (
        box(FUNCTION, TM),
        lam(field(0, E, ap(LAM, lam(ap(0))))),
        lam(field(0, E, Z)),
    ),
    "an argument is η-long": (
        box(FUNCTION, TM),
        lam(ap(LAM, lam(field(0, ap(1), ap(0))))),
        lam(ap(LAM, field(0))),
    ),
    "a field may be η-short": (box(FUNCTION, env(FUNCTION)), lam(record(field(0))), lam(record(ap(APP)))),
    "a substitution variable has a direction": (box(h, NAT), lam(ap(M, ap(SIGMA, E))), lam(ap(M, E))),
    "a parameter is a variable": (box(ONE, NAT, PARAMETER), lam(field(0)), lam(ap(S, field(0)))),
    "a parameter is no meta-variable": (box(g, NAT, PARAMETER), lam(ap(P, E)), lam(ap(M, E))),
    "a parameter is not applied": (
        box(context(pi(TM, TM), TM), TM, PARAMETER),
        lam(field(0)),
        lam(field(1, E, field(0))),
    ),
    "a parameter is no tuple": (
        box(context(NAT, env(TWO)), env(TWO), PARAMETER),
        lam(field(0)),
        lam(record(field(1), field(1))),
    ),
    "a parameter is not the environment": (
        box(context(NAT, NAT, env(TWO)), env(TWO), PARAMETER),
        lam(field(0)),
        lam(front(1)),
    ),
    "a parameter stays one under a renaming": (
        box(h, NAT, PARAMETER),
        lam(ap(P, ap(RHO, E))),
        lam(ap(P, ap(SIGMA, E))),
    ),
    "a renaming has only variables": (
        box(ONE, env(TWO), RENAMING),
        lam(record(field(0), field(0))),
        lam(record(field(0), Z)),
    ),
    "a renaming maps a block to a block": (
        box(context(NAT, env(TWO)), env(BLOCK), RENAMING),
        lam(record(field(0))),
        lam(record(record(field(1), field(1)))),
    ),
    "a substitution is no renaming": (box(h, env(g), RENAMING), lam(ap(RHO, E)), lam(ap(SIGMA, E))),
}

EQUATIONS = {
    "β for a field": (field(1, record(Z, ap(S, Z))), Z, ap(S, Z)),
    "β for the front": (front(1, record(Z, ap(S, Z))), record(Z), record(ap(S, Z))),
    "β for a field that is applied": (field(0, record(lam(ap(S, ap(0)))), Z), ap(S, Z), Z),
    "projections compose": (field(1, front(2)), field(3), field(2)),
    "η for a record": (E, record(field(1), field(0), base=front(2)), record(field(0), field(1), base=front(2))),
    "η for a function": (field(0), lam(field(0, ap(1), ap(0))), lam(field(0, ap(1), field(1, ap(1))))),
    "empty records": (ap(OPEN, record(Z, base=front(1))), ap(OPEN, record(Z)), ap(OPEN, record(field(0)))),
    "an empty substitution": (ap(N, ap(VOID, E)), ap(N, front(1)), ap(STRAY, front(1))),
    "a substitution for a context variable": (ap(M, ap(SIGMA, E)), ap(M, ap(SIGMA, E)), ap(M, ap(RHO, E))),
    "contexts": (context(NAT, base=g), context(NAT, base=g), context(NAT, base=h)),
    "entries": (context(NAT, base=g), context(NAT, base=g), context(TM, base=g)),
    "sorts": (box(g, NAT), box(g, NAT), box(g, NAT, PARAMETER)),
}


@pytest.mark.parametrize("rule", TYPES)
def test_meta_types(rule):
    right, wrong = TYPES[rule]
    checker(*SCOPE).check_meta_type(right)
    with pytest.raises(KernelError):
        checker(*SCOPE).check_meta_type(wrong)


@pytest.mark.parametrize("rule", OBJECTS)
def test_meta_objects(rule):
    type, right, wrong = OBJECTS[rule]
    checker(*SCOPE).check_meta_type(type)
    checker(*SCOPE).check_meta_object(right, type)
    with pytest.raises(KernelError):
        checker(*SCOPE).check_meta_object(wrong, type)


@pytest.mark.parametrize("rule", EQUATIONS)
def test_equality(rule):
    term, same, other = EQUATIONS[rule]
    equal = checker(*SCOPE).equal
    assert equal(term, same) and equal(same, term)
    assert not equal(term, other) and not equal(other, term)


@pytest.mark.parametrize(
    ("term", "type", "variable", "solution"),
    [
        (lam(ap(REFL, Z)), box(EMPTY, ap(EQ, ap(N, E), Z)), N, lam(Z)),
        (lam(ap(REFL, Z)), box(EMPTY, ap(EQ, ap(OPEN, record(Z)), Z)), OPEN, lam(field(0))),
        (lam(field(0)), box(g, NAT), G, context(NAT, base=h)),
        (lam(ap(M, NOTHING)), NUMBER, G, EMPTY),
        (lam(ap(M, E)), box(g, NAT, PARAMETER), M, lam(ap(P, E))),
    ],
)
def test_an_equation_makes_an_object_well_typed(term, type, variable, solution):
    checker(*SCOPE, solutions={variable: solution}).check_meta_object(term, type)
    with pytest.raises(KernelError):
        checker(*SCOPE).check_meta_object(term, type)
