"""The type of a clause that has holes, closed as if it were finished. The kernel never sees it."""

from typing import final

from mlctt.core.budget import Budget
from mlctt.raised.generalise import view
from mlctt.raised.telescope import Telescope
from mlctt.raised.terms import (
    NEVER_OCCURS,
    NOWHERE,
    Floating,
    Free,
    Head,
    Lam,
    Meta,
    Pi,
    Root,
    Term,
    Var,
    bare,
    raised_type,
    root,
    signature_bit,
)
from mlctt.raised.traversal import Copier


def provisional_type(type: Term, telescope: Telescope, expand: bool, budget: Budget) -> Term:
    """Quantified over the implicit variables. A hole is a `Free`, applied to those it sees and then to its context."""
    closer = _Closer(telescope, expand, budget)
    return closer.under(telescope.implicit, type)


@final
class _Closer(Copier):
    """As in a lifted type, binders take the signature's bits, and a Π whose variable is unused says so."""

    def __init__(self, telescope: Telescope, expand: bool, budget: Budget) -> None:
        super().__init__(budget)
        self.telescope = telescope
        self.expand = expand
        self.serial = 0
        self.bound: dict[Head, Var] = {}
        self.used: set[Var] = set()
        self.holes: dict[Meta, Free] = {}

    def under(self, variables: list[Floating], body: Term) -> Term:
        outer, self.bound = self.bound, {}
        binders: list[tuple[Var, Term]] = []
        for variable in variables:
            domain = self.term(raised_type(variable))
            arity = variable.arity if isinstance(variable, Free) else 0
            binders.append((self._bind(variable, variable.level, arity), domain))
        body = self.term(body)
        for var, domain in reversed(binders):
            body = self._quantify(var, domain, body)
        self.bound = outer
        return body

    def term(self, term: Term) -> Term:
        return term if term.mask == 0 and isinstance(term, Root) else super().term(term)

    def view(self, term: Term) -> Term:
        return view(term, self.expand, self.budget)

    def at_lambda(self, term: Lam) -> Term:
        var, body = self._abstract(term.var, term.body)
        return Lam(var, body)

    def at_pi(self, term: Pi) -> Term:
        domain = self.term(term.domain)
        var, body = self._abstract(term.var, term.body)
        return self._quantify(var, domain, body)

    def at_root(self, term: Root) -> Term:
        head = term.head
        args = self.terms(term.args)
        if isinstance(head, Meta) and head in self.telescope.holes:
            seen: list[Term] = [bare(self._use(variable)) for variable in self.telescope.holes[head].outer]
            return root(self._hole(head), seen + args)
        return root(self._use(head), args)

    def _hole(self, meta: Meta) -> Free:
        free = self.holes.get(meta)
        if free is None:
            hole = self.telescope.holes[meta]
            free = self.holes[meta] = Free("?" + meta.name, self.under(hole.outer, raised_type(meta)), 0, NOWHERE)
            free.level = hole.level
            free.fixed = True
        return free

    def _use(self, head: Head) -> Head:
        var = self.bound.get(head)
        if var is None:
            return head
        self.used.add(var)
        return var

    def _bind(self, head: Head, level: int, arity: int) -> Var:
        self.serial += 1
        var = self.bound[head] = Var(head.name, level, arity, signature_bit(self.serial))
        return var

    def _abstract(self, old: Var, body: Term) -> tuple[Var, Term]:
        outer = self.bound.get(old)
        var = self._bind(old, old.level, old.arity)
        body = self.term(body)
        if outer is None:
            del self.bound[old]
        else:
            self.bound[old] = outer
        return var, body

    def _quantify(self, var: Var, domain: Term, body: Term) -> Term:
        return Pi(var if var in self.used else Var(var.name, var.level, var.arity, NEVER_OCCURS), domain, body)
