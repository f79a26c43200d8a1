"""Reconstruction inside a box: LF terms and types. Each is over `E`, in its `Binders`."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.constants import classifier, unfolded
from mlctt.programs.entries import SchemaEntry, is_lf
from mlctt.programs.frames import Binders, ProgramSite
from mlctt.programs.levels import Layer, View, by_level, context_level, expanded, hat_level, height_of, level_of
from mlctt.programs.names import application, constant_named, ungrouped, use_constant
from mlctt.programs.reading import chopped
from mlctt.programs.schemas import instance
from mlctt.programs.state import IN_EXPRESSION, IN_PATTERN, Failure, ProgramState, TypeEquation, failure
from mlctt.programs.substitutions import Substitutions, position_of
from mlctt.programs.terms import (
    BOX,
    CONTEXT,
    ENV,
    ENVIRONMENT,
    NIL,
    PARAMETER,
    SNOC,
    STACK,
    SUBSTITUTION,
    UNIT,
    Entries,
    Label,
    MetaVariable,
    at,
    field,
    inside,
    is_form,
    level,
    levels,
    part,
    type_of_path,
    variable_in,
)
from mlctt.programs.tree import LocalVariable
from mlctt.programs.unify import abstract, enter
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import Subst, apply, force, fresh, goal_in, instantiate, substitute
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
class _Occurrence:
    """`X`, `X[σ]` or `#p.k[σ]`, with its arguments. If it has to wait for the context of X, `term` stands for it.

    `own` is the τ of `#h[σ][τ]` or `H[τ]`, for the context that a variable of LF has.
    """

    def __init__(
        self, where: tree.Term, name: tree.Name, projection: tree.Name | None, substitution: beluga.Elements | None
    ) -> None:
        self.where = where
        self.name = name
        self.projection = projection
        self.substitution = substitution
        self.own: beluga.Elements | None = None
        self.arguments: list[tree.Term] = []
        self.binders = Binders(NIL, None, None, False)
        self.expected: Term = UNKNOWN
        self.term: Term = UNKNOWN
        self.names: dict[str, LocalVariable | MetaVariable | None] = {}


@final
class Objects(Substitutions):
    def __init__(self, state: ProgramState) -> None:
        super().__init__(state)
        self._waiting: list[tuple[_Occurrence, MetaVariable]] = []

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
        occurrence = _occurrence_of(head)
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

    def _eliminate(self, head: Term, type: Term, occurrence: _Occurrence) -> Term:
        """A variable of this type under the substitution for its own context, if it has one, and its arguments."""
        binders, name, own = occurrence.binders, occurrence.name, occurrence.own
        args: list[Term] = []
        type = force(type, self.budget)
        if isinstance(type, Pi) and hat_level(type) > 0:
            phi = part(type.domain, 0)
            sigma = (
                self.identity(name, binders, phi, False) if own is None else self.substitution(own, binders, phi, False)
            )
            if sigma is None and len(occurrence.arguments) == 0 and variable_in(occurrence.expected) is not None:
                self.state.expect(name, binders.psi, type, occurrence.expected)  # No hat was known to be needed.
                return head
            if sigma is None:
                shown = self.state.printer().hat_context(binders.psi, phi)
                raise failure(name, "arity", f"`{name.text}` needs a substitution for its context [{shown}]")
            args.append(sigma)
            type = instantiate(type.var, type.body, sigma, self.budget)
        elif own is not None:
            raise failure(
                own, "arity", f"`{name.text}` stands for no variable with a context, and takes one substitution"
            )
        self._spine(
            occurrence.where, force(type, self.budget), None, occurrence.arguments, args, binders, occurrence.expected
        )
        for position in range(len(args) - len(occurrence.arguments), len(args)):
            arrow = force(type, self.budget)
            if isinstance(arrow, Pi):
                args[position], type = expanded(args[position], arrow.domain, self.budget), arrow.body
        return apply(head, args, self.budget)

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

    def _spine(
        self,
        node: tree.Term,
        type: Term,
        sigma: Subst | None,
        arguments: list[tree.Term],
        args: list[Term],
        binders: Binders,
        expected: Term,
    ) -> None:
        """Appends the arguments of a head of type [σ]A. Those that the result does not mention come after it."""
        budget = self.budget
        deferred: list[tuple[int, tree.Term, Term]] = []
        for argument in arguments:
            if not isinstance(type, Pi):
                shown = self.state.printer().in_context(binders.psi, [(substitute(type, sigma, budget), TYPE)])[1][0]
                message = f"This is one argument too many: without it, the type is already {shown}"
                raise failure(argument, "type-mismatch", message)
            domain = substitute(type.domain, sigma, budget)
            if type.var.bit == NEVER_OCCURS:
                deferred.append((len(args), argument, domain))
                args.append(UNKNOWN)
            else:
                args.append(self.check(argument, binders, domain))
                sigma = Subst(type.var, args[-1], sigma)
            type = force(type.body, budget)
        self.state.expect(node, binders.psi, substitute(type, sigma, budget), expected)
        for position, argument, domain in deferred:
            args[position] = self.check(argument, binders, domain)

    def _project(self, record: Term, name: tree.Name, binders: Binders) -> Term:
        type = type_of_path(record, binders.psi, self.budget)
        assert type is not None
        drop = position_of(name, type, self.budget)
        if drop >= 0:
            return field(record, drop, self.budget)
        if name.text == "1" and variable_in(type) is None:  # A block of one field is that field.
            return record
        shown = self.state.printer().in_context(binders.psi, [(type, TYPE)])[1][0]
        if variable_in(type) is not None:
            raise failure(name, "ambiguous", "The type of this block is not known yet: write it in the context")
        raise failure(name, "type-mismatch", f"The type `{shown}` has no field `{name.text}`")

    def _meta_variable(self, occurrence: _Occurrence, binders: Binders, expected: Term) -> Term:
        """Its first occurrence in a type or a pattern gives a variable its context and type."""
        state, name = self.state, occurrence.name
        occurrence.binders, occurrence.expected = binders, expected
        variable = self.lookup(name)
        is_record = name.text.startswith("$")
        if is_record and not is_form(force(expected, self.budget), ENV):
            raise failure(name, "type-mismatch", f"`{name.text}` is a substitution, but a term is needed here")
        is_applied = len(occurrence.arguments) > 0 and occurrence.projection is None
        is_function = (
            name.text.startswith("#") and not is_applied if variable is None else isinstance(variable.type, Pi)
        )
        if (
            (is_applied or isinstance(force(expected, self.budget), Pi))
            and not is_function
            and not occurrence.projection
        ):
            if variable is None and state.mode == IN_EXPRESSION:
                raise state.unbound(name)
            if variable is None and len(occurrence.arguments) > 0:
                raise state.unbound(
                    name, "; and a meta-variable takes no arguments, but a substitution, as in `M[.., x]`"
                )
            raise failure(name, "type-mismatch", f"`{name.text}` is a meta-variable, not a function: write `\\x. M`")
        if variable is None:
            sort = SUBSTITUTION if is_record else PARAMETER if name.text.startswith("#") else BOX
            psi, type = binders.psi, expected
            is_plain = self.is_plain(binders)
            if occurrence.substitution is not None or not is_plain:
                found = None if is_plain else self.context_of(occurrence.substitution, binders, sort is PARAMETER)
                psi = found or self.unknowns.context("", None, name).occurrence()
            if not is_record and (psi is not binders.psi or occurrence.projection is not None):
                type = self.unknown_type(psi, name)
            variable = self.declare(name, self.unknowns.new(name.text, sort, psi, type, name))
        if variable.sort is CONTEXT:
            raise failure(name, "type-mismatch", f"`{name.text}` is a context, but a term is needed here")
        if self._can_read(occurrence, variable):
            return self._read(occurrence, variable)
        sort = SUBSTITUTION if is_record else BOX
        occurrence.term = self.unifier.unknown("", sort, binders.psi, expected, name)
        occurrence.names = state.names if state.mode == IN_PATTERN else state.names.copy()
        self._waiting.append((occurrence, variable))
        return occurrence.term

    def _can_read(self, occurrence: _Occurrence, variable: MetaVariable) -> bool:
        """A substitution that is no pattern cannot tell the context of its variable."""
        substitution = occurrence.substitution
        domain = variable_in(force(variable.psi, self.budget))
        if substitution is None or domain is None or domain.name != "" or domain.origin is not variable.origin:
            return True
        return all(self._is_bound(item.term, occurrence.binders) for item in substitution.items)

    def _is_bound(self, node: tree.Term, binders: Binders) -> bool:
        return self.bound_path(node, binders) is not None or self.context_variable(node, binders) is not None

    def finish(self) -> None:
        """Reads the occurrences that waited: first those whose variable has a context by now."""
        while len(self._waiting) > 0:
            ready = [each for each in self._waiting if self._can_read(each[0], each[1])] or self._waiting[:1]
            self._waiting = [each for each in self._waiting if each not in ready]
            for occurrence, variable in ready:
                names, self.state.names = self.state.names, occurrence.names
                try:
                    term = self._read(occurrence, variable)
                finally:
                    self.state.names = names
                cause = TypeEquation(occurrence.where, occurrence.binders.psi, term, occurrence.term)
                if not self.state.attempt(cause, term, occurrence.term):
                    raise self.state.mismatch(cause, "type-mismatch", "The types here need another term")

    def forget(self) -> None:
        self._waiting = []

    def _read(self, occurrence: _Occurrence, variable: MetaVariable) -> Term:
        binders, name = occurrence.binders, occurrence.name
        substitution = occurrence.substitution
        sigma: Term | None = ENVIRONMENT
        is_stack = is_form(force(variable.psi, self.budget), STACK)
        if substitution is not None:
            sigma = self.substitution(substitution, binders, variable.psi, False)
        elif not self.is_plain(binders) or (is_stack and not _is_unknown(binders.psi, self.budget)):
            sigma = self.identity(name, binders, variable.psi, variable.sort is not PARAMETER)
        elif not self.is_context(name, binders.psi, variable.psi, False):
            sigma = None
        if sigma is None:
            raise self._other_context(name, binders, variable)
        sigma = levels(sigma.args) if isinstance(sigma, Root) and sigma.head is LEVELS else sigma
        term: Term = variable.at(sigma)
        is_contextual = variable.sort is PARAMETER and context_level(variable.psi, self.budget) > 0
        if (occurrence.projection is not None or is_contextual) and variable_in(force(variable.type, self.budget)):
            self._choose_entry(occurrence, variable, sigma)
        if occurrence.projection is not None:
            term = self._project(term, occurrence.projection, binders)
        type = (
            type_of_path(term, binders.psi, self.budget)
            if occurrence.projection
            else at(variable.type, sigma, self.budget)
        )
        assert type is not None
        return self._eliminate(term, type, occurrence)

    def _other_context(self, name: tree.Name, binders: Binders, variable: MetaVariable) -> Failure:
        budget = self.budget
        floor = binders.floor_since(None)
        for number, own in enumerate(by_level(variable.psi, ENVIRONMENT, budget)):
            lowest = max(number, context_level(own.base, budget))
            if lowest < floor and not own.is_empty() and View(binders.psi, budget).at(lowest).is_empty():
                return chopped(name, f"A variable in the context of `{name.text}`", lowest, floor)
        phi, psi = Entries(variable.psi, budget), Entries(binders.psi, budget)
        is_prefix = variable_in(phi.base) is variable_in(psi.base) is not None and len(phi.entries) < len(psi.entries)
        meant = "[]" if force(variable.psi, budget) is NIL else "[..]" if is_prefix else ""
        advice = f": write `{name.text}{meant}`" if meant else ""
        headline = f"`{name.text}` has another context"
        return self.state.context_mismatch(name, headline, binders.psi, variable.psi, advice)

    def _choose_entry(self, occurrence: _Occurrence, variable: MetaVariable, sigma: Term) -> None:
        """The type of #p in #p.k or #p[σ][τ]: the first entry of its context that gives the type that is expected."""
        budget, unifier, projection = self.budget, self.unifier, occurrence.projection
        listed = Entries(variable.psi, budget)
        base = variable_in(listed.base) or variable_in(Entries(occurrence.binders.psi, budget).base)
        schema = None if base is None else base.schema
        alternatives = schema.alternatives if isinstance(schema, SchemaEntry) else []
        where = projection or occurrence.name
        blocks = [instance(alternative, variable.psi, unifier, where, []) for alternative in alternatives]
        blocks.extend([listed.type_of(ENVIRONMENT, drop, budget) for drop in range(len(listed.entries))])
        whole = [
            block for block in blocks if (projection is None or projection.text == "1") and not is_form(block, ENV)
        ]
        blocks = [block for block in blocks if projection and position_of(projection, block, budget) >= 0] or whole
        for block in blocks:
            mark, pending = len(unifier.trail), unifier.pending
            if unifier.unify(variable.type, block):
                path = (
                    variable.at(sigma)
                    if projection is None
                    else self._project(variable.at(sigma), projection, occurrence.binders)
                )
                type = type_of_path(path, occurrence.binders.psi, budget)
                if block is blocks[-1] or (type is not None and self._may_give(type, occurrence)):
                    return
            unifier.undo(mark, pending)
        lack = "is a variable that is no block" if projection is None else f"has a field `{projection.text}`"
        raise failure(
            where,
            "type-mismatch",
            f"No {'block' if projection else 'entry'} in the context of `{occurrence.name.text}` {lack}",
        )

    def _may_give(self, type: Term, occurrence: _Occurrence) -> bool:
        if not isinstance(type, Pi) or hat_level(type) == 0:
            return len(occurrence.arguments) > 0 or self.unifier.unify(type, occurrence.expected)
        own = by_level(part(type.domain, 0), ENVIRONMENT, self.budget)
        is_open = occurrence.own is None or any(each.base is not NIL for each in own)
        is_as_long = occurrence.own is not None and len(occurrence.own.items) == sum([len(it.places) for it in own])
        return (is_open or is_as_long) and family_of(type) is family_of(force(occurrence.expected, self.budget))


