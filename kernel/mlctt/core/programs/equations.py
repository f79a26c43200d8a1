"""Unification of the types of programs. It solves for contexts, and leaves the terms of LF to `goals.unification`."""

from typing import final

from mlctt.core.equality import equal, head_normal
from mlctt.core.goals.terms import GoalVariable, Schema, quantified, schema_of, telescope
from mlctt.core.goals.unification import Unification
from mlctt.core.goals.variables import Goal
from mlctt.core.programs import terms as p
from mlctt.core.programs.contexts import Application, Splice
from mlctt.core.programs.evidence import body_under, facts_of
from mlctt.core.programs.terms import head_of, spine_of
from mlctt.core.terms import TYPE, Apply, Declaration, Pi, Term


@final
class Equations:
    """What they say of a context variable is put into `subject`, which gets new variables for those that rest on it.

    The old ones stay in the goal. They have values too, of which only their relation to the new ones is forgotten.
    """

    def __init__(self, goal: Goal, subject: Term) -> None:
        self.goal = goal
        self.budget = goal.budget
        self.unification = Unification(goal)
        self.subject = subject
        self._solved: Splice | None = None

    def general(self, binder: Declaration) -> Term:
        """The most general argument for a Π. Evidence becomes a variable for each fact."""
        goal, head = self.goal, head_of(binder.type)
        if p.is_lf(binder.type, self.budget):
            return p.as_object(binder, goal.general(binder.name, [], binder.type, 0))
        if isinstance(head, Schema):
            goal.subordination.admit(head)
        for fact in facts_of(binder.type, self.budget):
            goal.add(binder.name, fact, 0)
        return Apply(p.EVIDENT if p.is_evidence(binder.type) else goal.add(binder.name, binder.type, 0))

    def open(self, type: Term, values: list[Term], until: Term | None = None) -> Term:
        """Appends a general argument for each Π, up to one of the datatype of `until`, and returns what is left."""
        application = Application(type, self.budget)
        while application.has_next() and (until is None or head_of(application.next().type) is not head_of(until)):
            values.append(self.general(application.next()))
            application.give(values[-1])
        return application.rest()

    def refine(self, variable: GoalVariable, psi: Term) -> Splice:
        splice = Splice(self.budget, self._renew).put(variable, TYPE, [psi])
        for fact in [it for it in self.goal.variables if p.is_evidence(it.classifier)]:
            splice.term(Apply(fact))
        self.subject = splice.term(self.subject)
        return splice

    def _renew(self, splice: Splice, variable: GoalVariable) -> None:
        old, values = Pi(Declaration(variable.name, 0, variable.classifier), p.CTYPE), list[Term]()
        new = splice.term(old)
        if not equal(old, new, self.budget):
            self.open(new, values)
            splice.put(variable, variable.classifier, values)

    def equate(self, left: Term, right: Term) -> None:
        """Two types of one datatype, or two lists of objects."""
        self._indices(left, right)
        while (splice := self._solved) is not None and not self.goal.has_clash:
            left, right, self._solved = splice.term(left), splice.term(right), None
            self._indices(left, right)
        self._solved = None

    def _indices(self, left: Term, right: Term) -> bool:
        """Says whether the two now have one shape. If not, nothing that comes after them is compared."""
        budget, (own, others) = self.budget, (spine_of(left), spine_of(right))
        if self.goal.has_clash or equal(left, right, budget):
            return not self.goal.has_clash
        if p.is_object(left):
            binders = telescope(own[0], budget)[0]
            if holds := self._types(own[0], others[0], []):
                self.unification.equate([(body_under(left, budget), body_under(right, budget))], binders)
            return holds
        one, other = head_of(left), head_of(right)
        if isinstance(other, GoalVariable) and (not isinstance(one, GoalVariable) or other.number > one.number):
            return self._solve(other, left)
        if isinstance(one, GoalVariable):
            return self._solve(one, right)
        budget.enter()
        self.goal.has_clash = one is not other
        if one is p.SNOC and other is p.SNOC:
            holds = self._indices(own[0], others[0]) and self._types(own[1], others[1], [])
        else:
            holds = one is other and all(self._indices(it, others[i]) for i, it in enumerate(own))
        budget.leave()
        return holds

    def _solve(self, variable: GoalVariable, psi: Term) -> bool:
        """If an entry of Ψ mentions the variable, splicing may never end, so the equation is forgotten."""
        self.goal.has_clash = head_of(p.prefixes(psi)[-1]) is variable
        is_free = equal(Splice(self.budget).put(variable, TYPE, [Apply(p.NIL)]).term(psi), psi, self.budget)
        self._solved = self.refine(variable, psi) if is_free else None
        return False

    def _types(self, left: Term, right: Term, context: list[Declaration]) -> bool:
        """The same, of types of LF."""
        budget = self.budget
        left, right = head_normal(left, budget), head_normal(right, budget)
        if self.goal.has_clash or equal(left, right, budget):
            return not self.goal.has_clash
        (own, target), (others, other) = telescope(left, budget), telescope(right, budget)
        starts = [head_of(it[0].type) if len(it) > 0 and schema_of(it[0].type) else None for it in (own, others)]
        if (schema_of(target) or schema_of(other)) and head_of(target) is not head_of(other):
            return False
        if starts[0] is not starts[1]:
            ages = [it.number if isinstance(it, GoalVariable) else -1 for it in starts]
            sides = (own, others) if ages[0] > ages[1] else (others, own)
            return self._solve_binders(sides[0], sides[1]) or self._solve_binders(sides[1], sides[0])
        if not isinstance(left, Pi) or not isinstance(right, Pi) or own[0].floor != others[0].floor:
            self.goal.has_clash = len(own) + len(others) > 0 or head_of(left) is not head_of(right)
            self.unification.equate([(left, right)], context)
            return not self.goal.has_clash
        budget.enter()
        holds = self._types(own[0].type, others[0].type, context)
        holds = holds and self._types(left.body, right.body, [*context, own[0]])
        budget.leave()
        return holds

    def _solve_binders(self, own: list[Declaration], others: list[Declaration]) -> bool:
        """Πe:h.ΠΔ = ΠΨ.ΠΔ′ gives h = Ψ, if Ψ is closed, and no other variable or block leaves a choice."""
        variable, count = head_of(own[0].type) if len(own) > 0 else None, len(others) - len(own) + 1
        schemas = [schema_of(it.type) for it in own[:1] + others[:1]]
        blocks = [it for schema in schemas for it in self.goal.subordination.schemas.get(schema, []) if len(it) > 1]
        if not isinstance(variable, GoalVariable) or blocks or any(schema_of(it.type) for it in own[1:] + others[1:]):
            return False
        psi, first = (others[0].type, 1) if len(others) > 0 and schemas[-1] is not None else (Apply(p.NIL), 0)
        if first > 0 and others[0].floor != own[0].floor:  # Then `_types` would clash, though both may be empty.
            return False
        for end in range(first, count):
            psi = Apply(p.SNOC, (psi, quantified(others[: end + 1], TYPE)))
        return self._solved is None and count >= first and psi.reach == 0 and self._solve(variable, psi)
