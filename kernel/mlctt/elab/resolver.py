"""The first pass: names, operators and simple types. It reports no type error: the exact pass finds each again."""

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.terms import Constant
from mlctt.elab import misreadings
from mlctt.elab.levels import LevelInference
from mlctt.elab.problems import Problem
from mlctt.elab.resolved import (
    Annotated,
    Application,
    Blank,
    Expr,
    Function,
    Hatted,
    Implicit,
    Local,
    NamedVariable,
    Product,
    Universe,
)
from mlctt.elab.simple import (
    ANYTHING,
    UNSET,
    Base,
    LevelVar,
    Simple,
    SimpleArrow,
    Undetermined,
    as_arrow,
    current,
    erase,
    level_of,
    match,
    merge,
    simple_type_of,
)
from mlctt.raised.terms import TYPE, bare
from mlctt.signature.entries import BlockEntry
from mlctt.signature.scope import OPEN_SCOPE, Scope, Symbol
from mlctt.syntax import tree
from mlctt.syntax.mlf.habits import advice_on, spaced_arrows
from mlctt.syntax.notation import Notation
from mlctt.syntax.operators import FixityError, resolve_with

SIMPLE_TYPE: Final = Base(TYPE)
_NO_TERMS: Final[list[tree.Term]] = []
_NO_EXPRS: Final[list[Expr]] = []
_PLAIN: Final = LevelVar(0, 0)


