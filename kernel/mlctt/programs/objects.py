"""Reconstruction inside a box: LF terms and types. Each is over `E`, in its `Binders`."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.constants import classifier, unfolded
from mlctt.programs.entries import is_lf
from mlctt.programs.frames import Binders, ProgramSite
from mlctt.programs.levels import Layer, by_level, context_level, hat_level, height_of, level_of
from mlctt.programs.names import application, constant_named, ungrouped, use_constant
from mlctt.programs.reading import chopped
from mlctt.programs.state import IN_EXPRESSION, Failure, ProgramState, failure
from mlctt.programs.terms import (
    ENV,
    ENVIRONMENT,
    NIL,
    SNOC,
    UNIT,
    Entries,
    Label,
    abstract,
    at,
    enter,
    field,
    inside,
    is_form,
    level,
    part,
    type_of_path,
)
from mlctt.programs.variables import Variables, variable_use
from mlctt.raised.reduction import Subst, apply, force, fresh, goal_in, substitute
from mlctt.raised.terms import (
    ANONYMOUS,
    HOLE,
    LEVELS,
    NEVER_OCCURS,
    PAIR,
    TYPE,
    UNKNOWN,
    Lam,
    Pi,
    Root,
    Term,
    bare,
    root,
)
from mlctt.report.declarations import counted
from mlctt.signature.scope import Symbol
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


@final
class Objects(Variables):
    def type(self, node: tree.Term, binders: Binders) -> Term:
        node = ungrouped(node)
        self.budget.enter()
        if isinstance(node, tree.Arrow):
            result: Term = Pi(ANONYMOUS, self.variable_type(node.domain, binders), self.type(node.codomain, binders))
        elif isinstance(node, tree.Pi):
            binder = node.binders[0]
            domain = self.variable_type(binder.type or tree.Omitted(binder.start, binder.end), binders)
            body = self.type(node.body, self.bind(binders, binder.name, domain))
            function = abstract(binder.name.text, body, self.budget)
            result = Pi(function.var, domain, function.body)
        elif isinstance(node, beluga.BlockType):
            result = self._block(node.fields, binders)
        elif isinstance(node, tree.Omitted):
            result = self.unknown_type(binders.psi, node)
        elif isinstance(node, beluga.Box):
            message = "A contextual type stands only as the type of a variable, or to the left of an arrow"
            raise failure(node, "syntax", message)
        else:
            result = self._application(node, binders, TYPE)
        self.budget.leave()
        _refuse_higher_block(node, result)
        self.state.record(node, binders, result, TYPE)
        return result

    def variable_type(self, node: tree.Term, binders: Binders, level: int = 0) -> Term:
        node = ungrouped(node)
        if not isinstance(node, beluga.Box) or node.body is None:
            return self.type(node, binders)
        self.budget.enter()
        inner = self.under_hat(node.context, binders, None, node.level if node.level > 0 else level)
        domain = inside(part(inner.psi, 1), self.budget)
        function = abstract("", self.type(only(node.body), inner), self.budget, height_of(domain))
        self.budget.leave()
        result = Pi(function.var, domain, function.body)
        _refuse_higher_block(node, result)
        self.state.record(node, binders, result, TYPE)
        return result

    def _block(self, fields: list[tree.Binder], binders: Binders) -> Term:
        """Each field is read as an entry of the context, and then closed over the record of those before it."""
        budget = self.budget
        block: Term = NIL
        for count, binder in enumerate(fields):
            type = self.variable_type(binder.type or tree.Omitted(binder.start, binder.end), binders)
            if len(fields) == 1:
                return type
            if count > 0 and level_of(type) != context_level(block, budget):
                raise failure(binder, "level", "The fields of a block have one level")
            record = fresh(ANONYMOUS, budget)
            sigma: Term = ENVIRONMENT
            for drop in range(count - 1, -1, -1):
                sigma = root(PAIR, [sigma, field(bare(record), drop, budget)])
            block = root(SNOC, [block, Lam(record, at(type, sigma, budget)), Label(binder.name.text)])
            binders = self.bind(binders, binder.name, type)
        return root(ENV, [block])

    def check(self, node: tree.Term, binders: Binders, expected: Term) -> Term:
        node, expected = ungrouped(node), force(expected, self.budget)
        self.budget.enter()
        if isinstance(node, tree.Omitted):
            term = self.unifier.omitted("", binders.psi, expected, node)
        elif isinstance(node, tree.Hole) and not _has_empty_context(expected, self.budget):
            term = self._hole(node, binders, expected)
        elif isinstance(node, beluga.Box) or hat_level(expected) > 0:
            term = self._hat(node, binders, expected)
        elif isinstance(node, tree.Lambda):
            term = self._function(node, binders, expected)
        elif isinstance(node, beluga.Tuple):
            term = self._tuple(node, binders, expected)
        elif isinstance(node, tree.Ascription):
            type = self.type(node.type, binders)
            self.state.expect(node, binders.psi, type, expected)
            term = self.check(node.term, binders, type)
        else:
            term = self._application(node, binders, expected)
        self.budget.leave()
        self.state.record(node, binders, term, expected)
        return term

    def _function(self, node: tree.Lambda, binders: Binders, expected: Term) -> Term:
        state, binder = self.state, node.binders[0]
        if not isinstance(expected, Pi):
            shown = state.printer().in_context(binders.psi, [(expected, TYPE)])[1][0]
            raise failure(node, "type-mismatch", f"Type mismatch\nexpected: {shown}\nfound:    a function")
        if binder.type is not None:
            state.expect(binder.type, binders.psi, self.variable_type(binder.type, binders), expected.domain)
        codomain = enter(binders.psi, binder.name.text, expected, self.budget)[1]
        body = self.check(node.body, self.bind(binders, binder.name, expected.domain), codomain)
        return abstract(binder.name.text, body, self.budget)

    def _hat(self, node: tree.Term, binders: Binders, expected: Term) -> Term:
        """`(Φ |- M)`. With an empty Φ, `M` will do; and a variable stands for its η-expansion."""
        budget, height = self.budget, hat_level(expected)
        if not isinstance(expected, Pi) or height == 0:
            shown = self.state.printer().in_context(binders.psi, [(expected, TYPE)])[1][0]
            raise failure(node, "type-mismatch", f"Type mismatch\nexpected: {shown}\nfound:    a term with a context")
        phi = part(expected.domain, 0)
        own = by_level(phi, ENVIRONMENT, budget)
        if isinstance(node, beluga.Box) and node.body is not None:
            if node.level not in (tree.NO_LEVEL, height):
                raise failure(node, "level", f"This has level {height} here, not {node.level}")
            inner, node = self.under_hat(node.context, binders, phi, height), only(node.body)
        elif _is_variable(node, binders, self.state) or _has_empty_context(expected, budget):
            inner = self.entered(binders, phi, [])
        else:
            shown = self.state.printer().hat_context(binders.psi, phi)
            raise failure(node, "arity", f"This stands for a variable with the context [{shown}]: write `(x |- M)`")
        body = self.check(node, inner, enter(binders.psi, "", expected, budget)[1])
        return abstract("", self._passing_on(body, inner.psi, own), budget, height)

    def _passing_on(self, body: Term, psi: Term, own: list[Layer]) -> Term:
        """If a variable gets just what its hat binds, it gets the hat's record, so that η shows without types."""
        if not isinstance(body, Root) or len(body.args) == 0 or not is_form(body.args[-1], LEVELS):
            return body
        head = root(body.head, body.args[:-1])
        type = type_of_path(head, psi, self.budget) if len(head.args) > 0 else None
        record = field(ENVIRONMENT, 0, self.budget)
        phi = part(Entries(psi, self.budget).type_of(ENVIRONMENT, 0, self.budget), 0)
        if not isinstance(type, Pi) or not self.unifier.is_identity(body.args[-1], phi, part(type.domain, 0), record):
            return body
        passed = root(LEVELS, [level(record, number, len(own), self.budget) for number in range(len(own))])
        return root(body.head, [*head.args, passed])

    def _hole(self, node: tree.Hole, binders: Binders, expected: Term) -> Term:
        term = self.unifier.omitted(node.name, binders.psi, expected, node)
        meta = goal_in(term, self.budget)
        if meta is not None:
            meta.rank = HOLE
        self.state.holes.append((node.name, ProgramSite(node, self.state.frame, binders, term, expected)))
        return term

    def _tuple(self, node: beluga.Tuple, binders: Binders, expected: Term) -> Term:
        if len(node.items) == 1:
            return self.check(node.items[0], binders, expected)
        if not is_form(expected, ENV):
            nameless = tree.Name(node.start, node.start, "_", tree.NO_LEVEL, node.start)
            block = self._block([tree.Binder(item.start, item.end, nameless, None) for item in node.items], binders)
            self.state.expect(node, binders.psi, block, expected)
            expected = block
        entries = Entries(part(expected, 0), self.budget).entries
        if len(entries) != len(node.items):
            message = f"This tuple has {counted(len(node.items), 'field')}, but its block has {len(entries)}"
            raise failure(node, "type-mismatch", message)
        record: Term = UNIT
        for position, item in enumerate(node.items):
            type = apply(entries[-1 - position], [record], self.budget)
            record = root(PAIR, [record, self.check(item, binders, type)])
        return record

    def _application(self, node: tree.Term, binders: Binders, expected: Term) -> Term:
        state = self.state
        head, arguments = application(node, binders, state)
        symbol = constant_named(head, binders, state)
        if symbol is not None and (is_lf(symbol.entry) or state.mode == IN_EXPRESSION or len(arguments) > 0):
            return self._constant(node, head, symbol, arguments, binders, expected)
        occurrence = variable_use(head)
        name = occurrence.name
        binder, drop = binders.find(name.text)
        if expected is TYPE:
            if binder is None and state.names.get(name.text) is None and name.text not in state.free:
                raise state.unbound(name)
            raise failure(name, "type-mismatch", f"`{name.text}` is a variable, but a type family is needed here")
        if binder is None:
            occurrence.where, occurrence.arguments = node, arguments
            return self._meta_variable(occurrence, binders, expected)
        state.note(name, binder)
        path = binder.own_path(drop, self.budget)
        if occurrence.projection is not None:
            path = self._project(path, occurrence.projection, binders)
        type = type_of_path(path, binders.psi, self.budget)
        assert type is not None
        if not binders.is_plain and level_of(type) < binders.floor_since(binder):
            raise chopped(name, f"`{name.text}`", level_of(type), binders.floor_since(binder))
        if occurrence.own is not None or (occurrence.substitution is not None and hat_level(type) == 0):
            what = "one substitution" if hat_level(type) > 0 else "no substitution"
            raise failure(head, "arity", f"`{name.text}` is a bound variable, and takes {what}")
        occurrence.where, occurrence.arguments, occurrence.own = node, arguments, occurrence.substitution
        occurrence.binders, occurrence.expected = binders, expected
        return self._eliminate(path, type, occurrence)

    def _constant(
        self,
        node: tree.Term,
        head: tree.Term,
        symbol: Symbol,
        arguments: list[tree.Term],
        binders: Binders,
        expected: Term,
    ) -> Term:
        state, entry = self.state, symbol.entry
        use_constant(head, symbol, state)
        if not is_lf(entry):
            raise failure(head, "type-mismatch", f"`{entry.name}` belongs to programs, and cannot stand inside a box")
        type = classifier(entry)
        if type is UNKNOWN:
            raise Failure(None)
        if entry.defined and entry.constant is not None and entry.constant.has_levels:
            raise failure(
                head, "unsupported", f"`{entry.name}` is a definition with levels, which a box cannot mention"
            )
        if entry.is_family != (expected is TYPE):
            what = "a type family, but a term" if entry.is_family else "a term, but a type family"
            raise failure(head, "type-mismatch", f"`{entry.name}` is {what} is needed here")
        args: list[Term] = []
        sigma: Subst | None = None
        site = state.record(head, binders, None, UNKNOWN)
        for _ in range(entry.implicit):
            assert isinstance(type, Pi)
            domain = substitute(type.domain, sigma, self.budget)
            args.append(self.unifier.omitted(type.var.name, binders.psi, domain, head))
            if site is not None:
                site.implicit.append((type.var.name, args[-1], domain))
            if type.var.bit != NEVER_OCCURS:
                sigma = Subst(type.var, args[-1], sigma)
            type = type.body
        if site is not None:
            site.type = substitute(type, sigma, self.budget)
        self._spine(node, type, sigma, arguments, args, binders, expected)
        return unfolded(root(entry, args), self.budget) if entry.defined else root(entry, args)


def _refuse_higher_block(node: tree.Term, type: Term) -> None:
    if isinstance(type, Pi) and is_form(type.body, ENV) and level_of(type.body) > 0:
        raise failure(node, "level", "A block above level 0 is the type of an entry, and not what a function gives")


def _has_empty_context(type: Term, budget: Budget) -> bool:
    if not isinstance(type, Pi) or hat_level(type) == 0:
        return False
    return all(each.is_empty() for each in by_level(part(type.domain, 0), ENVIRONMENT, budget))


def _is_variable(node: tree.Term, binders: Binders, state: ProgramState) -> bool:
    while (
        isinstance(node, (beluga.Substituted, beluga.FieldSelection)) and constant_named(node, binders, state) is None
    ):
        node = ungrouped(node.head if isinstance(node, beluga.Substituted) else node.term)
    return isinstance(node, tree.Name) and constant_named(node, binders, state) is None


def only(node: beluga.Elements) -> tree.Term:
    """`M : A` there is read as an entry of a context, and means an ascription."""
    if node.dots is not None or len(node.items) != 1:
        raise failure(node, "type-mismatch", "One term or type is needed here")
    item = node.items[0]
    return item.term if item.name is None else tree.Ascription(item.start, item.end, item.name, item.term)
