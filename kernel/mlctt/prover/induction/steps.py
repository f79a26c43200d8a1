"""The single steps of a search: use a fact, open a call, guess a function. Each is undone through the trail."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.prover.induction.copying import Replacer
from mlctt.prover.induction.knowledge import LemmaCall
from mlctt.prover.induction.layouts import Layouts
from mlctt.prover.induction.lemmas import Lemma
from mlctt.prover.shapes import Shape, first_unknown_in
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import Subst, apply, expose, force, goal_in, substitute
from mlctt.raised.terms import IN_BODY, NEVER_OCCURS, NOWHERE, Context, Meta, Pi, Root, Term
from mlctt.raised.unify import Unifier


@final
class Steps:
    def __init__(self, layouts: Layouts, budget: Budget) -> None:
        self.layouts = layouts
        self.budget = budget
        self.unifier = Unifier(budget)

    def unknown(self, name: str, context: Context, type: Term, floor: int) -> Term:
        return self.unifier.new_meta(name, context, type, IN_BODY, NOWHERE, floor)

    def conclude(self, goal: Meta, term: Term, type: Term) -> bool:
        unifier = self.unifier
        if not unifier.unify(type, goal.type) or not unifier.unify(goal.occurrence(), term):
            return False
        return unifier.pending is None or len(unifier.settle()) == 0

    def instantiate(self, goal: Meta, term: Term, type: Term) -> list[Meta] | None:
        """Solves a goal by a function applied to unknowns. Returns those that its conclusion does not mention."""
        budget = self.budget
        args: list[Term] = []
        premises: list[Meta] = []
        sigma: Subst | None = None
        type = expose(type, budget)
        while isinstance(type, Pi):
            var = type.var
            domain = substitute(type.domain, sigma, budget)
            arg = self.unknown(var.name, goal.context.chop(var.level), domain, max(goal.level, var.level))
            args.append(arg)
            premise = goal_in(arg, budget)
            if type.body.mask & var.bit != 0:
                sigma = Subst(var, arg, sigma)
            elif premise is not None:
                premises.append(premise)
            type = expose(type.body, budget)
        return premises if self.conclude(goal, apply(term, args, budget), substitute(type, sigma, budget)) else None

    def expand(self, goal: Meta, term: Term, type: Term, count: int) -> bool:
        """Solves a goal by a function of `count` arguments, applied to the innermost variables in scope."""
        budget = self.budget
        entries = goal.context.entries()[-count:]
        sigma: Subst | None = None
        for entry in entries:
            type = expose(type, budget)
            if not isinstance(type, Pi) or not self.unifier.unify(substitute(type.domain, sigma, budget), entry.type):
                return False
            sigma = Subst(type.var, entry.term, sigma)
            type = type.body
        applied = apply(term, [entry.term for entry in entries], budget)
        return self.conclude(goal, applied, substitute(type, sigma, budget))

    def open_call(self, lemma: Lemma, context: Context, level: int) -> LemmaCall:
        """All its arguments are unknown. An output sees only the variables that may occur in it."""
        budget = self.budget
        args: list[Term] = []
        sigma: Subst | None = None
        for position, binder in enumerate(lemma.binders):
            var = binder.var
            type = substitute(binder.domain, sigma, budget)
            scope = context.chop(var.level)
            if scope.size > 0:
                scope = self.layouts.strengthen(scope, type)
            args.append(self.unknown(var.name, scope, type, max(level, var.level)))
            if var.bit != NEVER_OCCURS:
                sigma = Subst(var, args[position], sigma)
        return LemmaCall(lemma, context, args, level)

    def guess(self, abstracts: bool) -> bool:
        """At an equation F M₁ … Mₙ = N that waits: F is N with every Mᵢ abstracted, or else with none."""
        budget = self.budget
        for equation in self.unifier.equations():
            flexible, other = force(equation.left, budget), force(equation.right, budget)
            if goal_in(flexible, budget) is None:
                flexible, other = other, flexible
            meta = goal_in(flexible, budget)
            if meta is None or not isinstance(flexible, Root) or goal_in(other, budget) is not None:
                continue
            if first_unknown_in(flexible.args, budget) is None:
                value = Replacer(flexible.args, meta.identity, budget, not abstracts).term(other)
                return self.unifier.unify(meta.occurrence(), value) and len(self.unifier.settle()) == 0
        return False


def ends_like(context: Context, shape: Shape) -> bool:
    """Whether the innermost variables of a context are of the families of a function's arguments."""
    if context.size < len(shape.binders):
        return False
    for position in range(len(shape.binders) - 1, -1, -1):
        outer = context.rest
        if outer is None or family_of(context.type) is not family_of(shape.binders[position].domain):
            return False
        context = outer
    return True
