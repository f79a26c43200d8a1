"""A `fun` misses nothing: every instance of a goal is one of some case's, and at a leaf, of a branch's."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import final

from mlctt.core.equality import equal
from mlctt.core.errors import KernelError
from mlctt.core.goals.terms import CHOPPED, GoalVariable, Schema, Split, Step, family_of, schema_of, telescope, under
from mlctt.core.goals.variables import Goal
from mlctt.core.programs import evidence
from mlctt.core.programs import terms as p
from mlctt.core.programs.checker import VALUE, ProgramChecker
from mlctt.core.programs.contexts import Application, Splice
from mlctt.core.programs.equations import Equations
from mlctt.core.programs.terms import Branch, Datatype, Global, head_of, spine_of
from mlctt.core.substitution import single, substitute
from mlctt.core.terms import Apply, Constant, Declaration, Pi, Renaming, Term


@dataclass(eq=False)
class Match(Step):
    """The goal is an instance of the branch with this number, by these values for each of its variables. Or a context
    is one of that alternative of its schema, by one list of values: the context before it, then the `some` variables.
    """

    number: int
    values: list[tuple[Term, ...]]


@final
class Coverage:
    """The subject of its equations is `pack T S`: the arguments S are given, and a value of the type T is left."""

    def __init__(self, checker: ProgramChecker, branches: list[Branch], type: Term) -> None:
        self.checker, self.branches, self.goal, self.budget = checker, branches, checker.goal, checker.budget
        self.equations = Equations(self.goal, Apply(p.PACK, (type,)))
        self.unification = self.equations.unification

    def check(self, advise: Advise) -> None:
        if self.goal.has_clash:
            return
        self.budget.enter()
        step = advise(self.goal, self)
        if isinstance(step, Match):
            self._leaf(step)
        elif isinstance(step, Split):
            for case in self.cases(step.variable):
                mark, subject = self.unification.mark(), self.equations.subject
                self.enter(step.variable, case)
                self.check(advise)
                self.unification.undo(mark)
                self.equations.subject = subject
                self.checker.lf.closed.clear()
        else:
            raise KernelError("a goal is left without a step")
        self.budget.leave()

    def cases(self, variable: GoalVariable | None) -> list[Term | tuple[int, int, int]]:
        """Each is a head; or the index of a binder, an alternative of its schema, and a field of that."""
        if variable is not None and (not self.goal.has(variable) or variable.definition is not None):
            raise KernelError("a split is of a variable of the goal")
        budget, type = self.budget, spine_of(self.equations.subject)[0] if variable is None else variable.classifier
        head, schemas = head_of(type), self.goal.subordination.schemas
        if isinstance(head, Datatype) and head.is_sound and (head.style == p.COINDUCTIVE) == (variable is None):
            return [Apply(it) for it in head.constructors]
        if isinstance(type, Pi) if variable is None else head is p.SIGMA:
            return [Apply(p.PACK)]
        if isinstance(head, Schema):
            return [Apply(p.NIL), *[(0, number, 0) for number in range(len(head.alternatives))]]
        if variable is not None and head is p.ENTRY:
            psi, count = spine_of(type)[0], len(spine_of(type)) - 1
            listed = [it for it in evidence.entries_of(psi, budget)[: len(p.prefixes(psi)) - 1] if len(it) == count]
            schema, index = schema_of(p.prefixes(psi)[-1]), len(p.binders_of(psi, budget)) - 1
            numbers = [n for n, fields in enumerate(schemas.get(schema, [])) if len(fields) == count]
            return [*[Apply(p.ENTRY, (psi, *it)) for it in listed], *[(index, n, 0) for n in numbers]]
        if variable is None or not p.is_lf(type, budget):
            raise KernelError("a value has the constructors of a sound type, and codata its observations")
        found: list[Term | tuple[int, int, int]] = list(self.unification.heads(variable))
        for index, binder in enumerate(telescope(type, budget)[0][::-1]):
            for n, fields in enumerate(schemas.get(schema_of(binder.type), []) if binder.floor != CHOPPED else []):
                families = [family_of(it.type, budget) for it in fields]
                found.extend([(index, n, k) for k, it in enumerate(families) if it is family_of(type, budget)])
        return found

    def enter(self, variable: GoalVariable | None, case: Term | tuple[int, int, int]) -> None:
        """The most general value with that head is put for the variable, and has its type."""
        equations, values = self.equations, list[Term]()
        evidence.use_facts(self.goal)
        if variable is None:
            assert isinstance(case, Apply)
            self._extend(case.constant)
            return self._identify()
        type, head = variable.classifier, head_of(variable.classifier)
        if isinstance(head, Schema):
            if isinstance(case, tuple):
                case = equations.open(Pi(Declaration("g", 0, type), head.alternatives[case[1]]), values)
            equations.refine(variable, case)
        elif head is p.ENTRY:
            psi, binders = spine_of(type)[0], p.binders_of(spine_of(type)[0], self.budget)
            if isinstance(case, tuple):
                fields = self._parameter(binders[0], case[1])
                case = Apply(p.ENTRY, (psi, *evidence.moved(fields, [Renaming(0, case[0])], binders, self.budget)))
            equations.equate(case, Apply(p.ENTRY, (psi, *evidence.objects_of(type))))
        elif isinstance(case, tuple):
            field = self._parameter(telescope(type, self.budget)[0][-1 - case[0]], case[1])[case[2]]
            parameter = head_of(evidence.body_under(field, self.budget))
            assert parameter is not None
            self.unification.choose(variable, Apply(parameter, (Renaming(0, case[0]),)))
        elif isinstance(case, Apply) and (case.constant is p.PACK or isinstance(case.constant, Global)):
            found = equations.open(spine_of(type)[0] if head is p.SIGMA else case.constant.classifier, values)
            self.goal.solve(variable, Apply(case.constant, tuple(values)))
            equations.equate(type if head is p.SIGMA else found, type)
        else:
            self.unification.choose(variable, case)
        self._identify()

    def _extend(self, head: Constant) -> None:
        equations, values = self.equations, list[Term]()
        type, given = spine_of(equations.subject)[0], spine_of(equations.subject)[1:]
        function = type if head is p.PACK else equations.open(head.classifier, values, type)
        application = Application(function, self.budget)
        binder = application.next()
        item = equations.general(binder) if head is p.PACK else Apply(head, tuple(values))
        application.give(item)
        equations.subject = Apply(p.PACK, (application.rest(), *given, item))
        equations.equate(type if head is p.PACK else binder.type, type)

    def _parameter(self, binder: Declaration, number: int) -> list[Term]:
        """The fields of a most general entry of a context variable, in one alternative. The goal gets that fact."""
        schema, budget = schema_of(binder.type), self.budget
        assert schema is not None
        application = Application(Pi(Declaration("g", 0, Apply(schema)), schema.alternatives[number]), budget)
        application.give(binder.type)
        kind = spine_of(self.equations.open(application.rest(), []))[1]
        assert isinstance(kind, Pi)
        fields, rest = list[Term](), kind.body
        while isinstance(rest, Pi):
            type = Pi(kind.declaration, rest.declaration.type)
            fields.append(p.occurrence(self.goal.add("#p", type, 0), Declaration("", 0, type), budget))
            rest = substitute(rest.body, single(under(1, spine_of(fields[-1])[1], budget), rest.declaration), budget)
        self.goal.add("", Apply(p.ENTRY, (binder.type, *fields)), 0)
        evidence.use_facts(self.goal)
        return fields

    def _identify(self) -> None:
        """A variable has no constant for its head, and is one field of one entry."""
        goal, budget = self.goal, self.budget
        for fact in [it.classifier for it in goal.variables if head_of(it.classifier) is p.ENTRY]:
            evidence.use_facts(goal)
            objects = evidence.objects_of(fact)
            for position, it in enumerate([] if goal.has_clash else objects):
                found = evidence.entry_with(goal, spine_of(fact)[0], it) or objects
                places = [at for at, each in enumerate(found) if equal(spine_of(each)[1], spine_of(it)[1], budget)]
                is_constant = type(head_of(evidence.body_under(it, budget))) is Constant
                goal.has_clash |= is_constant or len(found) != len(objects) or places != [position]
                self.equations.equate(Apply(p.ENTRY, tuple(found)), Apply(p.ENTRY, tuple(objects)))
        self.unification.equate([], [])

    def _leaf(self, leaf: Match) -> None:
        if not 0 <= leaf.number < len(self.branches) or len(leaf.values) != len(self.branches[leaf.number].variables):
            raise KernelError("a leaf names a branch, and has values for each of its variables")
        branch, splice = self.branches[leaf.number], Splice(self.budget)
        for variable, binder, values in zip(branch.variables, branch.binders, leaf.values, strict=True):
            rest = self.checker.apply(splice.term(Pi(binder, p.CTYPE)), values, VALUE)
            if rest is not p.CTYPE or self.goal.has(variable):
                raise KernelError("a variable of a branch is none of the goal, and has a value for each field")
            splice.put(variable, binder.type, list(values))
        patterns = spine_of(splice.term(Apply(p.PACK, branch.patterns)))
        given = spine_of(self.equations.subject)[1 : 1 + len(patterns)]
        if not equal(Apply(p.PACK, patterns), Apply(p.PACK, given), self.budget):
            raise KernelError("a leaf is no instance of its branch")


Advise = Callable[[Goal, Coverage | tuple[Term, Schema]], Step]
"""Gives each step when its goal is there: one of coverage, or that a context is of a schema. It is not trusted."""
