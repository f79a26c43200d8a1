"""What the exact pass carries along: the current scope, the unifier, and what it has found so far."""

from typing import final

from mlctt.core.budget import Budget
from mlctt.elab.problems import Expectation, Problem
from mlctt.elab.resolved import Local
from mlctt.elab.simple import Base, Simple, SimpleArrow, arity_of, is_circular, level_of, resolve
from mlctt.elab.site import Chop, HoleSite, Site
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import goal_in
from mlctt.raised.terms import EMPTY, IN_TYPE, UNKNOWN, Context, Entry, Free, Pi, Term, Var, local_bit
from mlctt.raised.unify import Unifier
from mlctt.report.declarations import Related
from mlctt.syntax.tree import Node


@final
class ImplicitArgument:
    """The chop that the implicit argument `var` of `entry` makes in the context `outer`."""

    def __init__(self, entry: Entry, var: Var, outer: Context) -> None:
        self.entry = entry
        self.var = var
        self.outer = outer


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
        self.holes: list[HoleSite] = []
        self.frees: list[Free] = []
        self.locals: list[Local] = []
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
        self.locals.append(local)
        return var

    def binder_of(self, var: Var) -> Related | None:
        for local in reversed(self.locals):
            if local.binding.var is var:
                return Related(local.name.start, local.name.end, f"`{var.name}` is bound here, at level {var.level}")
        return None

    def note_chops(self, unknown: Term, own: ImplicitArgument | None) -> None:
        """Lets a later mismatch tell why a new unknown cannot mention a variable."""
        meta = goal_in(unknown, self.budget)
        if meta is not None:
            meta.chops = tuple([chop for chop in (own, self.chop) if chop is not None])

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
        problem = self.fail(where, "chopped", [culprit.refusal(name, level)])
        problem.related = self.binder_of(local.binding.var)
        problem.level = culprit.level
        return False

    def lies_above(self, where: Node, subject: str, level: int, arity: int, type: Term) -> bool:
        """What `Ψ ⊢ Φⁿ ctx` asks of the levels in a context that was inferred: the first `arity` Πs of `type`."""
        previous = level
        for _ in range(arity):
            if not isinstance(type, Pi):
                break
            own = type.var.level
            if own >= level:
                message = f"Level {level} is too low for {subject}: it takes a substitution"
                message += ", so it needs level 1 at least" if own == 0 else f" for a variable of level {own}"
                self.fail(where, "level", [message]).level = own + 1
                return False
            if own > previous:
                message = f"The context of {subject} must list its variables of higher levels first"
                self.fail(where, "context-order", [message])
                return False
            previous, type = own, type.body
        return True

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
        if not isinstance(simple, SimpleArrow):
            return None
        self.budget.enter()
        var = self.variable("", level_of(simple.level_var, simple.domain, self.budget), arity_of(simple.level_var))
        domain = self.realise(simple.domain, context.chop(var.level), rank, where)
        if domain is not None and not self.lies_above(where, "a parameter here", var.level, var.arity, domain):
            domain = None
        body = None if domain is None else self.realise(simple.codomain, Context(var, domain, context), rank, where)
        self.budget.leave()
        return None if domain is None or body is None else Pi(var, domain, body)
