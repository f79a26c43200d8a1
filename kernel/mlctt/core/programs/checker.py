"""The typing of programs. It says nothing of coverage or termination, nor of whether a context is of its schema."""

from typing import Final

from mlctt.core.budget import Budget
from mlctt.core.equality import equal
from mlctt.core.errors import KernelError
from mlctt.core.goals.levels import GoalChecker
from mlctt.core.goals.subordination import Subordination
from mlctt.core.goals.terms import GoalVariable, Schema, quantified, schema_of, telescope
from mlctt.core.goals.variables import Goal
from mlctt.core.programs import terms as p
from mlctt.core.programs.contexts import Application
from mlctt.core.programs.terms import CTYPE, Datatype, Fun, Global, binders_of, head_of, spine_of
from mlctt.core.terms import KIND, TYPE, Apply, Declaration, Pi, Term, Variable

# What is checked. Only an expression runs anything; a pattern assumes what the others must show.
EXPRESSION: Final = 0
VALUE: Final = 1
PATTERN: Final = 2


def typing(budget: Budget, admits_holes: bool = False) -> "ProgramChecker":
    return ProgramChecker(Goal([], Subordination(lambda family: [], [], budget)), admits_holes)


def declare_schema(name: str, level: int, alternatives: list[Term], budget: Budget) -> Schema:
    """g occurs only as the first binder of a type, so an entry of a prefix is an instance in all of the context."""
    schema, checker = Schema(name, level, []), typing(budget)
    for type in alternatives:
        variable = GoalVariable()
        application = Application(Pi(Declaration("g", 0, Apply(schema)), type), budget)
        application.give(checker.bind(variable, application.next()))
        psi = checker.open(application.rest())
        checker.check_context(psi, level)
        binders, target = telescope(type, budget)
        if not all(p.is_lf(it.type, budget) or isinstance(head_of(it.type), Schema) for it in binders):
            raise KernelError("a `some` variable is a context or an object")
        if head_of(target) is not p.SNOC or head_of(spine_of(psi)[0]) is not variable:
            raise KernelError("an alternative adds an entry to its context variable")
        for index, part in enumerate([*[it.type for it in binders], spine_of(target)[1]]):
            is_open = isinstance(part, Pi) and equal(part.declaration.type, Variable(0, index), budget)
            part, index = (part.body, index + 1) if isinstance(part, Pi) and is_open else (part, index)
            if checker.goal.rename(part, list(range(index)), 0, None, False) is None:
                raise KernelError("a type in an alternative mentions the context variable only in its first binder")
    schema.alternatives = alternatives
    return schema


def declare_datatype(name: str, kind: Term, style: str, budget: Budget) -> Datatype:
    """Σ, a : Π…. ctype, whose indices are contexts and objects."""
    checker = typing(budget)
    is_kind, types = checker.open(kind) is CTYPE, [variable.classifier for variable in checker.goal.variables]
    is_index = [p.is_lf(it, budget) or p.is_evidence(it) or isinstance(head_of(it), Schema) for it in types]
    if not is_kind or not all(is_index):
        raise KernelError("the kind of a datatype takes contexts and objects, and ends in `ctype`")
    return Datatype(name, kind, style)


def declare_global(name: str, type: Term, datatype: Datatype | None, budget: Budget) -> Global:
    """Σ, c : T. A function is declared before its body is checked, since that may call it."""
    typing(budget).check_type(type)
    constant, (binders, target) = Global(name, type, datatype), telescope(type, budget)
    if datatype is not None:
        own = [target] if constant.role == p.CONSTRUCTOR else [binder.type for binder in binders]
        if datatype.is_sound or not any(head_of(it) is datatype for it in own):
            raise KernelError("a constructor ends in its datatype, which is not closed yet; an observation takes it")
        datatype.constructors.append(constant)
    return constant


def check_body(function: Global, body: Term, admits_holes: bool, budget: Budget) -> None:
    """·; · ⊢ e ⇐ T"""
    typing(budget, admits_holes).check(body, function.classifier, EXPRESSION)


