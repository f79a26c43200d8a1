"""The second pass: bidirectional reconstruction. It goes on after an error, with `UNKNOWN` for the wrong subterm."""

from typing import final

from mlctt.elab.levels import LevelInference
from mlctt.elab.misreadings import arrow_advice
from mlctt.elab.resolved import (
    Annotated,
    Application,
    Blank,
    Expr,
    Function,
    Hatted,
    Implicit,
    Local,
    Product,
    Universe,
    bare_arity,
    is_unusable,
)
from mlctt.elab.simple import UNSET, LevelVar, arity_of, level_of
from mlctt.elab.state import ImplicitArgument, State
from mlctt.elab.unknowns import Unknowns
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import Subst, apply, expose, instantiate, substitute
from mlctt.raised.terms import (
    ANONYMOUS,
    KIND,
    NEVER_OCCURS,
    NO_ARGS,
    TYPE,
    UNKNOWN,
    Context,
    Entry,
    Lam,
    Pi,
    Term,
    Var,
    bare,
    root,
    without_last,
)
from mlctt.report.declarations import counted
from mlctt.signature.scope import Symbol
from mlctt.syntax.tree import NO_LEVEL, Name, Node


@final
class _Deferred:
    """An argument that the result type does not mention, at `position` in the spine."""

    def __init__(self, position: int, expr: Expr, var: Var, type: Term) -> None:
        self.position = position
        self.expr = expr
        self.var = var
        self.type = type


