"""Reconstruction of the uses of variables: of LF's, with their arguments, and of meta-variables and parameters."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.entries import SchemaEntry
from mlctt.programs.frames import Binders
from mlctt.programs.levels import View, by_level, context_level, expanded, hat_level
from mlctt.programs.names import ungrouped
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
    STACK,
    SUBSTITUTION,
    Entries,
    MetaVariable,
    at,
    field,
    is_form,
    levels,
    part,
    type_of_path,
    variable_in,
)
from mlctt.programs.tree import LocalVariable
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import Subst, apply, force, instantiate, substitute
from mlctt.raised.terms import (
    LEVELS,
    NEVER_OCCURS,
    TYPE,
    UNKNOWN,
    Pi,
    Root,
    Term,
)
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


@final
class VariableUse:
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


class Variables(Substitutions):
    def __init__(self, state: ProgramState) -> None:
        super().__init__(state)
        self._waiting: list[tuple[VariableUse, MetaVariable]] = []

    def _eliminate(self, head: Term, type: Term, occurrence: VariableUse) -> Term:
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

    def _meta_variable(self, occurrence: VariableUse, binders: Binders, expected: Term) -> Term:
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

    def _can_read(self, occurrence: VariableUse, variable: MetaVariable) -> bool:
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

    def _read(self, occurrence: VariableUse, variable: MetaVariable) -> Term:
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

    def _choose_entry(self, occurrence: VariableUse, variable: MetaVariable, sigma: Term) -> None:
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

    def _may_give(self, type: Term, occurrence: VariableUse) -> bool:
        if not isinstance(type, Pi) or hat_level(type) == 0:
            return len(occurrence.arguments) > 0 or self.unifier.unify(type, occurrence.expected)
        own = by_level(part(type.domain, 0), ENVIRONMENT, self.budget)
        is_open = occurrence.own is None or any(each.base is not NIL for each in own)
        is_as_long = occurrence.own is not None and len(occurrence.own.items) == sum([len(it.places) for it in own])
        return (is_open or is_as_long) and family_of(type) is family_of(force(occurrence.expected, self.budget))


def _is_unknown(psi: Term, budget: Budget) -> bool:
    variable = variable_in(force(psi, budget))
    return variable is not None and variable.name == "" and variable.schema is None


def variable_use(head: tree.Term) -> VariableUse:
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
    occurrence = VariableUse(head, term, projection, substitution)
    occurrence.own = own
    return occurrence
