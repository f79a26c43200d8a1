"""Short ways to write programs and certificates as the kernel's data."""

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.programs.checker import declare_datatype, declare_global
from mlctt.core.programs.expressions import Branch, Fun, Use
from mlctt.core.programs.terms import CTYPE, INDUCTIVE
from mlctt.core.terms import TYPE, Pi
from mlctt.core.totality.certificates import ONLY, SplitNode, Subcase
from mlctt.core.totality.checker import TotalDefinition, check_total
from tests.core.programs.building import APP, EMPTY, LAM, REFL, S, Z, ap, box, constant

VOID = ap(constant("void", TYPE))
FALSE = box(EMPTY, VOID)


class Constants:
    def __init__(self, *more):
        self.all = [Z.constant, S, LAM, APP, REFL, *more]

    def __call__(self, family):
        return [each for each in self.all if _conclusion(each.classifier).constant is family]


def _conclusion(type):
    return _conclusion(type.body) if isinstance(type, Pi) else type


def function(type, datatype=None):
    return declare_global("f", type, datatype, Budget())


def datatype(style=INDUCTIVE, kind=CTYPE):
    return declare_datatype("T", kind, style, Budget())


def use(head, *spine):
    return Use(head, list(spine))


def branch(patterns, body, variables=(), equations=()):
    return Branch(list(variables), list(equations), list(patterns), body)


def fn(binder, body):
    return Fun([branch([binder], body)])


def subcase(tree=None, **fields):
    case = Subcase([], [], None, [], [], tree)
    for name, value in fields.items():
        setattr(case, name, value)
    return case


def given_next(case):
    return SplitNode(None, {ONLY: case})


def refusal(defined, body, measure=(), trees=None, constants=None):
    """Why the kernel does not call the function total, or nothing if it does."""
    try:
        check_total([TotalDefinition(defined, body, list(measure), trees or {})], constants or Constants(), None)
    except KernelError as error:
        return str(error)
    return ""
