"""From the kernel's terms back to ours, so that later declarations see exactly what the kernel accepted."""

from typing import final

from mlctt.core import terms as core
from mlctt.raised.terms import (
    KIND,
    NEVER_OCCURS,
    NO_ARGS,
    TYPE,
    UNKNOWN,
    DefinedEntry,
    Entry,
    Lam,
    Pi,
    Root,
    Term,
    Var,
    bare,
    root,
    signature_bit,
)


def type_of(entry: Entry) -> Term:
    lifted = entry.lifted_type
    if lifted is None:
        constant = entry.constant
        lifted = entry.lifted_type = UNKNOWN if constant is None else lift(constant.classifier, entry.uses)
    return lifted


def definition_of(entry: Entry) -> Term:
    assert isinstance(entry, DefinedEntry)
    lifted = entry.lifted_definition
    if lifted is None:
        constant = entry.constant
        assert constant is not None and constant.definition is not None
        lifted = entry.lifted_definition = lift(constant.definition, entry.uses, constant.classifier)
    return lifted


def lift(term: core.Term, entries: dict[core.Constant, Entry], type: core.Term = core.TYPE) -> Term:
    """A closed term that the kernel accepted at `type`."""
    return _Lifter(entries).term(term, type)


def shape_of(type: Term) -> Term:
    """A type with defined families looked through. Its indices mean nothing: read its Πs and its family only."""
    while isinstance(type, Root):
        head = type.head
        if not isinstance(head, DefinedEntry):
            break
        type = definition_of(head)
        while isinstance(type, Lam):
            type = type.body
    return type


def family_of(type: Term) -> Entry | None:
    """The family that a type concludes in."""
    type = shape_of(type)
    while isinstance(type, Pi):
        type = shape_of(type.body)
    if isinstance(type, Root):
        head = type.head
        if isinstance(head, Entry):
            return head
    return None


@final
class _Bound:
    def __init__(self, var: Var, declaration: core.Declaration) -> None:
        self.term = bare(var)
        self.var = var
        self.declaration = declaration
        self.uses = 0


@final
class _Lifter:
    """The kernel has bounded the depth of these terms already."""

    def __init__(self, entries: dict[core.Constant, Entry]) -> None:
        self.entries = entries
        self.lowest: list[_Bound] = []
        self.higher: dict[int, list[_Bound]] = {}
        self.serial = 0
        self.closed: dict[core.Term, Term] = {}
        self.shared: dict[core.Term, Term] = {}

    def term(self, term: core.Term, type: core.Term) -> Term:
        if isinstance(term, core.Variable):
            bound = self._lookup(term.level, term.index)
            if len(term.substitution) == 0 and len(term.spine) == 0:
                return bound.term
            context = bound.declaration.context
            args = [self._argument(term.substitution[i], context[i]) for i in range(len(context))]
            return root(bound.var, self._spine(term.spine, bound.declaration.type, args))
        if isinstance(term, core.Apply):
            return self._constant(term)
        if isinstance(term, core.Lambda):
            arrow = _arrow(type)
            bound = self._bind(term.name or "x", arrow.declaration)
            return self._abstract(bound, self.term(term.body, arrow.body))
        if isinstance(term, core.Pi):
            domain = self._domain(term.declaration)
            bound = self._bind(term.declaration.name, term.declaration)
            return self._quantify(bound, domain, self.term(term.body, core.TYPE))
        if isinstance(term, core.Renaming):
            return self._lookup(term.level, term.index).term
        return TYPE if term is core.TYPE else KIND

    def _constant(self, term: core.Apply) -> Term:
        known = self.closed if term.reach == 0 else self.shared
        lifted = known.get(term)
        if lifted is None:
            args = self._spine(term.spine, term.constant.classifier, []) if len(term.spine) > 0 else NO_ARGS
            lifted = known[term] = root(self.entries[term.constant], args)
        return lifted

    def _spine(self, spine: tuple[core.Term, ...], type: core.Term, args: list[Term]) -> list[Term]:
        for argument in spine:
            arrow = _arrow(type)
            args.append(self._argument(argument, arrow.declaration))
            type = arrow.body
        return args

    def _argument(self, argument: core.Term, declaration: core.Declaration) -> Term:
        if not isinstance(argument, core.Hat):
            return self.term(argument, declaration.type)
        hat = [self._bind(argument.names[i] or "x", entry) for i, entry in enumerate(declaration.context)]
        body = self.term(argument.body, declaration.type)
        for bound in reversed(hat):
            body = self._abstract(bound, body)
        return body

    def _domain(self, declaration: core.Declaration) -> Term:
        context: list[tuple[Term, _Bound]] = []
        for entry in declaration.context:
            domain = self._domain(entry)
            context.append((domain, self._bind(entry.name, entry)))
        type = self.term(declaration.type, core.TYPE)
        for domain, bound in reversed(context):
            type = self._quantify(bound, domain, type)
        return type

    def _stack(self, level: int) -> list[_Bound]:
        return self.lowest if level == 0 else self.higher.setdefault(level, [])

    def _lookup(self, level: int, index: int) -> _Bound:
        stack = self._stack(level)
        bound = stack[len(stack) - 1 - index]
        bound.uses += 1
        return bound

    def _bind(self, name: str, declaration: core.Declaration) -> _Bound:
        self.serial += 1
        bound = _Bound(Var(name, declaration.level, len(declaration.context), signature_bit(self.serial)), declaration)
        self._stack(declaration.level).append(bound)
        self.shared.clear()
        return bound

    def _unbind(self, bound: _Bound) -> None:
        self._stack(bound.var.level).pop()
        self.shared.clear()

    def _abstract(self, bound: _Bound, body: Term) -> Term:
        """λx. y x is contracted to y, which keeps patterns cheap to recognise. Not if y takes a lower level."""
        self._unbind(bound)
        if isinstance(body, Root) and isinstance(body.head, Var) and body.head is not bound.var:
            args = body.args
            level = bound.var.level
            is_expansion = len(args) > 0 and args[-1] is bound.term and bound.uses == 1 and _are_bare(args)
            if is_expansion and (level == 0 or level == self._parameter_level(body.head, len(args) - 1)):
                return root(body.head, args[:-1])
        return Lam(bound.var, body)

    def _parameter_level(self, function: Var, position: int) -> int:
        declaration = next(bound.declaration for bound in self._stack(function.level) if bound.var is function)
        if position < len(declaration.context):
            return declaration.context[position].level
        arrow = _arrow(declaration.type)
        for _ in range(position - len(declaration.context)):
            arrow = _arrow(arrow.body)
        return arrow.declaration.level

    def _quantify(self, bound: _Bound, domain: Term, body: Term) -> Term:
        self._unbind(bound)
        var = bound.var
        return Pi(var if bound.uses > 0 else Var(var.name, var.level, var.arity, NEVER_OCCURS), domain, body)


def _are_bare(terms: list[Term]) -> bool:
    return all(isinstance(term, Root) and isinstance(term.head, Var) and len(term.args) == 0 for term in terms)


def _arrow(type: core.Term) -> core.Pi:
    while isinstance(type, core.Apply):
        definition = type.constant.definition
        assert definition is not None
        type = definition
        while isinstance(type, core.Lambda):
            type = type.body
    assert isinstance(type, core.Pi)
    return type
