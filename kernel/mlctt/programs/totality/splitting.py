"""The cases of a variable, of a binder, or of what a goal is given next."""

from __future__ import annotations

from typing import final

from mlctt.core.programs.terms import Datatype
from mlctt.programs.constants import classifier
from mlctt.programs.entries import CODATATYPE, DATATYPE, ProgramEntry, SchemaAlternative, SchemaEntry
from mlctt.programs.inversion import Inverse
from mlctt.programs.levels import Layer, by_level, level_of
from mlctt.programs.schemas import instance
from mlctt.programs.subordination import Subordination
from mlctt.programs.terms import (
    ARROW,
    BOX,
    CONTEXT,
    ENVIRONMENT,
    NIL,
    PARAMETER,
    PRODUCT,
    STACK,
    MetaVariable,
    domain_of,
    field,
    fields_of,
    is_form,
    is_implicit,
    part,
    snoc,
    sort_of,
    type_of_path,
    variable_in,
)
from mlctt.programs.totality.goals import ONLY, CoverageGoal, GoalCase, Subject
from mlctt.programs.tree import Boxed, Elimination, Instance, LocalVariable, Observe, Tuple, Use
from mlctt.programs.unify import RecordUnifier
from mlctt.raised.generalise import Collector
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.reduction import Subst, apply, force, substitute
from mlctt.raised.terms import NEVER_OCCURS, NOWHERE, Entry, Pi, Root, Term, bare, raised_type
from mlctt.raised.unify import Equation


