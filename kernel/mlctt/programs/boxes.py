"""Reconstruction of contexts, meta-types and meta-objects."""

from typing import final

from mlctt.programs.entries import SchemaEntry
from mlctt.programs.frames import Binders, ProgramSite
from mlctt.programs.names import constant_named, not_a, ungrouped, use_constant
from mlctt.programs.objects import Objects, context_cause, is_record
from mlctt.programs.state import IN_EXPRESSION, Failure, ProgramState, failure
from mlctt.programs.terms import (
    BOX,
    CONTEXT,
    ENV,
    NIL,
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
from mlctt.raised.reduction import force
from mlctt.raised.terms import HOLE, NO_ARGS, PAIR, Lam, Term, bare, root
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


@final
class Boxes:
    def __init__(self, state: ProgramState) -> None:
        self.state = state
        self.budget = state.budget
        self.objects = Objects(state)

    def context(self, node: beluga.Elements, expected: Term | None) -> Binders:
        """Ψ context. An entry that is only a name takes its type from the `expected` context."""
        state, objects = self.state, self.objects
        if node.dots is not None:
            raise failure(node.dots, "syntax", "`..` starts a substitution; a context starts with its variable, or `_`")
        has_variable = len(node.items) > 0 and node.items[0].name is None
        entries = node.items[1:] if has_variable else node.items
        wanted = None if expected is None else Entries(expected, self.budget)
        if wanted is not None and len(wanted.entries) < len(entries):
            wanted = None
        base = NIL if wanted is None else wanted.prefixes[len(entries)]
        if not has_variable or wanted is None or not isinstance(node.items[0].term, tree.Omitted):
            written = self._variable(node.items[0].term) if has_variable else NIL
            if wanted is not None and not state.attempt(context_cause(node, written, base), written, base):
                wanted = None
            base = force(written, self.budget)
        binders = Binders(base, None, None, has_variable)
        for position, entry in enumerate(entries):
            name = entry.name or _name_of(entry.term)
            if entry.name is not None:
                type = objects.type(entry.term, binders)
            elif wanted is not None:
                type = inside(wanted.entries[len(entries) - 1 - position], self.budget)
            else:
                type = objects.unknown_type(binders.psi, name)
            binders = objects.bind(binders, name, type)
        if expected is not None and not state.attempt(
            context_cause(node, binders.psi, expected), binders.psi, expected
        ):
            raise state.context_mismatch(node, "The contexts differ", binders.psi, expected)
        return binders

    def _variable(self, node: tree.Term) -> Term:
        state = self.state
        if isinstance(node, tree.Omitted):
            return state.unknowns.context("", None, node).occurrence()
        if not isinstance(node, tree.Name):
            raise failure(node, "syntax", "A context starts with a context variable, `_` or an entry `x : A`")
        if state.mode == IN_EXPRESSION and state.names.get(node.text) is None:
            advice = (
                f": bind it with `mlam` or a pattern, or write `_`; a first entry needs its type, `{node.text} : A`"
            )
            raise state.unbound(node, advice)
        variable = self.objects.lookup(node) or self.objects.declare(
            node, state.unknowns.context(node.text, None, node)
        )
        if variable.sort is not CONTEXT:
            raise failure(node, "type-mismatch", f"`{node.text}` is no context variable")
        state.record(node, None, variable.occurrence(), variable.meta_type())
        return variable.occurrence()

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
        binders = self.context(node.context, psi)
        if node.sigil == "$":
            sort = RENAMING if node.is_renaming else SUBSTITUTION
            return contextual(sort, binders.psi, root(ENV, [self.context(body, None).psi]))
        return contextual(PARAMETER if node.sigil == "#" else BOX, binders.psi, self.objects.type(_only(body), binders))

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
            return self.context(node.context, state.unknowns.context("", schema_of(type), node).occurrence()).psi
        return self.contextual_object(node, self.context(node.context, part(type, 0)), type)

    def contextual_object(self, node: beluga.Box, binders: Binders, type: Term) -> Term:
        """What follows the turnstile."""
        state, body = self.state, node.body
        if body is None:
            raise failure(node, "type-mismatch", "This is a context, but a contextual object is needed here")
        sort = sort_of(type)
        expected = inside(part(type, 1), self.budget)
        if sort is BOX or sort is PARAMETER:
            term = self.objects.check(_only(body), binders, expected)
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
            psi = self.context(node.context, None).psi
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


def _only(node: beluga.Elements) -> tree.Term:
    """`M : A` there is read as an entry of a context, and means an ascription."""
    if node.dots is not None or len(node.items) != 1:
        raise failure(node, "type-mismatch", "One term or type is needed here")
    item = node.items[0]
    return item.term if item.name is None else tree.Ascription(item.start, item.end, item.name, item.term)


def _name_of(node: tree.Term) -> tree.Name:
    if isinstance(node, tree.Omitted):
        return tree.Name(node.start, node.end, "_", tree.NO_LEVEL, node.end)
    if not isinstance(node, tree.Name):
        raise failure(node, "syntax", "An entry of a context is a name, or a name with its type")
    return node


def _has_tuple(term: Term, is_record: bool) -> bool:
    while is_record and is_form(term, PAIR) and not is_form(part(term, 1), PAIR):
        term = part(term, 0)
    return is_form(term, PAIR)
