from mlctt.core.budget import Budget
from mlctt.raised.terms import HAS_FREE, NOWHERE, TYPE, Entry, Free, Lam, Pi, Var, bare, local_bit, root
from mlctt.raised.traversal import Copier, Walk, eta_contract
from mlctt.signature.entries import BlockEntry, BrokenEntry

A, B, C = (Entry(name, None, {}) for name in "abc")
C.implicit = 1
X, Y = Var("x", 0, 0, local_bit(1)), Var("y", 0, 0, local_bit(2))
F = Free("F", TYPE, 0, NOWHERE)
TYPE_WITH_BINDERS = Pi(X, root(C, [bare(A), Lam(Y, root(F, [bare(Y)]))]), bare(B))


def heads(*terms, **options):
    return "".join(term.head.name for term in Walk(list(terms), Budget(), **options).roots())


def test_a_walk_goes_from_left_to_right_and_skips_what_it_is_told():
    assert heads(TYPE_WITH_BINDERS) == "caFyb"
    assert heads(TYPE_WITH_BINDERS, explicit=True) == "cFyb"
    assert heads(TYPE_WITH_BINDERS, concerns=HAS_FREE) == "cF"
    walk = Walk([TYPE_WITH_BINDERS], Budget())
    assert walk.next().head is C
    walk.skip(5)
    assert [term.head for term in walk.roots()] == [B]


def test_a_copier_shares_what_does_not_concern_it():
    copy = Copier(Budget(), HAS_FREE).term(TYPE_WITH_BINDERS)
    assert heads(copy) == "caFyb"
    assert copy.domain is not TYPE_WITH_BINDERS.domain and copy.body is TYPE_WITH_BINDERS.body


def test_contraction_leaves_no_variable_unbound():
    def contracted(head, *args, wholly=False):
        term = eta_contract(X, root(head, [bare(arg) for arg in args]), Budget(), wholly)
        return None if isinstance(term, Lam) else heads(term)

    assert (contracted(F, A, X), contracted(F, X, X), contracted(F, X, A)) == ("Fa", None, None)
    assert (contracted(F, A, X, wholly=True), contracted(Y, X, wholly=True)) == (None, "y")
    assert contracted(X, X, wholly=True) is None
    assert contracted(Free("G", TYPE, 1, NOWHERE), X) is None


def test_entries_of_different_kinds_are_never_the_same():
    entries = [Entry("a", None, {}), BlockEntry("a"), BrokenEntry("a")]
    assert all(new.same_as(old, Budget()) == (new is old) for new in entries for old in entries)
    assert BlockEntry("a").same_as(BlockEntry("a"), Budget())
