"""Reconstruction inside a box: LF terms and types, and substitutions. Each is over `E`, in its `Binders`."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.entries import SchemaEntry, is_lf
from mlctt.programs.frames import Binders, ProgramSite
from mlctt.programs.names import application, constant_named, ungrouped, use_constant
from mlctt.programs.schemas import instance
from mlctt.programs.state import IN_EXPRESSION, IN_PATTERN, Failure, ProgramState, TypeEquation, failure
from mlctt.programs.terms import (
    BOX,
    CONTEXT,
    ENV,
    ENVIRONMENT,
    NAMED,
    NIL,
    PARAMETER,
    SNOC,
    SUBSTITUTION,
    UNIT,
    Entries,
    Label,
    MetaVariable,
    at,
    contextual,
    field,
    is_form,
    pair,
    part,
    rest,
    snoc,
    type_of_path,
    variable_in,
)
from mlctt.programs.tree import LocalVariable
from mlctt.programs.unify import abstract, enter
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import Subst, apply, force, fresh, goal_in, substitute
from mlctt.raised.terms import ANONYMOUS, HOLE, NEVER_OCCURS, PAIR, TYPE, UNKNOWN, Lam, Pi, Term, bare, root
from mlctt.report.declarations import counted
from mlctt.signature.scope import Symbol
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


@final
class _Occurrence:
    """`X`, `X[σ]` or `#p.k[σ]`, with its arguments. If it has to wait for the context of X, `term` stands for it."""

    def __init__(
        self, where: tree.Term, name: tree.Name, projection: tree.Name | None, substitution: beluga.Elements | None
    ) -> None:
        self.where = where
        self.name = name
        self.projection = projection
        self.substitution = substitution
        self.arguments: list[tree.Term] = []
        self.binders = Binders(NIL, None, None, False)
        self.expected: Term = UNKNOWN
        self.term: Term = UNKNOWN
        self.names: dict[str, LocalVariable | MetaVariable | None] = {}


@final
class Objects:
    def __init__(self, state: ProgramState) -> None:
        self.state = state
        self.budget = state.budget
        self.unifier = state.unifier
        self.unknowns = state.unknowns
        self._waiting: list[tuple[_Occurrence, MetaVariable]] = []

    def type(self, node: tree.Term, binders: Binders) -> Term:
        """Ψ ⊢ A type"""
        node = ungrouped(node)
        self.budget.enter()
        if isinstance(node, tree.Arrow):
            result: Term = Pi(ANONYMOUS, self.type(node.domain, binders), self.type(node.codomain, binders))
        elif isinstance(node, tree.Pi):
            binder = node.binders[0]
            domain = self.type(binder.type or tree.Omitted(binder.start, binder.end), binders)
            body = self.type(node.body, self.bind(binders, binder.name, domain))
            function = abstract(binder.name.text, body, self.budget)
            result = Pi(function.var, domain, function.body)
        elif isinstance(node, beluga.BlockType):
            result = self._block(node.fields, binders)
        elif isinstance(node, tree.Omitted):
            result = self.unknown_type(binders.psi, node)
        else:
            result = self._application(node, binders, TYPE)
        self.budget.leave()
        self.state.record(node, binders, result, TYPE)
        return result

    def unknown_type(self, psi: Term, origin: tree.Node) -> Term:
        return self.unknowns.new("", BOX, psi, TYPE, origin).occurrence()

    def bind(self, binders: Binders, name: tree.Name, type: Term) -> Binders:
        inner = binders.extended(snoc(binders.psi, name.text, type), name)
        self.state.note(name, inner)
        self.state.record(name, binders, None, type)
        return inner

    def _block(self, fields: list[tree.Binder], binders: Binders) -> Term:
        """Each field is read as an entry of the context, and then closed over the record of those before it."""
        budget = self.budget
        block: Term = NIL
        for count, binder in enumerate(fields):
            type = self.type(binder.type or tree.Omitted(binder.start, binder.end), binders)
            if len(fields) == 1:
                return type
            record = fresh(ANONYMOUS, budget)
            sigma: Term = ENVIRONMENT
            for drop in range(count - 1, -1, -1):
                sigma = root(PAIR, [sigma, field(bare(record), drop, budget)])
            block = root(SNOC, [block, Lam(record, at(type, sigma, budget)), Label(binder.name.text)])
            binders = self.bind(binders, binder.name, type)
        return root(ENV, [block])

    def check(self, node: tree.Term, binders: Binders, expected: Term) -> Term:
        """Ψ ⊢ M ⇐ A"""
        node = ungrouped(node)
        self.budget.enter()
        if isinstance(node, tree.Omitted):
            term = self.unifier.omitted("", binders.psi, expected, node)
        elif isinstance(node, tree.Lambda):
            term = self._function(node, binders, force(expected, self.budget))
        elif isinstance(node, tree.Hole):
            term = self._hole(node, binders, expected)
        elif isinstance(node, beluga.Tuple):
            term = self._tuple(node, binders, force(expected, self.budget))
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
            state.expect(binder.type, binders.psi, self.type(binder.type, binders), expected.domain)
        codomain = enter(binders.psi, binder.name.text, expected, self.budget)[1]
        body = self.check(node.body, self.bind(binders, binder.name, expected.domain), codomain)
        return abstract(binder.name.text, body, self.budget)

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
        if occurrence.substitution is not None:
            raise failure(head, "arity", f"`{name.text}` is a bound variable, and takes no substitution")
        path = field(ENVIRONMENT, drop, self.budget)
        if occurrence.projection is not None:
            path = self._project(path, occurrence.projection, binders)
        type = type_of_path(path, binders.psi, self.budget)
        assert type is not None
        args: list[Term] = []
        self._spine(node, type, None, arguments, args, binders, expected)
        return apply(path, args, self.budget)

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
        classifier = type_of(entry)
        if classifier is UNKNOWN:
            raise Failure(None)
        if entry.is_family != (expected is TYPE):
            what = "a type family, but a term" if entry.is_family else "a term, but a type family"
            raise failure(head, "type-mismatch", f"`{entry.name}` is {what} is needed here")
        args: list[Term] = []
        sigma: Subst | None = None
        site = state.record(head, binders, None, UNKNOWN)
        for _ in range(entry.implicit):
            assert isinstance(classifier, Pi)
            domain = substitute(classifier.domain, sigma, self.budget)
            args.append(self.unifier.omitted(classifier.var.name, binders.psi, domain, head))
            if site is not None:
                site.implicit.append((classifier.var.name, args[-1], domain))
            if classifier.var.bit != NEVER_OCCURS:
                sigma = Subst(classifier.var, args[-1], sigma)
            classifier = classifier.body
        if site is not None:
            site.type = substitute(classifier, sigma, self.budget)
        self._spine(node, classifier, sigma, arguments, args, binders, expected)
        return root(entry, args)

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
        drop = _position(name, type, self.budget)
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
            if occurrence.substitution is not None:
                psi = self.unknowns.context("", None, name).occurrence()
            if not is_record and (occurrence.substitution is not None or occurrence.projection is not None):
                type = self.unknown_type(psi, name)
            variable = self.declare(name, self.unknowns.new(name.text, sort, psi, type, name))
        if variable.sort is CONTEXT:
            raise failure(name, "type-mismatch", f"`{name.text}` is a context, but a term is needed here")
        if self._can_read(occurrence, variable):
            return self._read(occurrence, variable)
        sort = SUBSTITUTION if is_record else BOX
        occurrence.term = self.unknowns.new("", sort, binders.psi, expected, name).occurrence()
        occurrence.names = state.names if state.mode == IN_PATTERN else state.names.copy()
        self._waiting.append((occurrence, variable))
        return occurrence.term

    def lookup(self, name: tree.Name) -> MetaVariable | None:
        """A pattern sees only its own variables. `None` if the name is yet to be declared there, or in a type."""
        state = self.state
        meaning = None if state.mode == IN_PATTERN else state.names.get(name.text)
        if meaning is None:
            meaning = state.free.get(name.text)
        if isinstance(meaning, LocalVariable):
            message = f"`{name.text}` is a variable of the program; to use it in a box, unbox it with `let`"
            raise failure(name, "type-mismatch", message)
        if meaning is not None:
            state.note(name, meaning)
        elif state.mode == IN_EXPRESSION:
            raise state.unbound(name)
        return meaning

    def declare(self, name: tree.Name, variable: MetaVariable) -> MetaVariable:
        if name.text not in ("_", "#_", "$_"):
            if self.state.mode == IN_PATTERN:
                variable.rank = NAMED
                variable.rigid = self.unknowns.protects
            else:
                variable.bind()
            self.state.free[name.text] = variable
            self.state.note(name, variable)
        return variable

    def _can_read(self, occurrence: _Occurrence, variable: MetaVariable) -> bool:
        """A substitution that is no pattern cannot tell the context of its variable."""
        substitution = occurrence.substitution
        domain = variable_in(force(variable.psi, self.budget))
        if substitution is None or domain is None or domain.name != "" or domain.origin is not variable.origin:
            return True
        return all(self._is_bound(item.term, occurrence.binders) for item in substitution.items)

    def _is_bound(self, node: tree.Term, binders: Binders) -> bool:
        node = ungrouped(node)
        if isinstance(node, beluga.FieldSelection):
            node = node.term
        return isinstance(node, tree.Name) and binders.find(node.text)[0] is not None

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
        state, binders, name = self.state, occurrence.binders, occurrence.name
        substitution = occurrence.substitution
        sigma: Term = ENVIRONMENT
        if substitution is not None:
            sigma = self.substitution(substitution, binders, variable.psi, False)
        elif not self._is_context(name, binders.psi, variable.psi, False):
            phi = Entries(variable.psi, self.budget)
            psi = Entries(binders.psi, self.budget)
            is_prefix = variable_in(phi.base) is variable_in(psi.base) is not None and len(phi.entries) < len(
                psi.entries
            )
            meant = "[]" if force(variable.psi, self.budget) is NIL else "[..]" if is_prefix else ""
            advice = f": write `{name.text}{meant}`" if meant else ""
            raise state.context_mismatch(name, f"`{name.text}` has another context", binders.psi, variable.psi, advice)
        term: Term = variable.at(sigma)
        if occurrence.projection is not None:
            if variable_in(force(variable.type, self.budget)) is not None:
                self._choose_block(occurrence, variable, sigma)
            term = self._project(term, occurrence.projection, binders)
        type = (
            type_of_path(term, binders.psi, self.budget)
            if occurrence.projection
            else at(variable.type, sigma, self.budget)
        )
        assert type is not None
        args: list[Term] = []
        self._spine(occurrence.where, type, None, occurrence.arguments, args, binders, occurrence.expected)
        return apply(term, args, self.budget)

    def _choose_block(self, occurrence: _Occurrence, variable: MetaVariable, sigma: Term) -> None:
        """The type of #p in #p.k: the first block of its context whose field k has the type that is expected."""
        budget, unifier, projection = self.budget, self.unifier, occurrence.projection
        assert projection is not None
        listed = Entries(variable.psi, budget)
        base = variable_in(listed.base) or variable_in(Entries(occurrence.binders.psi, budget).base)
        schema = None if base is None else base.schema
        alternatives = schema.alternatives if isinstance(schema, SchemaEntry) else []
        blocks = [instance(alternative, variable.psi, unifier, projection, []) for alternative in alternatives]
        blocks.extend([listed.type_of(ENVIRONMENT, drop, budget) for drop in range(len(listed.entries))])
        whole = [block for block in blocks if projection.text == "1" and not is_form(block, ENV)]
        blocks = [block for block in blocks if _position(projection, block, budget) >= 0] or whole
        for block in blocks:
            mark, pending = len(unifier.trail), unifier.pending
            if unifier.unify(variable.type, block):
                path = self._project(variable.at(sigma), projection, occurrence.binders)
                type = type_of_path(path, occurrence.binders.psi, budget)
                if len(occurrence.arguments) > 0 or block is blocks[-1]:
                    return
                if type is not None and unifier.unify(type, occurrence.expected):
                    return
            unifier.undo(mark, pending)
        message = f"No block in the context of `{occurrence.name.text}` has a field `{projection.text}`"
        raise failure(projection, "type-mismatch", message)

    def substitution(self, node: beluga.Elements, binders: Binders, phi: Term, refines: bool) -> Term:
        """Ψ ⊢ σ ⇐ Φ. Only a pattern for a whole substitution `refines` Φ."""
        budget = self.budget
        for item in node.items:
            if item.name is not None:
                raise failure(item, "syntax", "The entries of a substitution have no types")
        entries = [item.term for item in node.items]
        head = entries.pop(0) if node.dots is None and len(entries) > 0 and is_record(entries[0]) else None
        types: list[Term] = []
        whole = phi
        for entry in reversed(entries):
            phi = force(phi, budget)
            if not is_form(phi, SNOC):
                before = self.unknowns.context("", None, node).occurrence()
                longer = snoc(before, self._label(entry, binders), self.unknown_type(before, node))
                if not self._is_context(node, longer, phi, refines):
                    raise self._wrong_domain(node, whole, "has too many entries")
                phi = longer
            types.append(part(phi, 1))
            phi = part(phi, 0)
        if head is not None:
            sigma = self._application(head, binders, root(ENV, [phi]))
        elif node.dots is not None:
            sigma = self._weakening(node.dots, binders, phi, refines)
        elif self._is_context(node, NIL, phi, refines):
            sigma = UNIT
        else:
            is_open = not is_form(force(phi, budget), SNOC)
            raise self._wrong_domain(node, whole, "must start with `..`" if is_open else "has too few entries")
        for entry in entries:
            sigma = pair(sigma, self.check(entry, binders, apply(types.pop(), [sigma], budget)), budget)
        return sigma

    def _label(self, entry: tree.Term, binders: Binders) -> str:
        """A name for the variable that an entry of a substitution replaces."""
        node = ungrouped(entry)
        if isinstance(node, tree.Name) and binders.find(node.text)[0] is not None:
            return node.text
        if (
            isinstance(node, beluga.FieldSelection)
            and isinstance(node.term, tree.Name)
            and self._is_bound(node, binders)
        ):
            type = type_of_path(
                field(ENVIRONMENT, binders.find(node.term.text)[1], self.budget), binders.psi, self.budget
            )
            drop = -1 if type is None else _position(node.field, type, self.budget)
            return "x" if type is None or drop < 0 else Entries(part(type, 0), self.budget).name_of(drop)
        return "x"

    def _weakening(self, dots: tree.Node, binders: Binders, phi: Term, refines: bool) -> Term:
        """`..` goes to the context variable, or to as long a prefix as Φ is."""
        if not binders.has_variable:
            raise failure(dots, "type-mismatch", "`..` stands for a context variable, and here is none: leave it out")
        psi, wanted = Entries(binders.psi, self.budget), Entries(phi, self.budget)
        count = len(psi.entries)
        base = variable_in(psi.base)
        is_known = base is None or base.rigid or base is variable_in(wanted.base)
        drop = count - len(wanted.entries) if is_known and count >= len(wanted.entries) else count
        if not self._is_context(dots, psi.prefixes[drop], phi, refines):
            advice = ": a closed variable takes `[]`" if force(phi, self.budget) is NIL else ""
            raise self.state.context_mismatch(dots, "`..` stands for another context", psi.prefixes[drop], phi, advice)
        return rest(ENVIRONMENT, drop, self.budget)

    def _is_context(self, where: tree.Node, found: Term, expected: Term, refines: bool) -> bool:
        if found is expected:
            return True
        if self.unknowns.refines and not refines:
            mine, theirs = Entries(found, self.budget), Entries(expected, self.budget)
            if _would_refine(mine, theirs) or _would_refine(theirs, mine):
                return False
        return self.state.attempt(context_cause(where, found, expected), found, expected)

    def _wrong_domain(self, node: beluga.Elements, phi: Term, fault: str) -> Failure:
        message = f"This substitution {fault}: it is for the context [{self.state.printer().context_text(phi)}]"
        return failure(node, "type-mismatch", message)


