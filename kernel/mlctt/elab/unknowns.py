"""What the text leaves open: `_`, holes and implicit variables."""

from typing import final

from mlctt.elab.problems import Problem
from mlctt.elab.resolved import Application, Blank, Implicit
from mlctt.elab.simple import UNSET, Base, Simple, SimpleArrow, Undetermined, arity_of, resolve
from mlctt.elab.site import HoleSite
from mlctt.elab.state import State
from mlctt.raised.pruning import Pruner
from mlctt.raised.reduction import force, fresh, instantiate
from mlctt.raised.terms import (
    EMPTY,
    FLOATING,
    HOLE,
    IN_BODY,
    IN_TYPE,
    TYPE,
    UNKNOWN,
    WRITTEN_IN_BODY,
    Context,
    Free,
    Lam,
    Meta,
    Pi,
    Root,
    Term,
    bare,
    conclusion_of,
)
from mlctt.report.declarations import Related
from mlctt.syntax.mlf.habits import advice_on
from mlctt.syntax.notation import Notation
from mlctt.syntax.tree import NO_LEVEL, Name


@final
class Unknowns:
    """With `flexible`, as in a query, an implicit variable is there to be solved.

    `lacks_type`: a hole stands for a type of which nothing is known, as in `<- ?premise`.
    """

    def __init__(self, state: State, notation: Notation) -> None:
        self.state = state
        self.notation = notation
        self.flexible = False
        self.lacks_type = False
        self.named: dict[str, HoleSite] = {}

    def blank(self, expr: Blank, expected: Term | None, unwritten: int) -> tuple[Term, Term]:
        state = self.state
        name = expr.name
        if expected is None:
            if _is_kind(expr.simple) or not isinstance(resolve(expr.value), Undetermined):
                expected = self._kind_of_shape(expr.simple, state.context, expr)
                if expected is UNKNOWN:
                    return self._family(expr, expected), expected
            else:
                expected = state.type_of_shape(expr.simple, state.context, state.rank, expr, "this term")
        if conclusion_of(expected) is TYPE:
            if name is None or self.flexible or not isinstance(resolve(expr.value), Undetermined):
                return self._family(expr, expected), expected
            self.lacks_type = True
        if name is None:
            rank = WRITTEN_IN_BODY if state.rank == IN_BODY else state.rank
            context, type = state.context, expected
            if self.notation.closes_blanks:
                closed = Pruner(None, [], state.unifier.trail, state.budget).admit(expected, True)
                context, type = (context, type) if closed is None else (EMPTY, closed)
            term = state.unifier.new_meta("", context, type, rank, expr)
            if state.chop is not None:
                state.note_chops(term, None)
            return term, expected
        earlier = self.named.get(name)
        if earlier is not None:
            if self.notation.holes_are_names and earlier.site.context is EMPTY:
                return earlier.site.term if state.expect(expr, earlier.site.type, expected) else UNKNOWN, expected
            state.fail(expr, "syntax", [f"Another hole of this declaration is already named `?{name}`"])
        term = state.unifier.new_meta(name, state.context, expected, HOLE, expr)
        hole = HoleSite(name, state.site(expr, term, expected), _meta_of(term), unwritten)
        state.note_chops(term, None)
        hole.meta.level = hole.site.floor()
        state.holes.append(hole)
        if name and earlier is None:
            self.named[name] = hole
        return term, expected

    def applied_hole(self, head: Blank, expr: Application) -> tuple[Term, Term, int]:
        """`?h[σ]`, and `?h a` in Twelf's notation, mention an earlier hole as the printer does. Adds its arity."""
        earlier = self.named.get(head.name or "")
        if earlier is None or not (self.notation.holes_are_names or expr.entries != UNSET):
            term, type = self.blank(head, None, 0)
            self.state.record(head, term, type)
            return term, type, max(expr.entries, 0)
        site = earlier.site
        context = site.context.sorted()
        return context.lambdas(site.term), context.pis(site.type), context.size if self.notation.has_levels else 0

    def implicit(self, variable: Implicit, expr: Application, expected: Term | None) -> tuple[Term, Term]:
        free = variable.free
        if free is None:
            free = variable.free = self._introduce(variable, expr, expected)
            if self.flexible:
                variable.value = self.state.unifier.new_meta(free.name, EMPTY, free.type, IN_TYPE, free.origin)
            else:
                self.state.frees.append(free)
        name = expr.name
        if name is not None and name.level != NO_LEVEL:
            free.least_level = max(free.least_level, name.level)
        if expr.entries != UNSET:
            free.least_level = max(free.least_level, 1)
        if variable.marked is not None and name is not None:
            self._keep_written_level(variable.marked, name, free, expr.entries != UNSET)
        return variable.value or bare(free), free.type

    def _keep_written_level(self, marked: Name, name: Name, free: Free, has_brackets: bool) -> None:
        """One variable has one level, and a written level is never raised."""
        state = self.state
        text, level = name.text, marked.level
        chop = None if state.chop is None else state.chop.strictest()
        if name.level != NO_LEVEL and name.level != level:
            problem = state.fail(name, "level", [f"`{text}` has level {level}, not {name.level}"])
            problem.level = level
        elif chop is not None and chop.level > level:
            problem = state.fail(name, "chopped", [chop.refusal(text, level)])
            problem.level = chop.level
        else:
            if level == 0 and has_brackets:
                state.fail(name, "level", [f"`{text}` has level 0, and takes no substitution"]).level = 1
            elif name is marked:
                state.lies_above(name, f"`{text}`", level, free.arity, free.type)
            return
        problem.related = Related(marked.start, marked.end, f"`{text}` is given level {level} here")

    def _introduce(self, variable: Implicit, expr: Application, expected: Term | None) -> Free:
        state = self.state
        name = variable.name
        arity = arity_of(variable.level_var)
        if (expected is not None and conclusion_of(expected) is TYPE) or _is_kind(variable.simple):
            message = f"`{name.text}` is not declared, and an implicit variable cannot stand for a type"
            state.fail(name, "unbound-name", [message + advice_on(name.text)])
            type: Term = UNKNOWN
        elif isinstance(expected, Root) and expected.mask | FLOATING == FLOATING and not expr.arguments and arity == 0:
            type = force(expected, state.budget)
        else:
            type = state.type_of_shape(variable.simple, EMPTY, IN_TYPE, name, f"`{name.text}`")
        return Free(name.text, type, arity, name)

    def _family(self, expr: Blank, kind: Term) -> Term:
        """An omitted type or family. Only its shape can tell which family it is, and then a hole is no goal."""
        state = self.state
        context = state.context
        while isinstance(kind, Pi):
            context = Context(fresh(kind.var, state.budget), kind.domain, context)
            kind = instantiate(kind.var, kind.body, context.term, state.budget)
        family = state.realise(expr.value, context, state.rank, expr) if kind is TYPE else None
        if family is None:
            state.doubts.append(Problem(expr, "ambiguous", ["The type that stands here cannot be inferred; write it"]))
            return UNKNOWN
        return context.lambdas(family, state.context)

    def _kind_of_shape(self, simple: Simple, context: Context, expr: Blank) -> Term:
        state = self.state
        simple = resolve(simple)
        if not isinstance(simple, SimpleArrow):
            return TYPE
        domain = state.realise(simple.domain, context, state.rank, expr)
        if domain is None:
            return UNKNOWN
        var = state.variable("", 0, 0)
        body = self._kind_of_shape(simple.codomain, Context(var, domain, context), expr)
        return UNKNOWN if body is UNKNOWN else Pi(var, domain, body)


def _meta_of(term: Term) -> Meta:
    while isinstance(term, Lam):
        term = term.body
    assert isinstance(term, Root)
    meta = term.head
    assert isinstance(meta, Meta)
    return meta


def _is_kind(simple: Simple) -> bool:
    simple = resolve(simple)
    while isinstance(simple, SimpleArrow):
        simple = resolve(simple.codomain)
    return isinstance(simple, Base) and simple.family is TYPE
