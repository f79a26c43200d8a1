"""Terms as they will be written: η-short, under the names that are visible, and with marks where a type is shown.

`ASCRIBED M A` stands for `(M : A)`, and `TYPED (λx. M) A` for `[x:A] M`. `TYPED (Πx:A. B)` has marks inside.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.prover.induction.aliases import Aliases
from mlctt.prover.induction.layouts import entered
from mlctt.prover.shapes import Shape
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import Subst, apply, as_variable, expose, force, substitute
from mlctt.raised.terms import NEVER_OCCURS, Context, Entry, Free, Head, Lam, Meta, Pi, Root, Term, Var, root
from mlctt.raised.traversal import Copier, eta_contract

ASCRIBED: Final = Var("", 0, 0, NEVER_OCCURS)
TYPED: Final = Var("", 0, 0, NEVER_OCCURS)


@final
class Annotator(Copier):
    """Unlike `term`, `inside` ascribes each variable under a binder once, or with `everything` each derivation.

    If it `drops_hats`, `(x. M[x])` is `M`.
    """

    def __init__(self, aliases: Aliases | None, everything: bool, budget: Budget) -> None:
        super().__init__(budget)
        self.aliases = aliases
        self.everything = everything
        self.drops_hats = False
        self._ascribed: set[Head] = set()

    def at_root(self, term: Root) -> Term:
        return self.applied(term.head, self.terms(term.args))

    def at_lambda(self, term: Lam) -> Term:
        short = eta_contract(term.var, self.term(term.body), self.budget)
        if self.drops_hats and isinstance(short, Lam):
            return eta_contract(short.var, short.body, self.budget, wholly=True)
        return short

    def applied(self, head: Head, args: list[Term]) -> Root:
        if isinstance(head, Entry) and self.aliases is not None:
            alias, passed = self.aliases.head(head, args)
            return root(alias, passed)
        return root(head, args)

    def ascribed(self, term: Term, type: Term) -> Term:
        """A type without indices says nothing that reconstruction does not know."""
        return root(ASCRIBED, [term, self.term(type)]) if len(Shape(type, self.budget).indices) > 0 else term

    def inside(self, term: Term, type: Term, context: Context) -> Term:
        """Every λ gets its type, since `_` and implicit arguments under it would depend on its variable."""
        budget = self.budget
        short = self.term(term)
        arrow = expose(type, budget)
        if not isinstance(short, Root | Lam) or as_variable(short, budget) is not None:
            return short
        if isinstance(short, Root):
            head = short.head
            if isinstance(head, Meta):
                return short
            if isinstance(head, Free) and (len(short.args) > 0 or isinstance(arrow, Pi)):
                is_new = head not in self._ascribed and context.size > 0
                self._ascribed.add(head)
                if not self.everything or len(short.args) == 0:
                    return self.ascribed(short, type) if is_new or self.everything else short
        budget.enter()
        term = force(term, budget)
        if isinstance(arrow, Pi):
            inner, result = entered(arrow, context, budget)
            if isinstance(term, Lam) and term.var.name != "":
                inner.var.name = term.var.name
            body = self.inside(apply(term, [inner.term], budget), result, inner)
            short = root(TYPED, [Lam(inner.var, body), self.term(arrow.domain)])
        elif isinstance(term, Root):
            short = self._arguments(term, context)
            if self.everything or (context.size > 0 and isinstance(term.head, Free)):
                short = self.ascribed(short, type)
        budget.leave()
        return short

    def inside_type(self, type: Term, context: Context) -> Term:
        type = force(type, self.budget)
        if isinstance(type, Root):
            return self._arguments(type, context)
        if not isinstance(type, Pi) or type.var.level > 0:
            return self.term(type)
        self.budget.enter()
        inner, body = entered(type, context, self.budget)
        marked = Pi(inner.var, self.inside_type(type.domain, context), self.inside_type(body, inner))
        self.budget.leave()
        return root(TYPED, [marked])

    def _arguments(self, term: Root, context: Context) -> Root:
        """A hat and a substitution have no place for a type."""
        budget = self.budget
        head = term.head
        function = context.find(head).type
        first = head.arity if isinstance(head, Var) else 0
        if isinstance(head, Entry):
            function, first = type_of(head), head.implicit
        elif isinstance(head, Free):
            function, first = head.type, head.arity
        args: list[Term] = []
        sigma: Subst | None = None
        for position, arg in enumerate(term.args):
            function = expose(function, budget)
            if isinstance(function, Pi) and position >= first and function.var.arity == 0:
                args.append(self.inside(arg, substitute(function.domain, sigma, budget), context))
            else:
                args.append(self.term(arg))
            if isinstance(function, Pi):
                sigma = Subst(function.var, arg, sigma)
                function = function.body
        return self.applied(head, args)
