from mlctt.check.declaration import check_declaration
from mlctt.core.budget import Budget
from mlctt.raised.reduction import apply
from mlctt.raised.terms import EMPTY, IN_BODY, NOWHERE, UNKNOWN, Var, bare
from mlctt.raised.unify import Unifier
from mlctt.report.declarations import Options
from mlctt.signature.scope import Scope
from mlctt.syntax.notations import MLF


def test_a_fault_is_an_internal_error_of_one_declaration_in_the_compiled_build_too():
    class Faulty(Scope):
        def lookup(self, name):
            raise IndexError("put in by the test")

    checked = check_declaration(MLF.parse("c : t."), Faulty(), Options())
    [diagnostic] = checked.report.diagnostics
    assert (diagnostic.code, "put in by the test" in diagnostic.message) == ("internal", True)
    assert [name for name, _ in checked.exports] == ["c"]


def test_a_variable_whose_type_an_error_hid_takes_no_arguments():
    budget = Budget()
    variable = Unifier(budget).new_meta("", EMPTY, UNKNOWN, IN_BODY, NOWHERE)
    assert apply(variable, [bare(Var("x", 0, 0, 4))], budget) is UNKNOWN
