"""What the exact pass carries along: the current scope, the unifier, and what it has found so far."""

from typing import final

from mlctt.core.budget import Budget
from mlctt.elab.resolved import Local
from mlctt.raised.lifting import type_of
from mlctt.raised.problems import Expectation, Problem
from mlctt.raised.simple import Arrow, Base, Simple, arity_of, is_circular, level_of, resolve
from mlctt.raised.site import Chop, Hole, Site
from mlctt.raised.terms import EMPTY, IN_TYPE, UNKNOWN, Context, Entry, Free, Pi, Term, Var, local_bit
from mlctt.raised.unify import Unifier
from mlctt.report.declarations import Related
from mlctt.syntax.tree import Node


@final
class State:
    """`broken` tells that some subterm is `UNKNOWN`. `doubts` are errors that count only if nothing else went wrong.

    `sites`, if it is a list, receives every subterm.
    """

    def __init__(self, problems: list[Problem], budget: Budget) -> None:
        self.budget = budget
        self.unifier = Unifier(budget)
        self.unifier.lenient = True
        self.unifier.keeps_floors = False
        self.problems = problems
        self.doubts: list[Problem] = []
        self.holes: list[Hole] = []
        self.frees: list[Free] = []
        self.sites: list[Site] | None = None
        self.context = EMPTY
        self.chop: Chop | None = None
        self.serial = 0
        self.rank = IN_TYPE
        self.broken = False

    def fail(self, where: Node, code: str, parts: list[str | Term]) -> Problem:
        problem = Problem(where, code, parts, self.context)
        self.problems.append(problem)
        self.broken = True
        return problem

    def site(self, where: Node, term: Term, type: Term) -> Site:
        return Site(where, self.context, self.chop, term, type)

    def record(self, where: Node, term: Term, type: Term) -> None:
        if self.sites is not None:
            self.sites.append(self.site(where, term, type))

    def variable(self, name: str, level: int, arity: int) -> Var:
        self.serial += 1
        return Var(name, level, arity, local_bit(self.serial))

    def bind(self, local: Local, level: int, arity: int, type: Term) -> Var:
        var = self.variable(local.name.text, level, arity)
        self.context = local.binding = Context(var, type, self.context)
        local.serial = self.serial
        return var

    def enter_chop(self, level: int, reason: str) -> None:
        self.chop = Chop(level, reason, self.context, self.serial, self.chop)
        self.budget.spend(self.context.size >> 3)
        self.context = self.context.chop(level)

    def is_visible(self, local: Local, where: Node) -> bool:
        """Reports `chopped` if not."""
        level = local.binding.var.level
        culprit: Chop | None = None
        chop = self.chop
        while chop is not None and chop.serial >= local.serial:
            if chop.level > level and (culprit is None or chop.level > culprit.level):
                culprit = chop
            chop = chop.rest
        if culprit is None or local.binding.type is UNKNOWN:
            return True
        name = local.name.text
        message = f"`{name}` has level {level}, but level {culprit.level} is needed here: {culprit.explanation()}"
        problem = self.fail(where, "chopped", [message])
        problem.related = Related(local.name.start, local.name.end, f"`{name}` is bound here, at level {level}")
        problem.level = culprit.level
        return False

    def expect(self, where: Node, found: Term, expected: Term) -> bool:
        """Unify the type that a subterm has with the one it needs, and blame it for what fails now or later."""
        unifier = self.unifier
        mark, pending = len(unifier.trail), unifier.pending
        if not unifier.unify(found, expected):
            unifier.undo(mark, pending)
            self.problems.append(Expectation(where, self.context, expected, found).problem())
            self.broken = True
            return False
        equation = unifier.pending
        if equation is not None:
            while equation is not None and equation is not pending:
                equation.cause = Expectation(where, self.context, expected, found)
                equation = equation.rest
            self.settle()
        return True

    def settle(self) -> None:
        for equation in self.unifier.settle():
            cause = equation.cause
            assert isinstance(cause, Expectation)
            self.problems.append(cause.problem())
            self.broken = True

    def type_of_shape(self, simple: Simple, context: Context, rank: int, where: Node, subject: str) -> Term:
        """The most general type with a shape that the first pass found."""
        type = self.realise(simple, context, rank, where)
        if type is not None:
            return type
        if is_circular(simple, self.budget):
            code, message = "type-mismatch", f"No type fits {subject}: it would have to contain itself"
        else:
            code, message = "ambiguous", f"The type of {subject} cannot be inferred; write it"
        self.doubts.append(Problem(where, code, [message]))
        return UNKNOWN

    def realise(self, simple: Simple, context: Context, rank: int, where: Node) -> Term | None:
        simple = resolve(simple)
        if isinstance(simple, Base):
            family = simple.family
            if not isinstance(family, Entry):
                return None
            return self.unifier.saturate(family, type_of(family), context, rank, where)[0]
        if not isinstance(simple, Arrow):
            return None
        self.budget.enter()
        var = self.variable("", level_of(simple.stratum, simple.domain, self.budget), arity_of(simple.stratum))
        domain = self.realise(simple.domain, context.chop(var.level), rank, where)
        body = None if domain is None else self.realise(simple.codomain, Context(var, domain, context), rank, where)
        self.budget.leave()
        return None if domain is None or body is None else Pi(var, domain, body)
