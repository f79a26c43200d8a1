"""Reconstruction of contexts, meta-types and meta-objects."""

from typing import Final, final

from mlctt.programs.entries import SchemaEntry
from mlctt.programs.frames import Binders, ProgramSite
from mlctt.programs.levels import context_level
from mlctt.programs.names import constant_named, not_a, ungrouped, use_constant
from mlctt.programs.objects import Objects, only
from mlctt.programs.state import Failure, ProgramState, failure
from mlctt.programs.substitutions import is_record
from mlctt.programs.terms import (
    BOX,
    CONTEXT,
    ENV,
    PARAMETER,
    RENAMING,
    SUBSTITUTION,
    E,
    Entries,
    contextual,
    inside,
    is_form,
    part,
    schema_of,
    sort_of,
    variable_in,
)
from mlctt.raised.terms import HOLE, NO_ARGS, PAIR, Former, Lam, Term, bare, root
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga

_SORTS: Final = {"": BOX, "#": PARAMETER, "$": SUBSTITUTION}


@final
class Boxes:
    def __init__(self, state: ProgramState) -> None:
        self.state = state
        self.budget = state.budget
        self.objects = Objects(state)

    def context(self, node: beluga.Box, expected: Term | None, sort: Former | None) -> Binders:
        """That of a parameter or a renaming has one level."""
        if node.level != tree.NO_LEVEL:
            raise failure(node, "level", "A variable of a program stands above every level, so its type has none")
        if sort is PARAMETER or sort is RENAMING or sort is CONTEXT:
            return self.objects.one_level(node.context, expected)
        return self.objects.context(node.context, expected)

    def meta_type(self, node: tree.Term, psi: Term | None = None) -> Term:
        """U: a schema, or a contextual type, whose context may be known to be `psi`."""
        node = ungrouped(node)
        if not isinstance(node, beluga.Box):
            return root(CONTEXT, [bare(self._schema(node))])
        body = node.body
        if body is None:
            raise failure(
                node, "type-mismatch", "This is a context, but a type is needed here: `[g |- A]`, or a schema"
            )
        sort = RENAMING if node.is_renaming else _SORTS[node.sigil]
        binders = self.context(node, psi, sort)
        if sort is BOX or sort is PARAMETER:
            own = context_level(binders.psi, self.budget) if sort is PARAMETER else 0
            return contextual(sort, binders.psi, self.objects.variable_type(only(body), binders, own))
        phi = self.objects.one_level(body, None).psi if sort is RENAMING else self.objects.replaced(body)
        return contextual(sort, binders.psi, root(ENV, [phi]))

    def _schema(self, node: tree.Term) -> SchemaEntry:
        symbol = constant_named(node, None, self.state)
        if symbol is None and isinstance(node, tree.Name):
            raise self.state.unbound(node)
        schema = None if symbol is None else symbol.entry
        if symbol is None or not isinstance(schema, SchemaEntry):
            raise not_a(node, symbol, "A contextual type or a schema is needed here")
        use_constant(node, symbol, self.state)
        if len(schema.alternatives) == 0:
            raise Failure(None)
        return schema

    def check(self, node: tree.Term, type: Term) -> Term:
        """C ⇐ U"""
        state = self.state
        node = ungrouped(node)
        if isinstance(node, beluga.Box):
            term = self._box(node, type)
        elif isinstance(node, (tree.Omitted, tree.Hole)):
            variable = state.unifier.omitted_object(node.name if isinstance(node, tree.Hole) else "", type, node)
            term = variable.as_object()
            if isinstance(node, tree.Hole):
                variable.rank = HOLE
                state.holes.append((node.name, ProgramSite(node, state.frame, None, term, type)))
        else:
            message = f"A box is needed here, of type {state.printer().program_type(type)}"
            raise failure(node, "type-mismatch", message)
        state.record(node, None, term, type)
        return term

    def _box(self, node: beluga.Box, type: Term) -> Term:
        state, body = self.state, node.body
        sort = sort_of(type)
        if (sort is CONTEXT) != (body is None):
            found = "a context" if body is None else "a contextual object"
            message = f"Type mismatch\nexpected: {state.printer().program_type(type)}\nfound:    {found}"
            raise failure(node, "type-mismatch", message)
        if body is None:
            return self.context(node, state.unknowns.context("", schema_of(type), node).occurrence(), sort).psi
        return self.contextual_object(node, self.context(node, part(type, 0), sort), type)

    def contextual_object(self, node: beluga.Box, binders: Binders, type: Term) -> Term:
        """What follows the turnstile."""
        state, body = self.state, node.body
        if body is None:
            raise failure(node, "type-mismatch", "This is a context, but a contextual object is needed here")
        sort = sort_of(type)
        expected = inside(part(type, 1), self.budget)
        if sort is BOX or sort is PARAMETER:
            term = self.objects.check(only(body), binders, expected)
        elif body.dots is None and len(body.items) == 1 and isinstance(body.items[0].term, tree.Omitted):
            term = inside(state.unifier.omitted_object("", type, node).as_object(), self.budget)
        else:
            known = len(state.free)
            term = self.objects.substitution(body, binders, part(expected, 0), True)
            for variable in list(state.free.values())[known:] if sort is RENAMING else []:
                variable.sort = RENAMING if variable.sort is SUBSTITUTION else variable.sort
        is_tuple = _has_tuple(term, sort is RENAMING)
        if (sort is PARAMETER or sort is RENAMING) and (is_tuple or not state.unifier.make_renaming(term)):
            what = "A parameter must be a variable" if sort is PARAMETER else "A renaming must have only variables"
            raise failure(body, "type-mismatch", what)
        return Lam(E, term)

    def synthesize(self, node: beluga.Box) -> tuple[Term, Term]:
        """C ⇒ U"""
        state = self.state
        if node.body is None:
            psi = self.context(node, None, CONTEXT).psi
            base = variable_in(Entries(psi, self.budget).base)
            return psi, root(CONTEXT, NO_ARGS) if base is None else base.meta_type()
        psi = state.unknowns.context("", None, node).occurrence()
        if node.sigil == "$" or node.body.dots is not None or len(node.body.items) != 1 or _is_record(node.body):
            sort = RENAMING if node.is_renaming else SUBSTITUTION
            type = contextual(sort, psi, root(ENV, [state.unknowns.context("", None, node).occurrence()]))
        else:
            type = contextual(BOX, psi, self.objects.unknown_type(psi, node))
        return self.check(node, type), type


def _is_record(node: beluga.Elements) -> bool:
    return is_record(node.items[0].term)


def _has_tuple(term: Term, is_record: bool) -> bool:
    while is_record and is_form(term, PAIR) and not is_form(part(term, 1), PAIR):
        term = part(term, 0)
    return is_form(term, PAIR)
