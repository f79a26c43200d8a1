"""Matching by the kernel's unifier: a goal against a branch, and a context against an alternative of its schema."""

from __future__ import annotations

from typing import final

from mlctt.core.equality import equal
from mlctt.core.goals.terms import (
    Fields,
    GoalVariable,
    Schema,
    schema_of,
)
from mlctt.core.goals.variables import Goal
from mlctt.core.programs import evidence
from mlctt.core.programs import terms as p
from mlctt.core.programs.contexts import Application, Splice
from mlctt.core.programs.coverage import Coverage
from mlctt.core.programs.equations import Equations
from mlctt.core.programs.terms import Branch, head_of, spine_of
from mlctt.core.terms import Apply, Declaration, Pi, Term
from mlctt.programs.totality.obstacles import Obstacles


def instance_of_branch(coverage: Coverage, branch: Branch, found: Obstacles) -> list[tuple[Term, ...]] | None:
    """The values of its variables; or else more obstacles are `found`."""
    direct = found.direct_instance(branch)
    return _unified_instance(coverage, branch, found, {}) if direct is None else direct


def _unified_instance(
    coverage: Coverage, branch: Branch, found: Obstacles, contexts: dict[GoalVariable, Term]
) -> list[tuple[Term, ...]] | None:
    """Solving for a context strengthens the unknowns that rest on it. So it tries again with the `contexts` given."""
    goal, budget = coverage.goal, coverage.budget
    matcher, splice, values = _Matcher(goal), Splice(budget), list[Term]()
    facts, known = list[Term](), goal.fields
    for variable, binder in zip(branch.variables, branch.binders, strict=True):
        own: list[Term] = []
        if p.is_evidence(binder.type):
            own.append(splice.term(binder.type))
            facts.append(own[0])
        elif variable in found.values:
            own.append(found.values[variable])
        elif variable in contexts:
            own.append(contexts[variable])
            splice.put(variable, binder.type, own)
        else:
            matcher.open(splice.term(Pi(binder, p.CTYPE)), own)
            splice.put(variable, binder.type, own)
        values.append(Apply(p.PACK, tuple(own)))
    patterns = splice.term(Apply(p.PACK, tuple(found.pairs[0])))
    goal.fields = known | evidence.fields_in(facts, budget)
    matched = matcher.match(patterns, Apply(p.PACK, tuple(found.pairs[1])), values, found.solved, known)
    if matched is None:
        learnt = {branch.variables[position]: psi for position, psi in matcher.contexts.items()}
        if len(learnt) <= len(contexts) or len(found.solved) == 0:
            return None
        found.solved.clear()
        return _unified_instance(coverage, branch, found, learnt)
    result: list[tuple[Term, ...]] = []
    for binder, own_values in zip(branch.binders, matched, strict=True):
        for fact in evidence.facts_of(spine_of(own_values)[0], budget) if p.is_evidence(binder.type) else []:
            if not evidence.is_entry(goal, spine_of(fact)[0], evidence.objects_of(fact)):
                found.lacks_evidence = True
                heads = [head_of(evidence.body_under(it, budget)) for it in evidence.objects_of(fact)[:1]]
                found.plain.extend([it for it in heads if isinstance(it, GoalVariable)])
                return None
        result.append((Apply(p.EVIDENT),) if p.is_evidence(binder.type) else spine_of(own_values))
    return result


def membership(goal: Goal, psi: Term, schema: Schema, number: int) -> tuple[Term, ...] | None:
    evidence.use_facts(goal)
    matcher, values = _Matcher(goal), [spine_of(psi)[0]]
    application = Application(Pi(Declaration("g", 0, Apply(schema)), schema.alternatives[number]), goal.budget)
    application.give(values[0])
    pattern = matcher.open(application.rest(), values)
    matched = matcher.match(pattern, psi, values, [], goal.fields)
    return None if matched is None else tuple(matched)


@final
class _Matcher:
    """Its unknowns are the variables that are added to the goal, until `match` takes them away again.

    Even if it fails, it has the `contexts` among the values that it has determined, by position.
    """

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.equations = Equations(goal, p.CTYPE)
        self.mark = self.equations.unification.mark()
        self.contexts: dict[int, Term] = {}
        self._is_open = False

    def open(self, type: Term, values: list[Term]) -> Term:
        application = Application(type, self.goal.budget)
        while application.has_next():
            binder = application.next()
            values.append(p.occurrence(self.goal.add(binder.name, binder.type, 0), binder, self.goal.budget))
            application.give(values[-1])
        return application.rest()

    def match(
        self, pattern: Term, given: Term, values: list[Term], solved: list[GoalVariable], fields: Fields
    ) -> list[Term] | None:
        """The values under the solution. `solved` gets the variables of the goal that this would have to solve."""
        goal, equations, (count, known, _) = self.goal, self.equations, self.mark
        contexts = [it for it in goal.variables[:count] if isinstance(head_of(it.classifier), Schema)]
        lists = [tuple([Apply(it) for it in contexts]), tuple(values), (pattern, given)]
        equations.subject = Apply(p.PACK, tuple([Apply(p.PACK, it) for it in lists]))
        equations.equate(pattern, given)
        goal.fields = fields
        for position in range(len(values)):
            self._complete(spine_of(spine_of(equations.subject)[1])[position])
        own, found, sides = spine_of(equations.subject)
        if not goal.has_clash:
            solved.extend([it for it in goal.solved[known:] if it.number < count])
            solved.extend([it for i, it in enumerate(contexts) if head_of(spine_of(own)[i]) is not it])
        pairs = zip(spine_of(spine_of(sides)[0]), spine_of(spine_of(sides)[1]), strict=False)
        holds = not goal.has_clash and len(solved) == 0 and all(equal(one, other, goal.budget) for one, other in pairs)
        for position, value in enumerate(spine_of(found) if len(solved) > 0 else ()):
            parts = spine_of(value)
            if len(parts) == 1 and (schema_of(parts[0]) is not None or head_of(parts[0]) in (p.SNOC, p.NIL)):
                psi = self._determined(parts[0])
                self.contexts.update({} if psi is None else {position: psi})
        result = self._determined(found) if holds else None
        equations.unification.undo(self.mark)
        return None if result is None else list(spine_of(result))

    def _determined(self, term: Term) -> Term | None:
        """With the solutions put in, unless an unknown is left."""
        self._is_open = False
        term = Splice(self.goal.budget, self._note).term(term)
        return None if self._is_open else term

    def _complete(self, value: Term) -> None:
        """A pattern need mention only one field of a block."""
        goal, facts = self.goal, [it for it in spine_of(value) if head_of(it) is p.ENTRY]
        for fact in [] if goal.has_clash else facts:
            objects = evidence.objects_of(fact)
            for each in objects:
                entry = evidence.entry_with(goal, spine_of(fact)[0], each) or []
                if len(entry) == len(objects):
                    self.equations.equate(Apply(p.PACK, tuple(objects)), Apply(p.PACK, tuple(entry)))
                    break

    def _note(self, splice: Splice, variable: GoalVariable) -> None:
        self._is_open = self._is_open or variable.number >= self.mark[0]
