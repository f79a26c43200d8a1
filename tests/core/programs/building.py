"""A small signature, and short ways to write the kernel's terms."""

from mlctt.core.budget import Budget
from mlctt.core.checker import declare
from mlctt.core.programs.objects import ObjectChecker
from mlctt.core.programs.terms import (
    ARROW,
    BOX,
    CONTEXT,
    ENV,
    NIL,
    PAIR,
    SNOC,
    UNIT,
    MetaVariable,
    Projection,
)
from mlctt.core.terms import TYPE, Apply, Declaration, Lambda, Pi, Variable

EMPTY, NOTHING, ANY_CONTEXT = Apply(NIL), Apply(UNIT), Apply(CONTEXT)
E = Variable(0, 0)


def ap(head, *spine):
    return Variable(0, head, (), spine) if isinstance(head, int) else Apply(head, spine)


def lam(body):
    return Lambda("x", 0, body)


def pi(*types):
    return types[0] if len(types) == 1 else Pi(Declaration("x", 0, types[0]), pi(*types[1:]))


def arrow(*types):
    return types[0] if len(types) == 1 else ap(ARROW, types[0], arrow(*types[1:]))


def context(*types, base=EMPTY):
    """Each type is under the environment of those before it."""
    for type in types:
        base = ap(SNOC, base, lam(type))
    return base


def record(*fields, base=NOTHING):
    for each in fields:
        base = ap(PAIR, base, each)
    return base


def field(drop, of=E, *spine):
    return ap(Projection(drop, True), of, *spine)


def front(drop, of=E):
    return ap(Projection(drop, False), of)


def env(psi):
    return ap(ENV, psi)


def box(psi, type, former=BOX):
    return ap(former, psi, lam(type))


def constant(name, type):
    return declare(name, type, Budget())


def meta(type):
    return MetaVariable("X", type)


def checker(*variables, solutions=()):
    objects = ObjectChecker(Budget())
    objects.scope.update(variables)
    objects.refinement.solutions.update(solutions)
    return objects


NAT, TM = ap(constant("nat", TYPE)), ap(constant("tm", TYPE))
Z, S = ap(constant("z", NAT)), constant("s", pi(NAT, NAT))
LAM, APP = constant("lam", pi(pi(TM, TM), TM)), constant("app", pi(TM, TM, TM))
EQ, SAME = constant("eq", pi(NAT, NAT, TYPE)), constant("same", pi(TM, TM, TYPE))
REFL = constant("refl", pi(NAT, ap(EQ, ap(0), ap(0))))
ALIKE = constant("alike", pi(TM, ap(SAME, ap(0), ap(0))))
NUMBER = box(EMPTY, NAT)