def context_cause(where: tree.Node, found: Term, expected: Term) -> TypeEquation:
    return TypeEquation(where, None, contextual(BOX, found, UNKNOWN), contextual(BOX, expected, UNKNOWN))


def _would_refine(psi: Entries, phi: Entries) -> bool:
    """Whether Ψ = Φ gives a shape to the variable of Ψ, which is no mere unknown."""
    base = variable_in(psi.base)
    extra = len(phi.entries) - len(psi.entries)
    return base is not None and base.rank >= NAMED and (extra > 0 or (extra == 0 and phi.base is NIL))


def _occurrence_of(head: tree.Term) -> _Occurrence:
    projection: tree.Name | None = None
    substitution: beluga.Elements | None = None
    term = head
    while not isinstance(term, tree.Name):
        if isinstance(term, beluga.Substituted) and substitution is None:
            substitution, term = term.substitution, ungrouped(term.head)
        elif isinstance(term, beluga.FieldSelection) and projection is None:
            projection, term = term.field, ungrouped(term.term)
        elif term is head:
            raise failure(term, "type-mismatch", "A constant or a variable is needed here")
        else:
            raise failure(
                term, "type-mismatch", "Only a variable takes a substitution or a projection, and one of each"
            )
    return _Occurrence(head, term, projection, substitution)


def is_record(node: tree.Term) -> bool:
    node = ungrouped(node)
    if isinstance(node, beluga.Substituted):
        node = node.head
    return isinstance(node, tree.Name) and node.text.startswith("$")


def _position(name: tree.Name, type: Term, budget: Budget) -> int:
    """How many fields of a block follow the one of this name or number; negative if there is none."""
    if not is_form(type, ENV):
        return -1
    block = Entries(part(type, 0), budget)
    if not name.text.isascii() or not name.text.isdigit():
        return block.find(name.text)
    return len(block.entries) - int(name.text[:9]) if int(name.text[:9]) > 0 else -1
