"""Checks a tree of splits. Every closed instance of a goal is one of some case's, and at a leaf, of a branch's."""

from __future__ import annotations

from typing import final

from mlctt.core.context import Context
from mlctt.core.errors import KernelError
from mlctt.core.programs.expressions import (
    Binder,
    Boxed,
    Branch,
    Elimination,
    Expression,
    Instance,
    Observe,
    Tuple,
    Use,
)
from mlctt.core.programs.objects import ObjectChecker, occurrence
from mlctt.core.programs.paths import WHOLE, VariablePath
from mlctt.core.programs.terms import (
    ARROW,
    BOX,
    COINDUCTIVE,
    CONTEXT,
    ENV,
    ENVIRONMENT,
    NIL,
    PARAMETER,
    PRODUCT,
    SNOC,
    Alternative,
    Datatype,
    Global,
    MetaVariable,
    contextual,
    extend,
    instantiate,
    is_form,
    last,
    parts,
    rest,
    schema_of,
)
from mlctt.core.substitution import Substitution, substitute
from mlctt.core.terms import Apply, Constant, Lambda, Pi, Term
from mlctt.core.totality.certificates import ONLY, Leaf, SplitNode, Subcase, Tree
from mlctt.core.totality.instances import check_instance
from mlctt.core.totality.subordination import DeclaredConstants, by_level, entry_types, family_of, fields
from mlctt.core.totality.unification import Unification