class ProgramChecker:
    """Δ and Γ are the variables of the goal."""

    def __init__(self, goal: Goal, admits_holes: bool) -> None:
        self.goal = goal
        self.budget = goal.budget
        self.admits_holes = admits_holes
        self.lf = GoalChecker(goal)

    def at_global(self, constant: Global) -> None:
        """Where totality asks for more than typing, it overrides this and the next two."""

    def at_assumption(self, value: Term, type: Term) -> None:
        """A context is given for a schema, or `evident` for its type."""

    def at_fun(self, fun: Fun, type: Term) -> None:
        pass

    def bind(self, variable: GoalVariable, binder: Declaration) -> Term:
        """Δ ⊢ U, for a schema, a type of LF or a type of programs. Adds the variable, and returns its occurrence."""
        head, (phi, target) = head_of(binder.type), telescope(binder.type, self.budget)
        if isinstance(head, Schema):
            is_valid = len(spine_of(binder.type)) == 0 and binder.floor == 0
            self.goal.subordination.admit(head)
        elif p.is_lf(binder.type, self.budget):
            self.lf.check_type(None, binder.type)
            schema = schema_of(target)
            is_valid = schema is None or (binder.floor == p.UNCOUNTED and all(it.floor >= schema.level for it in phi))
        else:
            self.check_type(binder.type)
            is_valid = (binder.floor == p.UNCOUNTED) == p.is_evidence(binder.type)
        if not is_valid or binder.level != 0 or len(binder.context) > 0 or binder.floor not in (0, p.UNCOUNTED):
            raise KernelError("evidence and substitutions are not counted, and a substitution sees no lower level")
        return p.occurrence(self.goal.bind(variable, binder.name, binder.type, 0), binder, self.budget)

    def open(self, type: Term) -> Term:
        """Π….T as T, with a new variable for each binder."""
        application = Application(type, self.budget)
        while application.has_next():
            application.give(self.bind(GoalVariable(), application.next()))
        return application.rest()

    def forget(self, count: int) -> None:
        if len(self.goal.variables) > count:
            self.goal.undo(count, len(self.goal.solved))
            self.lf.closed.clear()

    def check_type(self, type: Term) -> None:
        """Δ ⊢ T"""
        self.budget.enter()
        count, type = len(self.goal.variables), self.open(type)
        head, spine = head_of(type), spine_of(type)
        if p.is_evidence(type) and len(spine) > 1:
            self._check_evidence(spine[0], spine[1] if head is p.RENAMING else None, spine[1 + (head is p.RENAMING) :])
        elif isinstance(head, Datatype):
            if self.apply(head.classifier, spine, PATTERN) is not CTYPE:
                raise KernelError("a datatype has all its indices")
        elif head is not p.SIGMA or len(spine) != 1 or self.open(spine[0]) is not CTYPE:
            raise KernelError("the type of a program ends in a datatype, a `sigma` or evidence")
        self.forget(count)
        self.budget.leave()

    def _check_evidence(self, psi: Term, phi: Term | None, objects: tuple[Term, ...]) -> None:
        """Its objects are over Ψ, and stay one for each binder of Φ, whatever is put for a context variable."""
        binders = self.check_context(psi, -1)
        fields = [TYPE] * len(objects) if phi is None else [it.type for it in self.check_context(phi, -1)]
        if len(fields) != len(objects) or not all(p.is_object(it) and len(spine_of(it)) == 2 for it in objects):
            raise KernelError("evidence has an object for each field")
        for field, (type, term) in zip(fields, [spine_of(it) for it in objects], strict=True):
            self.lf.check_type(None, type)
            self.lf.check(None, term, type)
            own, target = telescope(type, self.budget)
            is_aligned = head_of(field) is head_of(target) or (schema_of(field) or schema_of(target)) is None
            own = own if schema_of(target) else own[: len(binders)]
            if not is_aligned or not self.lf.equal(quantified(own, TYPE), quantified(binders, TYPE)):
                raise KernelError("evidence has objects over its context, and a substitution just for a variable")

    def check_context(self, psi: Term, level: int) -> list[Declaration]:
        """Δ ⊢ Ψ context, all of one level. That is any, if the `level` is negative."""
        binders = binders_of(psi, self.budget)
        for longer, prefix in zip(p.prefixes(psi), p.prefixes(psi)[1:], strict=False):
            own, before = binders_of(longer, self.budget), binders_of(prefix, self.budget)
            is_kind = self.lf.sort_of(None, spine_of(longer)[1]) is KIND and len(own) > len(before)
            if not is_kind or not self.lf.equal(quantified(own[: len(before)], TYPE), quantified(before, TYPE)):
                raise KernelError("an entry adds some fields to its context")
            if any(schema_of(it.type) is not None for it in own[len(before) :]):
                raise KernelError("a context variable stands only at the start")
        self.lf.sort_of(None, quantified(binders[:1], TYPE))
        if len({level, *[it.floor for it in binders]} - {-1}) > 1:
            raise KernelError("the entries of a context have the level of its schema")
        return binders

    def apply(self, type: Term, spine: tuple[Term, ...], mode: int) -> Term:
        """Δ; Γ ⊢ S : T ⇒ T′"""
        self.budget.enter()
        application = Application(type, self.budget)
        for item in spine:
            head = head_of(item)
            if isinstance(head, Global) and head.role == p.OBSERVATION:
                self.at_global(head)
                subject = application.rest()
                application = Application(self.apply(head.classifier, spine_of(item), mode), self.budget)
                if head_of(subject) is not head.datatype or not self.lf.equal(application.next().type, subject):
                    raise KernelError("an observation is made of its own type")
            else:
                self._check_argument(item, application.next(), mode)
            application.give(item)
        self.budget.leave()
        return application.rest()

    def _check_argument(self, item: Term, binder: Declaration, mode: int) -> None:
        schema, spine = head_of(binder.type), spine_of(item)
        if p.is_counted(item) != (binder.floor == 0):
            raise KernelError("an argument is counted if its Π is")
        if isinstance(schema, Schema):
            self.check_context(item, schema.level)
            if mode != PATTERN:
                self.at_assumption(item, binder.type)
        elif not p.is_lf(binder.type, self.budget):
            self.check(item, binder.type, mode)
        elif not p.is_object(item) or len(spine) != 2 or (mode == PATTERN and not self.lf.equal(spine[0], binder.type)):
            raise KernelError("an object in a type or a pattern tells the type of its Π")
        else:
            if mode == PATTERN:
                self.lf.check_type(None, spine[0])
            self.lf.check(None, spine[1], binder.type)

    def check(self, term: Term, type: Term, mode: int) -> None:
        """Δ; Γ ⊢ e ⇐ T"""
        self.budget.enter()
        head, spine = head_of(term), spine_of(term)
        is_value = p.has_role(term, p.CONSTRUCTOR) or (isinstance(head, GoalVariable) and len(spine) == 0)
        if head is p.PACK and head_of(type) is p.SIGMA:
            holds = self.apply(spine_of(type)[0], spine, mode) is CTYPE
        elif head is p.EVIDENT or head is p.HOLE:
            holds = len(spine) == 0 and (p.is_evidence(type) if head is p.EVIDENT else self.admits_holes)
            if holds and head is p.EVIDENT and mode != PATTERN:
                self.at_assumption(term, type)
        elif mode != EXPRESSION and not is_value:
            raise KernelError("a pattern or a value runs nothing")
        else:
            holds = self.lf.equal(self.apply(self._synthesize(term, type), spine, mode), type)
        if not holds:
            raise KernelError("a program has not the expected type")
        self.budget.leave()

    def _synthesize(self, term: Term, expected: Term) -> Term:
        """The type of its head."""
        head = head_of(term)
        if isinstance(head, Global) and head.role != p.OBSERVATION:
            self.at_global(head)
        elif isinstance(head, Fun):
            type = expected if head.classifier is CTYPE else head.classifier
            if type is not expected:
                self.check_type(type)
            for branch in head.branches:
                count = len(self.goal.variables)
                if len(branch.variables) != len(branch.binders):
                    raise KernelError("a branch has a binder for each variable")
                for variable, binder in zip(branch.variables, branch.binders, strict=True):
                    self.bind(variable, binder)
                self.check(branch.body, self.apply(type, branch.patterns, PATTERN), EXPRESSION)
                self.forget(count)
            self.at_fun(head, type)
            return type
        elif not isinstance(head, GoalVariable) or not self.goal.has(head) or p.is_lf(head.classifier, self.budget):
            raise KernelError("the head of a program is a variable in scope, a function, a constructor or a `fun`")
        return head.classifier
