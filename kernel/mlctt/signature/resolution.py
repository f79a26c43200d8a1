"""Resolution: one clause against one goal. Logic programs, Search and Refine all take this step.

A goal is an unsolved `Meta`. Its context holds the parameters and assumptions, and its type is atomic. Levels are
raised, so the entries of a contextual variable's substitution are found like any other arguments.
"""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.reduction import Subst, force, head_normal, substitute
from mlctt.raised.terms import (
    NEVER_OCCURS,
    NO_ARGS,
    UNKNOWN,
    Context,
    Entry,
    Free,
    Head,
    Meta,
    Pi,
    Root,
    Term,
    bare,
    root,
)
from mlctt.raised.unify import Unifier
from mlctt.signature.scope import Scope
from mlctt.syntax.tree import Node


@final
class Clause:
    """h : Πx₁:A₁ … Πxₙ:Aₙ. a M₁ … Mₖ, with the Mᵢ as `indices`.

    A binder whose variable occurs is a logic variable, and any other a premise. `premises` lists their positions.
    In a `program`, an opaque definition counts as a family of its own.
    """

    def __init__(self, head: Head, type: Term, budget: Budget, program: bool = False) -> None:
        self.head = head
        self.binders: list[Pi] = []
        self.premises: list[int] = []
        self.variables: dict[Head, int] = {}
        type = head_normal(type, budget, program)
        while isinstance(type, Pi):
            if type.var.bit == NEVER_OCCURS:
                self.premises.append(len(self.binders))
            else:
                self.variables[type.var] = len(self.binders)
            self.binders.append(type)
            type = head_normal(type.body, budget, program)
        budget.spend(len(self.binders))
        self.family = type.head if isinstance(type, Root) else None
        self.indices = type.args if isinstance(type, Root) else NO_ARGS


class Resolution:
    """New variables get `rank` and `origin`. To backtrack, use the unifier's trail."""

    def __init__(self, scope: Scope, unifier: Unifier, rank: int, origin: Node, program: bool = False) -> None:
        self.scope = scope
        self.unifier = unifier
        self.budget = unifier.budget
        self.rank = rank
        self.origin = origin
        self.program = program
        self._by_family: dict[Entry, list[Clause]] = {}

    def constants(self, family: Entry) -> list[Clause]:
        """Definitions too, in the order of the signature."""
        clauses = self._by_family.get(family)
        if clauses is None:
            entries = self.scope.clauses(family_of(bare(family)) or family)
            clauses = [Clause(entry, type_of(entry), self.budget, self.program) for entry in entries]
            clauses = self._by_family[family] = [clause for clause in clauses if clause.family is family]
        return clauses

    def assumptions(self, context: Context, family: Entry) -> list[Clause]:
        """Newest first."""
        clauses: list[Clause] = []
        self.budget.spend(context.size >> 2)
        underlying = family_of(bare(family)) if family.defined else family
        while context.rest is not None:
            if family_of(context.type) is underlying:
                clause = Clause(context.var, context.type, self.budget, self.program)
                if clause.family is family:
                    clauses.append(clause)
            context = context.rest
        return clauses

    def resolve(self, clause: Clause, goal: Meta, indices: list[Term]) -> list[Term] | None:
        """Solves `goal`, whose type has `indices`, by the clause's head, and returns the arguments.

        After a failure the caller must undo what was solved.
        """
        budget, unifier = self.budget, self.unifier
        budget.spend(1)
        args: list[Term] = [UNKNOWN] * len(clause.binders)
        equations: list[Term] = []
        if not self._match_all(clause, clause.indices, indices, args, equations):
            return None
        sigma: Subst | None = None
        for position, binder in enumerate(clause.binders):
            if binder.var.bit != NEVER_OCCURS:
                if args[position] is UNKNOWN:
                    args[position] = self.unknown(binder, sigma, goal)
                sigma = Subst(binder.var, args[position], sigma)
        budget.spend(len(args))
        for position in range(0, len(equations), 2):
            if not unifier.unify(substitute(equations[position], sigma, budget), equations[position + 1]):
                return None
        for position in clause.premises:
            args[position] = self.unknown(clause.binders[position], sigma, goal)
        # The unifier knows what a floor asks of a variable from outside.
        if goal.solution is None and (goal.level == 0 or not isinstance(clause.head, Free)):
            goal.solution = root(clause.head, args)
            unifier.trail.append(goal)
        elif not unifier.unify(goal.occurrence(), root(clause.head, args)):
            return None
        return args if unifier.pending is None or len(unifier.settle()) == 0 else None

    def unknown(self, binder: Pi, sigma: Subst | None, goal: Meta) -> Term:
        var = binder.var
        type = substitute(binder.domain, sigma, self.budget)
        floor = max(goal.level, var.level)
        return self.unifier.new_meta(var.name, self.visible(goal.context, binder), type, self.rank, self.origin, floor)

    def visible(self, context: Context, binder: Pi) -> Context:
        """The part of a goal's context that the argument for `binder` may mention."""
        return context.chop(binder.var.level)

    def _match_all(
        self, clause: Clause, patterns: list[Term], terms: list[Term], args: list[Term], equations: list[Term]
    ) -> bool:
        """The first-order part of unification, which rejects most clauses before any variable is made for them.

        A variable's first occurrence just takes the goal's term. What is harder goes to `equations`, in pairs.
        """
        budget = self.budget
        for position in range(len(patterns)):
            pattern, term = patterns[position], terms[position]
            if isinstance(pattern, Root):
                head = pattern.head
                if isinstance(head, Entry):
                    term = force(term, budget)
                    if _is_rigid(head) and isinstance(term, Root) and _is_rigid(term.head):
                        if term.head is not head:
                            return False
                        budget.enter()
                        matches = self._match_all(clause, pattern.args, term.args, args, equations)
                        budget.leave()
                        if not matches:
                            return False
                        continue
                elif len(pattern.args) == 0:
                    slot = clause.variables.get(head, -1)
                    # A variable of a higher level may not see all that the goal's term mentions.
                    if slot >= 0 and args[slot] is UNKNOWN and clause.binders[slot].var.level == 0:
                        args[slot] = force(term, budget)
                        continue
            equations.append(pattern)
            equations.append(term)
        return True


def _is_rigid(head: Head) -> bool:
    return not head.defined if isinstance(head, Entry) else not isinstance(head, Meta)


def target_of(goal: Meta, budget: Budget, program: bool = False) -> tuple[Entry | None, list[Term]]:
    """The family and the indices of a goal's type. There is no family if an error broke the type."""
    type = head_normal(goal.type, budget, program)
    if isinstance(type, Root):
        head = type.head
        if isinstance(head, Entry):
            return head, type.args
    return None, NO_ARGS