def _refuse_higher_block(node: tree.Term, type: Term) -> None:
    if isinstance(type, Pi) and is_form(type.body, ENV) and level_of(type.body) > 0:
        raise failure(node, "level", "A block above level 0 is the type of an entry, and not what a function gives")


def _has_empty_context(type: Term, budget: Budget) -> bool:
    if not isinstance(type, Pi) or hat_level(type) == 0:
        return False
    return all(each.is_empty() for each in by_level(part(type.domain, 0), ENVIRONMENT, budget))


def _is_unknown(psi: Term, budget: Budget) -> bool:
    variable = variable_in(force(psi, budget))
    return variable is not None and variable.name == "" and variable.schema is None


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


def _occurrence_of(head: tree.Term) -> _Occurrence:
    projection: tree.Name | None = None
    substitution: beluga.Elements | None = None
    own: beluga.Elements | None = None
    term = head
    while not isinstance(term, tree.Name):
        if isinstance(term, beluga.Substituted) and own is None:
            own, substitution, term = substitution, term.substitution, ungrouped(term.head)
        elif isinstance(term, beluga.FieldSelection) and projection is None:
            projection, term = term.field, ungrouped(term.term)
        elif term is head:
            raise failure(term, "type-mismatch", "A constant or a variable is needed here")
        else:
            raise failure(
                term, "type-mismatch", "Only a variable takes a substitution or a projection, and one of each"
            )
    occurrence = _Occurrence(head, term, projection, substitution)
    occurrence.own = own
    return occurrence