@final
class Elaborator:
    def __init__(self, state: State, unknowns: Unknowns, levels: LevelInference) -> None:
        self.levels = levels
        self.state = state
        self.unknowns = unknowns
        self.budget = state.budget

    def classifier(self, expr: Expr) -> tuple[Term, Term]:
        """A type or a kind, with its sort."""
        return self.term(expr, None if isinstance(expr, (Product, Universe)) else TYPE)

    def check(self, expr: Expr, expected: Term) -> Term:
        return self.term(expr, expected)[0]

    def answer(self, expr: Expr, expected: Term | None) -> tuple[Term, Term]:
        """`term`, except that a variable with a context may stand alone, for the function over that context."""
        if not isinstance(expr, Application) or bare_arity(expr) == 0:
            return self.term(expr, expected)
        term, type = self._application(expr, expected, bare_arity(expr))
        self.state.record(expr, term, type)
        return term, type

    def term(self, expr: Expr, expected: Term | None) -> tuple[Term, Term]:
        """Ψ ⊢ e ⇐ A, or Ψ ⊢ e ⇒ A without `expected`. Returns the term and its type."""
        state = self.state
        if self.levels.is_open:
            self.levels.settle()
        self.budget.enter()
        if isinstance(expr, Application):
            term, type = self._application(expr, expected, 0)
        elif isinstance(expr, Function):
            term, type = self._function(expr, expected)
        elif isinstance(expr, Blank):
            term, type = self.unknowns.blank(expr, expected, 0)
        elif isinstance(expr, Product):
            term, type = self._product(expr, expected)
        elif isinstance(expr, Annotated):
            type = self.classifier(expr.type)[0]
            fits = expected is None or state.expect(expr, type, expected)
            term = self.check(expr.term, type)
            term = term if fits else UNKNOWN
        elif isinstance(expr, Hatted):
            state.fail(expr, "arity", ["A hat stands only as an argument whose variable has a context; use \\ for a λ"])
            term, type = self._hat(expr, UNKNOWN), UNKNOWN
        else:
            term, type = TYPE, KIND
            if expected is not None and expected is not UNKNOWN:
                state.fail(expr, "type-mismatch", ["`type` is a kind: it can only end the classifier of a family"])
                term = UNKNOWN
        self.budget.leave()
        if state.sites is not None:
            state.record(expr, term, type)
        return term, type

    def _product(self, expr: Product, expected: Term | None) -> tuple[Term, Term]:
        state = self.state
        outer = state.context
        local = expr.local
        level, arity = level_of(local.level_var, local.simple, self.budget), arity_of(local.level_var)
        domain = self._domain(local, level)
        if local.name.text != "":
            var = state.bind(local, level, arity, domain)
        else:
            var = ANONYMOUS if level == 0 and arity == 0 else Var("", level, arity, NEVER_OCCURS)
        body, sort = self.term(expr.body, TYPE) if expected is TYPE else self.classifier(expr.body)
        state.context = outer
        if expected is not None and not state.expect(expr, sort, expected):
            return UNKNOWN, sort
        return Pi(var, domain, body), sort

    def _domain(self, local: Local, level: int) -> Term:
        """The raised type of xⁿ : A[Φ]. Both Φ and A see only Ψ|n."""
        state = self.state
        twin = local.twin
        if twin is not None and twin.binding.var.level == level:
            return twin.binding.type
        outer, chop = state.context, state.chop
        if level > 0:
            subject = f"`{local.name.text}`" if local.name.text else "an argument"
            state.enter_chop(level, f"this is the type of {subject}, of level {level}")
        start = state.context
        if local.context is not None:
            self._context(local, local.context, level)
        if local.type is None:
            type = state.type_of_shape(local.simple, start, state.rank, local.name, f"`{local.name.text}`")
            if not state.lies_above(local.name, f"`{local.name.text}`", level, arity_of(local.level_var), type):
                type = UNKNOWN
        else:
            type = self.check(local.type, TYPE)
        inner = state.context
        while inner is not start:
            type = Pi(inner.var, inner.type, type)
            inner = without_last(inner, 1)
        state.context, state.chop = outer, chop
        return type

    def _context(self, owner: Local, entries: list[Local], level: int) -> None:
        """Ψ ⊢ Φⁿ ctx: the levels descend, and lie below n."""
        state = self.state
        self.budget.enter()
        previous = level
        for entry in entries:
            own = level_of(entry.level_var, entry.simple, self.budget)
            name = entry.name.text
            if own >= level:
                message = f"`{owner.name.text}` has level {level}, but must lie above `{name}`, of level {own}"
                state.fail(owner.name, "level", [message]).level = own + 1
            elif own > previous:
                message = f"A context lists higher levels first: `{name}`, of level {own}, follows level {previous}"
                state.fail(entry.name, "context-order", [message]).level = own
            previous = own
            state.bind(entry, own, arity_of(entry.level_var), self._domain(entry, own))
        self.budget.leave()

    def _function(self, expr: Function, expected: Term | None) -> tuple[Term, Term]:
        state = self.state
        outer = state.context
        local = expr.local
        if expected is UNKNOWN:
            self._bind_unknown(local)
            self.check(expr.body, UNKNOWN)
            state.context = outer
            return UNKNOWN, UNKNOWN
        arrow = None if expected is None else expose(expected, self.budget)
        if isinstance(arrow, Pi):
            var = self._bind_against(local, arrow)
            body = self.check(expr.body, instantiate(arrow.var, arrow.body, state.context.term, self.budget))
            state.context = outer
            return Lam(var, body), arrow
        level = level_of(local.level_var, local.simple, self.budget)
        domain = self._domain(local, level)
        var = state.bind(local, level, local.arity(), domain)
        body, type = self.term(expr.body, None)
        if type is KIND:
            state.fail(expr.body, "type-mismatch", ["A function cannot return a kind"])
        state.context = outer
        type = Pi(var, domain, type)
        if expected is not None and domain is UNKNOWN:
            state.fail(expr, "type-mismatch", ["Type mismatch\nexpected: ", expected, "\nfound:    a function"])
            return UNKNOWN, type
        if expected is not None and not state.expect(expr, type, expected):
            return UNKNOWN, type
        return Lam(var, body), type

    def _bind_against(self, local: Local, arrow: Pi) -> Var:
        """A λ or a hat takes its level and type from the Π; what is written must agree."""
        state = self.state
        level, arity = arrow.var.level, arrow.var.arity
        self._check_level(local.name, level)
        if local.type is not None:
            written = 0 if local.context is None else len(local.context)
            needs = (
                level if written == arity else max(level, level_of(LevelVar(UNSET, written), local.simple, self.budget))
            )
            domain = self._domain(local, needs)
            if written == arity:
                state.expect(local.type, domain, arrow.domain)
            else:
                needed = counted(arity, "variable")
                state.fail(local.name, "type-mismatch", [f"The context of `{local.name.text}` must have {needed}"])
        return state.bind(local, level, arity, arrow.domain)

    def _bind_unknown(self, local: Local) -> None:
        level = level_of(local.level_var, local.simple, self.budget)
        type = UNKNOWN if local.type is None else self._domain(local, level)
        self.state.bind(local, level, local.arity(), type)

    def _check_level(self, name: Name, level: int) -> None:
        if name.level != NO_LEVEL and name.level != level:
            self.state.fail(name, "level", [f"`{name.text}` has level {level} here, not {name.level}"]).level = level

    def _application(self, expr: Application, expected: Term | None, hat: int) -> tuple[Term, Term]:
        """`hat` is the length of the context that a bare variable must have here."""
        state, budget = self.state, self.budget
        head = expr.head
        if isinstance(head, Symbol):
            return self._constant(expr, head.entry, expected)
        function: Term = UNKNOWN
        type: Term = UNKNOWN
        arity = 0
        name = expr.name
        if isinstance(head, Local) and name is not None:
            if state.is_visible(head, name) and head.binding.type is not UNKNOWN:
                function, type, arity = head.binding.term, head.binding.type, head.binding.var.arity
                self._check_level(name, head.binding.var.level)
        elif isinstance(head, Implicit):
            function, type = self.unknowns.implicit(head, expr, expected)
            arity = arity_of(head.level_var)
        elif isinstance(head, Blank) and head.name is not None:
            function, type, arity = self.unknowns.applied_hole(head, expr)
        elif isinstance(head, Expr):
            function, type = self.term(head, None)
        if type is not UNKNOWN and (arity > 0 or expr.entries > 0) and not self._has_entries(expr, arity, hat, type):
            function = type = UNKNOWN
        if name is not None and state.sites is not None and len(expr.arguments) > 0:
            state.record(name, function, type)
        if type is UNKNOWN:
            return self._skip(expr, 0, expected)
        if len(expr.arguments) == 0:
            return function if expected is None or state.expect(expr, type, expected) else UNKNOWN, type
        args: list[Term] = []
        fits, type = self._spine(expr, type, None, args, expected)
        return apply(function, args, budget) if fits else UNKNOWN, type

    def _has_entries(self, expr: Application, arity: int, hat: int, type: Term) -> bool:
        if expr.entries == arity or (expr.entries == UNSET and hat == arity):
            return True
        subject = "This" if expr.name is None else f"`{expr.name.text}`"
        needs = f"needs a substitution of {counted(arity, 'entry', 'entries')}" if arity else "has no context"
        given = "" if expr.entries == UNSET else f", but is given {expr.entries}"
        problem = self.state.fail(
            expr if expr.entries != UNSET else expr.name or expr, "arity", [f"{subject} {needs}{given}"]
        )
        problem.names = _parameter_names(type, arity)
        return False

    def _constant(self, expr: Application, entry: Entry, expected: Term | None) -> tuple[Term, Term]:
        state, budget = self.state, self.budget
        type = type_of(entry)
        if expr.entries != UNSET and type is not UNKNOWN:
            advice = "; a type with a context is written `(a M)[]`, and stands only as a domain" * (expr.entries == 0)
            state.fail(expr, "arity", [f"`{entry.name}` is a constant, and takes no substitution{advice}"])
            type = UNKNOWN
        if type is UNKNOWN:
            return self._skip(expr, 0, expected)
        name = expr.name or expr
        if isinstance(name, Name) and name.level != NO_LEVEL:
            state.fail(name, "level", [f"`{entry.name}` is a constant, and has no level"])
        args: list[Term] = NO_ARGS if entry.implicit == 0 and len(expr.arguments) == 0 else []
        sigma: Subst | None = None
        for _ in range(entry.implicit):
            assert isinstance(type, Pi)
            var = type.var
            domain = substitute(type.domain, sigma, budget)
            arg = state.unifier.new_meta(var.name, state.context.chop(var.level), domain, state.rank, name)
            if var.level > 0 or state.chop is not None:
                state.note_chops(arg, ImplicitArgument(entry, var, state.context))
            args.append(arg)
            if var.bit != NEVER_OCCURS:
                sigma = Subst(var, arg, sigma)
            type = type.body
        if state.sites is not None and len(expr.arguments) > 0:
            state.record(name, root(entry, args.copy()), substitute(type, sigma, budget))
        fits, type = self._spine(expr, type, sigma, args, expected)
        return root(entry, args) if fits else UNKNOWN, type

    def _spine(
        self, expr: Application, type: Term, sigma: Subst | None, args: list[Term], expected: Term | None
    ) -> tuple[bool, Term]:
        """Appends the arguments of a head of type [σ]A to `args`. Tells whether the result fits, and its type.

        The result type is unified before the arguments that it does not mention, which are then checked with all
        that is known. So a mismatch is found at the smallest wrong subterm.
        """
        state, budget = self.state, self.budget
        deferred: list[_Deferred] = []
        given = 0
        for argument in expr.arguments:
            if not isinstance(type, Pi):
                type = expose(substitute(type, sigma, budget), budget)
                sigma = None
                if not isinstance(type, Pi):
                    break
            domain = substitute(type.domain, sigma, budget)
            if type.var.bit != NEVER_OCCURS:
                arg = self._argument(argument, type.var, domain, expr)
                sigma = Subst(type.var, arg, sigma)
            else:
                deferred.append(_Deferred(len(args), argument, type.var, domain))
                arg = UNKNOWN
            args.append(arg)
            type = type.body
            given += 1
        type = substitute(type, sigma, budget)
        fits = given == len(expr.arguments) and (expected is None or state.expect(expr, type, expected))
        for later in deferred:
            args[later.position] = self._argument(later.expr, later.var, later.type, expr)
        if given < len(expr.arguments):
            if type is not UNKNOWN:
                surplus = Node(expr.arguments[given].start, expr.arguments[-1].end)
                before = "This is one argument too many: without it, the type is already "
                state.fail(surplus, "type-mismatch", [before, type, arrow_advice(expr)])
            return False, self._skip(expr, given, expected)[1]
        return fits, type

    def _skip(self, expr: Application, first: int, expected: Term | None) -> tuple[Term, Term]:
        """The head is unusable, but its arguments may hold goals and errors of their own."""
        if expr.head is None or isinstance(expr.head, Symbol):
            self.state.broken = True
        for argument in expr.arguments[first:]:
            self._against_unknown(argument)
        return UNKNOWN, expected or UNKNOWN

    def _against_unknown(self, expr: Expr) -> None:
        if isinstance(expr, Hatted):
            self._hat(expr, UNKNOWN)
        elif isinstance(expr, Application):
            self.budget.enter()
            term, type = self._application(expr, UNKNOWN, bare_arity(expr))
            self.budget.leave()
            self.state.record(expr, term, type)
        else:
            self.check(expr, UNKNOWN)

    def _argument(self, expr: Expr, var: Var, type: Term, owner: Application) -> Term:
        """Ψ|n ++ Φ ⊢ N ⇐ A, for xⁿ : A[Φ] with the raised `type`."""
        if var.level == 0:
            return self.check(expr, type)
        state = self.state
        outer, chop = state.context, state.chop
        of = "" if owner.name is None else f" to `{owner.name.text}`"
        state.enter_chop(var.level, f"this is an argument of level {var.level}{of}")
        arity = var.arity
        if arity == 0:
            term = self.check(expr, type)
        elif isinstance(expr, Hatted) and len(expr.locals) == arity:
            term = self._hat(expr, type)
            state.record(expr, term, type)
        elif isinstance(expr, Blank):
            term = self._unwritten_hat(expr, arity, type)
        elif isinstance(expr, Application) and (bare_arity(expr) == arity or is_unusable(expr)):
            term = self._application(expr, type, arity)[0]
            state.record(expr, term, type)
        else:
            names = _parameter_names(type, arity)
            given = f", not {len(expr.locals)}" if isinstance(expr, Hatted) else ""
            message = f"This argument needs a hat of {counted(arity, 'variable')}{given}: ({' '.join(names)}. …)"
            state.fail(expr, "arity", [message]).names = names
            self._against_unknown(expr)
            term = UNKNOWN
        state.context, state.chop = outer, chop
        return term

    def _hat(self, expr: Hatted, type: Term) -> Term:
        state = self.state
        outer = state.context
        for local in expr.locals:
            if isinstance(type, Pi):
                self._bind_against(local, type)
                type = instantiate(type.var, type.body, state.context.term, self.budget)
            else:
                self._bind_unknown(local)
        return self._close(self.check(expr.body, type), outer)

    def _unwritten_hat(self, expr: Blank, arity: int, type: Term) -> Term:
        state = self.state
        outer = state.context
        for _ in range(arity):
            if isinstance(type, Pi):
                var = state.variable(type.var.name, type.var.level, type.var.arity)
                state.context = Context(var, type.domain, state.context)
                type = instantiate(type.var, type.body, bare(var), self.budget)
        term = self.unknowns.blank(expr, type, state.context.size - outer.size)[0]
        state.record(expr, term, type)
        return self._close(term, outer)

    def _close(self, body: Term, outer: Context) -> Term:
        state = self.state
        body = state.context.lambdas(body, outer)
        state.context = outer
        return body


def _parameter_names(type: Term, count: int) -> tuple[str, ...]:
    names: list[str] = []
    while len(names) < count and isinstance(type, Pi):
        names.append(type.var.name or "x")
        type = type.body
    return tuple(names)