@final
class CaseSplitter:
    """It changes the goal and the variables in place, between `enter` and `leave`. It lists the `datatypes` split."""

    def __init__(self, goal: CoverageGoal, subordination: Subordination) -> None:
        self.goal = goal
        self.subordination = subordination
        self.budget = subordination.budget
        self.unifier = RecordUnifier(self.budget, subordination)
        self.unknowns = self.unifier.unknowns
        self.datatypes: list[ProgramEntry] = []
        self.unknowns.refines = self.unknowns.is_exact = True

    def cases(self, subject: Subject, at_most: int = -1) -> list[GoalCase] | None:
        """`None` if there is no such split, or if `at_most` is given and more cases than that are possible."""
        keys = self._variable_keys(subject) if isinstance(subject, MetaVariable) else self._program_keys(subject)
        cases: list[GoalCase] = []
        possible = 0
        for key in keys or []:
            cases.append(self._case(subject, key))
            possible += int(cases[-1].is_possible)
            if 0 <= at_most < possible:
                return None
        return None if keys is None else cases

    def has_levels(self, subject: Subject) -> bool:
        """In its context, or in a constant of its family."""
        if not isinstance(subject, MetaVariable) or subject.sort is not BOX:
            return False
        family = family_of(force(subject.type, self.budget))
        constants = [] if family is None else self.subordination.constants(family)
        is_stack = is_form(force(subject.psi, self.budget), STACK)
        return is_stack or any(each.constant is not None and each.constant.has_levels for each in constants)

    def enter(self, subject: Subject, case: GoalCase) -> tuple[Term, Equation | None]:
        """Returns what `leave` needs."""
        before = self.goal.result, self.unifier.pending
        self.assume(subject, case)
        for variable, solution in case.steps:
            variable.solution = solution
        self.unifier.pending = case.pending
        return before

    def assume(self, subject: Subject, case: GoalCase) -> None:
        if isinstance(subject, MetaVariable):
            subject.solution = case.value
        elif subject is not None and case.pattern is not None:
            self.goal.patterns[subject] = case.pattern
        self.goal.spine.extend(case.eliminations)
        self.goal.result = case.result or self.goal.result

    def leave(self, subject: Subject, case: GoalCase, before: tuple[Term, Equation | None]) -> None:
        for variable, _ in case.steps:
            variable.solution = None
        if isinstance(subject, MetaVariable):
            subject.solution = None
        elif subject is not None:
            self.goal.patterns.pop(subject, None)
        del self.goal.spine[len(self.goal.spine) - len(case.eliminations) :]
        self.goal.result, self.unifier.pending = before

    def strengthening(self, variable: MetaVariable) -> GoalCase | None:
        """Drops from its context, and from those of the variables in its type, what they cannot mention."""
        collector = Collector(False, self.budget)
        collector.visit(raised_type(variable))
        case, pending = self._begin(ONLY), self.unifier.pending
        for each in [*collector.found, variable]:
            if isinstance(each, MetaVariable) and each.sort is BOX and each.solution is None:
                type = force(each.type, self.budget)
                relevant = self.subordination.relevant(type, by_level(each.psi, ENVIRONMENT, self.budget), True)
                if relevant is not None:
                    Inverse(self.unknowns, None).restrict(each, relevant)
        has_worked = variable.solution is not None
        self._end(case, pending)
        return case if has_worked else None

    def _variable_keys(self, variable: MetaVariable) -> list[object] | None:
        if variable.sort is CONTEXT:
            alternatives = _alternatives(variable)
            return None if alternatives is None else [ONLY, *[(-1 - k, -1) for k in range(len(alternatives))]]
        budget = self.budget
        type = force(variable.type, budget)
        family = type.head if isinstance(type, Root) else None
        keys: list[object] = []
        if variable.sort is BOX and isinstance(family, Entry):
            keys.extend(
                [each for each in self.subordination.constants(family) if not self._plainly_clashes(each, type)]
            )
        elif variable.sort is not PARAMETER:
            return None
        for level, layer in enumerate(by_level(variable.psi, ENVIRONMENT, budget)):
            alternatives = _alternatives(variable_in(layer.base))
            if alternatives is None:
                return None
            blocks = [(drop, place.shape) for drop, place in enumerate(reversed(layer.places))]
            blocks.extend([(-1 - number, each.entry()) for number, each in enumerate(alternatives)])
            for place, block in blocks:
                fields = [k for k, each in fields_of(block, budget) if self._family(each) is family]
                keys.extend(
                    [(place, k, level) if level > 0 else (place, k) for k in (fields if variable.sort is BOX else [-1])]
                )
        return keys

    def _family(self, type: Term) -> Entry | None:
        while isinstance(type, Pi):
            type = force(type.body, self.budget)
        return family_of(type)

    def _plainly_clashes(self, constant: Entry, type: Term) -> bool:
        conclusion = type_of(constant)
        while isinstance(conclusion, Pi):
            conclusion = conclusion.body
        waiting = [(conclusion, type)]
        while len(waiting) > 0:
            generic, term = waiting.pop()
            term = force(term, self.budget)
            if isinstance(generic, Root) and isinstance(term, Root):
                if generic.head is term.head:
                    waiting.extend(zip(generic.args, term.args, strict=False))
                elif isinstance(generic.head, Entry) and not generic.head.defined and isinstance(term.head, Entry):
                    return True
        return False

    def _program_keys(self, binder: LocalVariable | None) -> list[object] | None:
        type = self.goal.result if binder is None else binder.type
        head = type.head if isinstance(type, Root) else None
        if isinstance(head, ProgramEntry):
            self.datatypes.append(head)
            datatype = head.constant
            is_known = isinstance(datatype, Datatype) and len(datatype.constructors) == len(head.constructors)
            return list(head.constructors) if is_known and head.role == (DATATYPE if binder else CODATATYPE) else None
        if binder is None:
            return [ONLY] if isinstance(type, Pi) or head is ARROW else None
        return [ONLY] if head is PRODUCT or sort_of(type) is not None else None

    def _begin(self, key: object) -> GoalCase:
        case = GoalCase(key)
        self.unknowns.made = case.made
        self.unifier.trail.clear()
        return case

    def _end(self, case: GoalCase, pending: Equation | None) -> None:
        for variable in self.unifier.trail:
            assert isinstance(variable, MetaVariable) and variable.solution is not None
            case.steps.append((variable, variable.solution))
        case.pending = self.unifier.pending
        self.unifier.undo(0, pending)
        self.unifier.contexts.clear()
        for made in case.made:
            made.bind()

    def _case(self, subject: Subject, key: object) -> GoalCase:
        case, unifier = self._begin(key), self.unifier
        pending = unifier.pending
        if isinstance(subject, MetaVariable):
            found, expected = self._variable_case(subject, case), subject.type
            subject.solution = case.value
        elif subject is not None:
            found, expected = self._binder_case(subject.type, case), subject.type
        else:
            found, expected = self._extension(case), self.goal.result
        case.is_possible = unifier.unify(found, expected) and self._retry()
        self._end(case, pending)
        if isinstance(subject, MetaVariable):
            subject.solution = None
        return case

    def _retry(self) -> bool:
        """The equations that wait, with the steps of one that fails left on the trail."""
        unifier = self.unifier
        solved = -1
        while unifier.pending is not None and solved < len(unifier.trail):
            solved, waiting, unifier.pending = len(unifier.trail), unifier.equations(), None
            if not all(unifier.unify(equation.left, equation.right) for equation in waiting):
                return False
        return True

    def _variable_case(self, variable: MetaVariable, case: GoalCase) -> Term:
        """Gives the case its value, and returns the type of that."""
        budget, key, psi = self.budget, case.key, variable.psi
        if variable.sort is CONTEXT:
            case.value = NIL
            if isinstance(key, tuple):
                before = self.unknowns.context(variable.name, variable.schema, NOWHERE).occurrence()
                entry = self._instance(variable, key[0], before)
                case.value = snoc(before, "x" if level_of(entry) == 0 else "H", entry)
            return variable.type
        type: Term | None
        if isinstance(key, Entry):
            head: Term = bare(key)
            type = classifier(key)
        else:
            assert isinstance(key, tuple)
            head = self._entry(by_level(psi, ENVIRONMENT, budget)[key[2] if len(key) > 2 else 0], key[0])
            head = head if key[1] < 0 else field(head, key[1], budget)
            type = type_of_path(head, psi, budget)
        assert type is not None
        sigma: Subst | None = None
        while isinstance(type, Pi) and variable.sort is BOX:
            domain = substitute(type.domain, sigma, budget)
            case.arguments.append(self.unifier.omitted(type.var.name, psi, domain, NOWHERE))
            if type.var.bit != NEVER_OCCURS:
                sigma = Subst(type.var, case.arguments[-1], sigma)
            type = force(type.body, budget)
        case.value = apply(head, case.arguments, budget)
        return substitute(type, sigma, budget)

    def _entry(self, layer: Layer, place: int) -> Term:
        if place >= 0:
            return layer.places[-1 - place].path
        type = self._instance(variable_in(layer.base), place, layer.base)
        return self.unknowns.new("#p", PARAMETER, layer.base, type, NOWHERE).at(layer.tail)

    def _instance(self, owner: MetaVariable | None, place: int, psi: Term) -> Term:
        return instance((_alternatives(owner) or [])[-1 - place], psi, self.unifier, NOWHERE, [])

    def _binder_case(self, type: Term, case: GoalCase) -> Term:
        key = case.key
        if isinstance(key, ProgramEntry):
            spine: list[Elimination] = []
            case.pattern = Use(key, spine)
            return self._give(key.type, case, spine, -1)
        if isinstance(type, Root) and type.head is PRODUCT:
            items = [LocalVariable("", item, NOWHERE) for item in type.args]
            case.parts.extend(items)
            case.pattern = Tuple(list(items))
        else:
            variable = self.unifier.omitted_object("", type, NOWHERE)
            case.parts.append(variable)
            case.pattern = Boxed(variable.as_object(), type)
            self.goal.types[case.pattern] = type
        return type

    def _extension(self, case: GoalCase) -> Term:
        """One more argument, or an observation. Returns the type that it is made of."""
        key = case.key
        if not isinstance(key, ProgramEntry):
            case.result = self._give(self.goal.result, case, case.eliminations, 1)
            return self.goal.result
        count, type = 0, key.type
        while isinstance(type, Pi):
            count, type = count + 1, type.body
        given: list[Elimination] = []
        arrow = self._give(key.type, case, given, count)
        case.eliminations.append(Observe(key, [item for item in given if isinstance(item, Instance)]))
        case.result = part(arrow, 1)
        return part(arrow, 0)

    def _give(self, type: Term, case: GoalCase, spine: list[Elimination], count: int) -> Term:
        """Appends new variables for `count` arguments, or for all, and returns the type that is left."""
        sigma: Subst | None = None
        while len(case.parts) != count and (isinstance(type, Pi) or is_form(type, ARROW)):
            if isinstance(type, Pi):
                domain = substitute(domain_of(type), sigma, self.budget)
                variable = self.unifier.omitted_object(type.var.name, domain, NOWHERE)
                case.parts.append(variable)
                spine.append(Instance(variable.as_object(), domain))
                if not is_implicit(type):
                    self.goal.types[spine[-1]] = domain
                sigma, type = Subst(type.var, variable.as_object(), sigma), type.body
            else:
                binder = LocalVariable("", substitute(part(type, 0), sigma, self.budget), NOWHERE)
                case.parts.append(binder)
                spine.append(binder)
                type = part(type, 1)
        return substitute(type, sigma, self.budget)


def _alternatives(variable: MetaVariable | None) -> list[SchemaAlternative] | None:
    """Those of the schema of a context's variable, if it has one."""
    schema = None if variable is None else variable.schema
    return [] if variable is None else schema.alternatives if isinstance(schema, SchemaEntry) else None