@final
class CoverageChecker:
    """The goal is `spine`, after which a value of the type `result` is left. A binder in it has a type in `binders`,
    and once it is split, a pattern in `patterns`. Those `around` it have values too, and so may be split.
    """

    def __init__(
        self, objects: ObjectChecker, signature: DeclaredConstants, branches: list[Branch], type: Term
    ) -> None:
        self.objects = objects
        self.refinement = objects.refinement
        self.budget = objects.budget
        self.signature = signature
        self.unification = Unification(objects, signature)
        self.branches = branches
        self.spine: list[Elimination] = []
        self.result = type
        self.binders: dict[Binder, Term] = {}
        self.around: dict[Binder, Term] = {}
        self.patterns: dict[Binder, Expression] = {}

    def check(self, tree: Tree) -> None:
        self.budget.enter()
        if isinstance(tree, Leaf):
            self._leaf(tree)
        else:
            assert isinstance(tree, SplitNode)
            for key in [ONLY] if tree.subject is None and ONLY in tree.cases else self._heads(tree.subject):
                self._case(tree.subject, key, tree.cases.get(key))
        self.budget.leave()

    def _heads(self, subject: MetaVariable | Binder | None) -> list[object]:
        """The keys of all the cases that a split must have."""
        if isinstance(subject, MetaVariable):
            if subject not in self.objects.scope or subject in self.refinement.solutions:
                raise KernelError("a split is of a variable of the goal")
            return self._variable_heads(subject.classifier)
        type = self.result if subject is None else self.binders.get(subject) or self.around.get(subject)
        if type is None or subject in self.patterns:
            raise KernelError("a split is of a binder of the goal")
        head = type.constant if isinstance(type, Apply) else None
        if not isinstance(head, Datatype):
            return [ONLY]
        if not head.is_sound or (head.style == COINDUCTIVE) != (subject is None):
            raise KernelError("a value has the constructors of a sound type, and codata its observations")
        return list(head.constructors)

    def _variable_heads(self, type: Term) -> list[object]:
        if is_form(type, CONTEXT):
            return [ONLY, *[(-1 - number, WHOLE) for number in range(len(_alternatives(type)))]]
        sort, psi, body = contextual(type)
        if (sort is not BOX and sort is not PARAMETER) or (
            sort is BOX and (isinstance(body, Pi) or is_form(body, ENV))
        ):
            raise KernelError("only a context, a parameter or a term of an atomic type is split")
        family = None if sort is PARAMETER else family_of(body)
        heads: list[object] = [] if family is None else list(self.signature.constants(family))
        for (level, _), phi in by_level(psi):
            types, base = entry_types(phi, self.refinement)
            blocks = list(enumerate(types))
            if base is not None:
                blocks.extend([(-1 - i, each.entry()) for i, each in enumerate(_alternatives(base.classifier))])
            for place, block in blocks:
                found = [(WHOLE, block)] if family is None else fields(block, self.refinement)
                keys = [(place, k) for k, field in found if family is None or family_of(field) is family]
                heads.extend([(*key, level) if level > 0 else key for key in keys])
        return heads

    def _case(self, subject: MetaVariable | Binder | None, key: object, case: Subcase | None) -> None:
        if case is None:
            if not isinstance(subject, MetaVariable) or not self._plainly_clashes(key, subject):
                raise KernelError("a split lacks a case")
            return
        unification = self.unification
        count, equations, length, result = len(unification.changes), unification.equations, len(self.spine), self.result
        binders = dict(self.binders)
        if isinstance(subject, MetaVariable):
            unification.solve(subject, self._solution(subject, key, case))
        elif subject is None:
            self._extend(key, case)
        else:
            self.patterns[subject] = self._pattern(self.binders.get(subject) or self.around[subject], key, case)
        for variable, solution in case.steps:
            if case.tree is None and unification.is_refuted():
                break
            unification.step(variable, solution)
        if case.tree is not None:
            self.check(case.tree)
        elif not unification.is_refuted():
            raise KernelError("a case that is left out has no clash")
        unification.undo(count, equations)
        del self.spine[length:]
        self.result, self.binders = result, binders
        if isinstance(subject, Binder):
            del self.patterns[subject]

    def _plainly_clashes(self, key: object, variable: MetaVariable) -> bool:
        """The conclusion of a constant and the goal's type have different constants at some place."""
        if not isinstance(key, Constant):
            return False
        conclusion = key.classifier
        while isinstance(conclusion, Pi):
            conclusion = conclusion.body
        waiting = [(conclusion, contextual(variable.classifier)[2])]
        while len(waiting) > 0:
            self.budget.spend(1)
            generic, term = waiting.pop()
            term = self.refinement.head_normal(term)
            if isinstance(generic, Apply) and isinstance(term, Apply) and _is_declared(generic) and _is_declared(term):
                if generic.constant is not term.constant:
                    return True
                waiting.extend(zip(generic.spine, term.spine, strict=True))
        return False

    def _solution(self, variable: MetaVariable, key: object, case: Subcase) -> Term:
        """The most general value of a meta-variable with this head."""
        if is_form(variable.classifier, CONTEXT):
            if not isinstance(key, tuple):
                return Apply(NIL)
            shorter = self._new(case.variable, variable.classifier)
            entry = self._instance(_alternatives(variable.classifier)[-1 - key[0]], shorter, case)
            return Apply(SNOC, (shorter, Lambda("e", 0, entry)))
        sort, psi, expected = contextual(variable.classifier)
        gamma = self.objects.inside(None, psi)
        if isinstance(key, Constant):
            term: Term = Apply(key)
        else:
            assert isinstance(key, tuple)
            term = self._entry(by_level(psi)[key[2] if len(key) > 2 else 0], key[0], case)
            term = term if key[1] == WHOLE else last(rest(term, key[1]))
        type = self.objects.synthesize(gamma, term)
        if sort is BOX:
            type = self._apply(gamma, psi, type, case.arguments, -1)
            for argument in case.arguments:
                term = instantiate(term, argument, self.budget)
        self.unification.equate(type, expected, 1)
        return Lambda("e", 0, self.refinement.head_normal(term))

    def _entry(self, layer: tuple[tuple[int, int], Term], place: int, case: Subcase) -> Term:
        """An entry that one level of Ψ lists, or a new parameter of its variable."""
        record = VariablePath(0, layer=layer[0]).of(ENVIRONMENT)
        if place >= 0:
            return last(rest(record, place))
        types, base = entry_types(layer[1], self.refinement)
        assert base is not None
        entry = self._instance(_alternatives(base.classifier)[-1 - place], Apply(base), case)
        parameter = self._new(case.variable, Apply(PARAMETER, (Apply(base), Lambda("e", 0, entry))))
        return instantiate(parameter, rest(record, len(types)), self.budget)

    def _instance(self, alternative: Alternative, psi: Term, case: Subcase) -> Term:
        return self._apply(self.objects.inside(None, psi), psi, alternative.type, case.some, alternative.some)

    def _apply(self, gamma: Context, psi: Term, type: Term, arguments: list[Term], count: int) -> Term:
        """The type that is left after `count` general arguments; after all, if that is negative."""
        remaining = type
        for argument in arguments:
            if not isinstance(remaining, Pi):
                raise KernelError("a head has an argument too many")
            domain, remaining = remaining.declaration.type, remaining.body
            if is_form(domain, CONTEXT):
                context = self._new(argument.constant if isinstance(argument, Apply) else None, domain)
                remaining = substitute(remaining, extend(None, context), self.budget)
            else:
                self.unification.generalise(argument, psi, domain)
        if isinstance(remaining, Pi) if count < 0 else len(arguments) != count:
            raise KernelError("a head lacks an argument")
        if count < 0:
            family_of(remaining)  # A definition could hide more.
        return self.objects.check_spine(gamma, tuple(arguments), type, None)

    def _new(self, variable: Constant | Binder | None, type: Term) -> Term:
        if not isinstance(variable, MetaVariable):
            raise KernelError("a new meta-variable is needed")
        self.unification.add(variable)
        if not self.objects.equal(variable.classifier, type):
            raise KernelError("a new variable has the type of its place")
        return occurrence(variable)

    def _give(self, type: Term, given: list[MetaVariable | Binder], spine: list[Elimination]) -> Term:
        """Appends a new variable for each argument, and returns the type that is left."""
        sigma: Substitution | None = None
        for part in given:
            if isinstance(type, Pi):
                term = self._new(part, substitute(type.declaration.type, sigma, self.budget))
                spine.append(Instance(term))
                sigma, type = extend(sigma, term), type.body
            else:
                domain, type = parts(type, ARROW, 2)
                spine.append(self.bind(part, substitute(domain, sigma, self.budget)))
        return substitute(type, sigma, self.budget)

    def bind(self, binder: MetaVariable | Binder, type: Term) -> Binder:
        if not isinstance(binder, Binder) or binder in self.binders or binder in self.around:
            raise KernelError("a new binder is needed")
        self.binders[binder] = type
        return binder

    def _pattern(self, type: Term, key: object, case: Subcase) -> Expression:
        """The most general value of a binder with this constructor. A tuple and a box have one form."""
        if isinstance(key, Global):
            spine: list[Elimination] = []
            result = self._give(key.classifier, case.parts, spine)
            if isinstance(result, Pi) or is_form(result, ARROW):
                raise KernelError("a constructor lacks an argument")
            self.unification.equate(result, type, 0)
            return Use(key, spine)
        if is_form(type, PRODUCT):
            items = parts(type, PRODUCT, len(case.parts))
            return Tuple([self.bind(part, items[position]) for position, part in enumerate(case.parts)])
        if len(case.parts) != 1:
            raise KernelError("a box has one variable")
        return Boxed(self._new(case.parts[0], type))

    def _extend(self, key: object, case: Subcase) -> None:
        """More arguments, or an observation."""
        if not isinstance(key, Global):
            self.result = self._give(self.result, case.parts, self.spine)
            return
        given: list[Elimination] = []
        source, result = parts(self._give(key.classifier, case.parts, given), ARROW, 2)
        instances = [item for item in given if isinstance(item, Instance)]
        if len(instances) != len(given):
            raise KernelError("an observation has only meta-objects before its subject")
        self.spine.append(Observe(key, instances))
        self.unification.equate(source, self.result, 0)
        self.result = result

    def _leaf(self, leaf: Leaf) -> None:
        """The values of the branch's variables are checked without those variables in scope."""
        if not 0 <= leaf.branch < len(self.branches):
            raise KernelError("a leaf names a branch")
        branch, objects, solutions = self.branches[leaf.branch], self.objects, self.refinement.solutions
        if len(leaf.instances) != len(branch.variables) or any(each in objects.scope for each in branch.variables):
            raise KernelError("a leaf has a value for each variable of its branch")
        for variable, instance in zip(branch.variables, leaf.instances, strict=True):
            solutions[variable] = instance.term
        for variable, instance in zip(branch.variables, leaf.instances, strict=True):
            objects.check_meta_object(instance.term, variable.classifier)
            check_instance(objects, instance, variable.classifier)
        holds = all(objects.equal(occurrence(variable), solution) for variable, solution in branch.equations)
        if not holds or not self._match_all(branch.patterns, self.spine[: len(branch.patterns)]):
            raise KernelError("a leaf is no instance of its branch")
        for variable in branch.variables:
            del solutions[variable]
        objects.closed.clear()

    def _match_all(self, patterns: list[Elimination], goals: list[Elimination]) -> bool:
        return len(patterns) == len(goals) and all(self._match(patterns[i], goals[i]) for i in range(len(goals)))

    def _match(self, pattern: Elimination, goal: Elimination) -> bool:
        if isinstance(pattern, Binder):
            return isinstance(goal, Expression)
        if isinstance(goal, Binder):
            goal = self.patterns.get(goal, goal)
        self.budget.enter()
        holds = False
        if (isinstance(pattern, Instance) and isinstance(goal, Instance)) or (
            isinstance(pattern, Boxed) and isinstance(goal, Boxed)
        ):
            holds = self.objects.equal(pattern.term, goal.term)
        elif isinstance(pattern, Use) and isinstance(goal, Use):
            holds = pattern.head is goal.head and self._match_all(pattern.spine, goal.spine)
        elif isinstance(pattern, Tuple) and isinstance(goal, Tuple):
            holds = self._match_all(list(pattern.items), list(goal.items))
        elif isinstance(pattern, Observe) and isinstance(goal, Observe):
            is_same = pattern.observation is goal.observation
            holds = is_same and self._match_all(list(pattern.arguments), list(goal.arguments))
        self.budget.leave()
        return holds


def _alternatives(type: Term) -> list[Alternative]:
    schema = schema_of(type)
    if schema is None:
        raise KernelError("a split needs the schema of the context")
    return schema.alternatives


def _is_declared(term: Apply) -> bool:
    return type(term.constant) is Constant and term.constant.definition is None