@final
class Resolver:
    """`occurrences`, if it is a list, receives each name with its meaning.

    `emptied` has each `x[]` with its variable, and `bracketed_domains` those that end the type of a binder.
    """

    def __init__(self, scope: Scope, notation: Notation, problems: list[Problem], budget: Budget) -> None:
        self.scope = scope
        self.notation = notation
        self.problems = problems
        self.budget = budget
        self.symbols: dict[str, Symbol | None] = {}
        self.locals: dict[str, Local | None] = {}
        self.implicits: dict[str, Implicit] = {}
        self.occurrences: list[tuple[tree.Name, Symbol | NamedVariable | None]] | None = None
        self.levels = LevelInference(budget)
        self.emptied: list[tuple[tree.Closure, NamedVariable]] = []
        self.bracketed_domains: dict[tree.Closure, tree.Sequence] = {}
        self.complete = True
        self.leveled = notation.has_levels

    def symbol(self, name: str) -> Symbol | None:
        symbol = self.symbols.get(name)
        if symbol is None and name not in self.symbols:
            symbol = self.symbols[name] = self.scope.lookup(name)
            if symbol is not None and symbol.entry.leveled:
                self.leveled = True
        return symbol

    def reference(self, name: tree.Name) -> Symbol | None:
        """A name that can only be a constant or a block."""
        symbol = self.symbol(name.text)
        if symbol is None:
            self._unbound(name)
        self._note(name, symbol)
        return symbol

    def classifier(self, term: tree.Term) -> Expr:
        return self.term(term, ANYTHING)

    def term(self, term: tree.Term, expected: Simple) -> Expr:
        while isinstance(term, tree.Group):
            term = term.inner
        self.budget.enter()
        if isinstance(term, tree.Name):
            expr = self._name(term, expected)
        elif isinstance(term, tree.Sequence):
            expr = self._sequence(term, term.items, expected)
        elif isinstance(term, tree.Closure):
            expr = self._application(term, term, _NO_TERMS, expected)
        elif isinstance(term, tree.Apply):
            expr = self._application(term, term.head, term.arguments, expected)
        elif isinstance(term, tree.Omitted):
            expr = Blank(term.start, term.end, None, expected)
        else:
            expr = self._compound(term, expected)
        self.budget.leave()
        return expr

    def erasure(self, expr: Expr) -> Simple:
        """The shape of the type that `expr` is, or that it returns if it is a family."""
        self.budget.enter()
        simple: Simple = ANYTHING
        if isinstance(expr, Application):
            head = expr.head
            if isinstance(head, Symbol) and head.entry.is_family:
                simple = erase(bare(head.entry), self.budget) if head.entry.defined else Base(head.entry)
            elif isinstance(head, Expr):
                simple = self.erasure(head)
        elif isinstance(expr, Product):
            simple = SimpleArrow(expr.local.level_var, expr.local.simple, self.erasure(expr.body))
        elif isinstance(expr, Blank):
            simple = expr.value
        elif isinstance(expr, Function):
            simple = self.erasure(expr.body)
        elif isinstance(expr, Annotated):
            simple = self.erasure(expr.term)
        elif isinstance(expr, Universe):
            simple = SIMPLE_TYPE
        self.budget.leave()
        return simple

    def _compound(self, term: tree.Term, expected: Simple) -> Expr:
        if isinstance(term, (tree.Lambda, tree.Hat)):
            return self._abstraction(term, expected)
        if isinstance(term, tree.Arrow):
            product = misreadings.as_product(term)
            if product is not None:
                self.problems.append(Problem(term.domain, "syntax", [misreadings.PRODUCT]))
                return self._compound(product, expected)
            nameless = tree.Name(term.domain.start, term.domain.end, "", tree.NO_LEVEL, term.domain.end)
            local = self._quantified(nameless, term.domain)
            return Product(term.start, term.end, local, self._codomain(term.codomain, expected))
        if isinstance(term, tree.Pi):
            locals = self._telescope(term.binders)
            body = self._codomain(term.body, expected)
            for position in range(len(locals) - 1, -1, -1):
                self._unbind(locals[position])
                body = Product(
                    term.binders[position].start if position else term.start, term.end, locals[position], body
                )
            return body
        if isinstance(term, tree.Ascription):
            type = self.classifier(term.type)
            simple = self.erasure(type)
            match(simple, expected, self.budget)
            return Annotated(term.start, term.end, self.term(term.term, simple), type)
        if isinstance(term, tree.Hole):
            return Blank(term.start, term.end, term.name, expected)
        if isinstance(term, tree.TypeKeyword):
            return Universe(term.start, term.end)
        message = "A type with a context, A[Ψ], stands only as the type of a binder or the domain of an arrow"
        return self._malformed(term, message, _NO_TERMS)

    def _codomain(self, term: tree.Term, expected: Simple) -> Expr:
        body = self.term(term, expected)
        if not isinstance(body, (Product, Universe)):
            match(expected, SIMPLE_TYPE, self.budget)
        return body

    def _name(self, name: tree.Name, expected: Simple) -> Expr:
        if self._fixity(name) is not None:
            return self._sequence(name, [name], expected)
        return self._application(name, name, _NO_TERMS, expected)

    def _sequence(self, term: tree.Term, items: list[tree.Term], expected: Simple) -> Expr:
        if self.notation.has_cautions:
            for position in range(len(items) - 1):
                function = misreadings.as_function(items, position)
                if function is not None and self._is_misread(function[0], function[1].binders[0].name):
                    where = tree.Node(function[0].end, items[position].end)
                    self.problems.append(Problem(where, "syntax", [misreadings.FUNCTION]))
                    return self._sequence(term, [*items[:position], function[0], function[1]], expected)
        for item in items:
            if self._may_be_operator(item):
                return self._ungrouped(term, items)
        for item in items:
            if self._fixity(item) is not None:
                try:
                    return self.term(resolve_with(items, [self._fixity(each) for each in items]), expected)
                except FixityError as error:
                    return self._malformed(tree.Node(error.start, error.end), error.message, items)
        return self._application(term, items[0], items[1:], expected)

    def _fixity(self, item: tree.Term) -> tree.Fixity | None:
        if not isinstance(item, tree.Name) or self.locals.get(item.text) is not None:
            return None
        symbol = self.symbol(item.text)
        return None if symbol is None else symbol.fixity

    def _is_misread(self, head: tree.Name, entry: tree.Name) -> bool:
        """`head [entry]` can be no substitution, and looks like a binder."""
        local = self.locals.get(head.text)
        is_plain = self.symbol(head.text) is not None if local is None else current(local.level_var).arity == 0
        return is_plain and (entry.start > head.end + 1 or self._is_undeclared(entry.text))

    def _may_be_operator(self, item: tree.Term) -> bool:
        """A name that `%use` or a missing file may have declared, or one such as `->nat`. No grouping is safe."""
        if not isinstance(item, tree.Name) or not self._is_undeclared(item.text):
            return False
        is_variable = self.notation.is_implicit(item.text) or item.text.startswith("?")
        return not is_variable and (self.symbol(OPEN_SCOPE) is not None or spaced_arrows(item.text) is not None)

    def _malformed(self, where: tree.Node, message: str, parts: list[tree.Term]) -> Expr:
        self.problems.append(Problem(where, "syntax", [message]))
        return self._ungrouped(where, parts)

    def _ungrouped(self, where: tree.Node, parts: list[tree.Term]) -> Expr:
        resolved = [
            self._application(part, part, _NO_TERMS, ANYTHING) if isinstance(part, tree.Name) else self.classifier(part)
            for part in parts
        ]
        return Application(where.start, where.end, None, None, resolved)

    def _application(self, span: tree.Term, function: tree.Term, arguments: list[tree.Term], expected: Simple) -> Expr:
        entries = UNSET
        whole = function
        if isinstance(function, tree.Closure):
            sign = misreadings.turnstile_in(function)
            if sign is not None and self._is_undeclared(sign):
                return self._malformed(tree.Node(function.head.end, function.end), misreadings.CONTEXT, arguments)
            entries = len(function.entries)
            arguments = function.entries + arguments
            function = function.head
        name: tree.Name | None = None
        head: Symbol | NamedVariable | Expr | None = None
        simple: Simple = ANYTHING
        if isinstance(function, tree.Name):
            if self.notation.holes_are_names and function.text.startswith("?") and self._is_undeclared(function.text):
                function = tree.Hole(function.start, function.end, function.text[1:])
                if len(arguments) == 0:
                    return self.term(function, expected)
            else:
                name = function
                head = self._meaning(name)
        if isinstance(head, Symbol):
            simple = simple_type_of(head.entry, self.budget)
        elif isinstance(head, NamedVariable):
            simple = head.simple
            level_var = current(head.level_var)
            if level_var.arity == UNSET and entries != UNSET:
                level_var.arity = entries
            if self.notation.has_levels:
                self.levels.mentioned.append(head)
                if entries == 0 and isinstance(whole, tree.Closure):
                    self.emptied.append((whole, head))
                if isinstance(head, Implicit) and head.marked is None and name is not None:
                    head.marked = None if name.level == tree.NO_LEVEL else name
        elif name is None:
            simple = Undetermined()
            head = self.term(function, simple)
            if isinstance(head, Blank):
                head.is_applied = head.name is None
        resolved = _NO_EXPRS if len(arguments) == 0 else []
        for argument in arguments:
            arrow = simple if isinstance(simple, SimpleArrow) else as_arrow(simple)
            since = len(self.levels.mentioned)
            resolved.append(self.term(argument, arrow.domain))
            if self.notation.has_levels:
                owner = head if isinstance(head, NamedVariable) and len(resolved) <= entries else None
                self.levels.argument(arrow.level_var, arrow.domain, resolved[-1], owner, since)
            simple = arrow.codomain
        match(simple, expected, self.budget)
        application = Application(span.start, span.end, name, head, resolved)
        application.entries = entries
        return application

    def _is_undeclared(self, text: str) -> bool:
        return self.locals.get(text) is None and self.symbol(text) is None

    def _meaning(self, name: tree.Name) -> Symbol | NamedVariable | None:
        text = name.text
        meaning: Symbol | NamedVariable | None = self.locals.get(text)
        if meaning is None:
            meaning = self.implicits.get(text)
        if meaning is None:
            meaning = self.symbol(text)
        if isinstance(meaning, Symbol):
            if isinstance(meaning.entry, BlockEntry):
                self.problems.append(Problem(name, "type-mismatch", [f"`{text}` is a block, not a constant"]))
            elif meaning.entry.constant is not None and type(meaning.entry.constant) is not Constant:
                self.problems.append(Problem(name, "type-mismatch", [f"`{text}` belongs to programs, and not to LF"]))
                meaning = None
            elif not meaning.entry.complete:
                self.complete = False
        elif meaning is None:
            if self.notation.is_implicit(text):
                meaning = self.implicits[text] = Implicit(name)
            else:
                self._unbound(name)
        self._note(name, meaning)
        return meaning

    def _unbound(self, name: tree.Name) -> None:
        self.complete = False
        if self.symbol(OPEN_SCOPE) is None:
            self.problems.append(
                Problem(name, "unbound-name", [f"`{name.text}` is not declared{advice_on(name.text)}"])
            )

    def _note(self, name: tree.Name, meaning: Symbol | NamedVariable | None) -> None:
        if self.occurrences is not None:
            self.occurrences.append((name, meaning))

    def _abstraction(self, term: tree.Lambda | tree.Hat, expected: Simple) -> Expr:
        locals: list[Local] = []
        for position, binder in enumerate(term.binders):
            arrow = as_arrow(expected)
            local = Local(binder.name, arrow.level_var, arrow.domain)
            if binder.type is not None:
                if position > 0 and binder.type is term.binders[position - 1].type:
                    _share_type(local, locals[-1])
                else:
                    self._annotate(local, binder.type)
                match(local.simple, arrow.domain, self.budget)
                merge(local.level_var, LevelVar(UNSET, 0 if local.context is None else len(local.context)))
            if current(local.level_var).level == UNSET and binder.name.level != tree.NO_LEVEL:
                current(local.level_var).level = binder.name.level
            locals.append(self._bind(local))
            expected = arrow.codomain
        body = self.term(term.body, expected)
        for local in reversed(locals):
            self._unbind(local)
        if isinstance(term, tree.Hat):
            return Hatted(term.start, term.end, locals, body)
        for position in range(len(locals) - 1, -1, -1):
            body = Function(term.binders[position].start if position else term.start, term.end, locals[position], body)
        return body

    def _telescope(self, binders: list[tree.Binder]) -> list[Local]:
        locals: list[Local] = []
        for position, binder in enumerate(binders):
            if position > 0 and binder.type is not None and binder.type is binders[position - 1].type:
                local = Local(binder.name, _PLAIN, ANYTHING)
                _share_type(local, locals[-1])
                self._fix_level(local)
            else:
                local = self._quantified(binder.name, binder.type)
            locals.append(self._bind(local))
        return locals

    def _quantified(self, name: tree.Name, type: tree.Term | None) -> Local:
        """The binder of a Π or of a context entry. Without a type, its uses may still show that it has a context."""
        if type is None:
            return Local(name, LevelVar(name.level, UNSET) if self.notation.has_levels else _PLAIN, Undetermined())
        local = Local(name, _PLAIN, ANYTHING)
        self._annotate(local, type)
        self._fix_level(local)
        return local

    def _fix_level(self, local: Local) -> None:
        level, context = local.name.level, local.context
        if context is not None:
            if level == tree.NO_LEVEL:
                level = max(1, level_of(LevelVar(UNSET, len(context)), local.simple, self.budget))
            local.level_var = LevelVar(level, len(context))
        elif level > 0:
            local.level_var = LevelVar(level, 0)

    def _annotate(self, local: Local, type: tree.Term) -> None:
        inner = type
        while isinstance(inner, tree.Group):
            inner = inner.inner
        if not isinstance(inner, tree.Boxed):
            if isinstance(inner, tree.Sequence):
                last = inner.items[-1]
                if isinstance(last, tree.Closure) and len(last.entries) == 0:
                    self.bracketed_domains[last] = inner
            local.type = self.term(inner, SIMPLE_TYPE)
            local.simple = self.erasure(local.type)
            return
        self.budget.enter()
        local.context = self._telescope(inner.context)
        local.type = self.term(inner.type, SIMPLE_TYPE)
        local.simple = self.erasure(local.type)
        for entry in reversed(local.context):
            self._unbind(entry)
            local.simple = SimpleArrow(entry.level_var, entry.simple, local.simple)
        self.budget.leave()

    def _bind(self, local: Local) -> Local:
        text = local.name.text
        if text != "_":
            if not self.notation.binds_operators:
                self._refuse_operator(local.name)
            local.shadowed = self.locals.get(text)
            self.locals[text] = local
            self._note(local.name, local)
        return local

    def _refuse_operator(self, name: tree.Name) -> None:
        if self._fixity(name) is not None:
            message = f"`{name.text}` is an operator, and Twelf does not let an operator's name be bound"
            self.problems.append(Problem(name, "syntax", [message]))

    def _unbind(self, local: Local) -> None:
        self.locals[local.name.text] = local.shadowed


def _share_type(local: Local, twin: Local) -> None:
    local.twin = twin
    local.type = twin.type
    local.context = twin.context
    local.simple = twin.simple
