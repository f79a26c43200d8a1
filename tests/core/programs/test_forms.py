"""Data of a form that reconstruction never makes, and that an export of proofs may hold."""

import pytest

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.programs.checker import check_body, declare_datatype, declare_global
from mlctt.core.programs.expressions import Binder, Boxed, Branch, Fun, Observe, Use
from mlctt.core.programs.terms import COINDUCTIVE, CONTEXT, CTYPE, INDUCTIVE, SNOC, Schema, instantiate, schema_of
from mlctt.core.terms import Lambda
from tests.core.programs.building import EMPTY, NAT, NUMBER, Z, ap, arrow, checker, lam, pi


def test_an_environment_has_the_level_0():
    with pytest.raises(KernelError, match="binds its environment"):
        checker().check_meta_object(Lambda("e", 1, Z), NUMBER)
    with pytest.raises(KernelError, match="binds the environment"):
        checker().check_context_term(None, ap(SNOC, EMPTY, Lambda("e", 1, NAT)))


def test_a_function_is_no_term_of_lf():
    with pytest.raises(KernelError, match="no constant of LF"):
        checker().synthesize(None, ap(declare_global("f", NUMBER, None, Budget())))


def test_a_type_takes_no_argument():
    with pytest.raises(KernelError, match="not a function"):
        instantiate(pi(NAT, NAT), Z, Budget())


def test_a_context_has_one_schema():
    schema = ap(Schema("none", []))
    with pytest.raises(KernelError, match="one schema"):
        schema_of(ap(CONTEXT, schema, schema))


def test_a_pattern_observes_nothing_of_a_constructor():
    stream, holder = [declare_datatype("T", CTYPE, style, Budget()) for style in (COINDUCTIVE, INDUCTIVE)]
    head = Observe(declare_global("head", arrow(ap(stream), NUMBER), stream, Budget()), [])
    hold = declare_global("hold", arrow(ap(stream), ap(holder)), holder, Budget())
    body = Fun([Branch([], [], [Use(hold, [Binder("x"), head])], Boxed(lam(Z)))])
    with pytest.raises(KernelError, match="head of a pattern"):
        check_body(declare_global("f", arrow(NUMBER, NUMBER), None, Budget()), body, False, Budget())
