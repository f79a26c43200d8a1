"""The names in one declaration, each with its binder. This needs no scope and no checking, so it suits whole projects.

The rules of scope are those of `elab.resolver`, and a test holds the two together.
"""

from enum import Enum
from typing import Final, NamedTuple

from mlctt.syntax import tree, walk
from mlctt.syntax.notation import Parsed
from mlctt.syntax.tree import NO_LEVEL, Name, Node


class Role(Enum):
    DECLARED = "the name of what is declared"
    BOUND = "a binder, or a use of one"
    FREE = "in a term, under no binder of that name"
    REFERENCE = "in a directive, where only a constant can stand"
    FAMILY = "in a directive, where only a type family can stand"
    BLOCK = "in a directive, where only a block can stand"
    ARGUMENT = "a variable of a short mode, a call pattern or an order"
    HOLE = "a hole of the paper's notation"


REFERENCES: Final = (Role.REFERENCE, Role.FAMILY, Role.BLOCK)


class Mention(NamedTuple):
    """Free names of one `region` that turn out to be implicit variables are the same variable."""

    name: Name
    role: Role
    binder: Name | None = None
    region: int = 0


def mentions(parsed: Parsed) -> list[Mention]:
    """In the order of the text."""
    return sorted(_Walker(parsed, -1).found, key=lambda mention: mention.name.start)


def binders_at(parsed: Parsed, start: int) -> dict[str, Name]:
    """The innermost binder of each name, around the name or hole that begins at `start`. Chops play no part."""
    return _Walker(parsed, start).watched


class _Walker:
    def __init__(self, parsed: Parsed, watch: int) -> None:
        self.found: list[Mention] = []
        self.watched: dict[str, Name] = {}
        self._notation = parsed.notation
        self._watch = watch
        self._bound: dict[str, list[Name]] = {}
        self._region = 0
        self._declaration(parsed.declaration)

    def _declaration(self, declaration: tree.Declaration) -> None:
        if isinstance(declaration, tree.Unparsed) and declaration.salvaged is not None:
            declaration = declaration.salvaged
        declared = self._notation.declared_names(declaration)
        self.found += [Mention(name, Role.DECLARED) for name in declared if name.text != "_"]
        match declaration:
            case tree.Constant():
                self._terms(declaration.type, declaration.body)
            case tree.Solve():
                for define in declaration.defines:
                    self._terms(define.type, define.body)
                self._terms(declaration.goal)
            case tree.Query():
                if declaration.proof is not None:
                    self.found.append(Mention(declaration.proof, Role.BOUND, declaration.proof))
                self._terms(declaration.goal)
            case tree.Block():
                self._references(declaration.members, Role.BLOCK)
                self._under(declaration.binders, None)
            case tree.Theorem():
                for binders in [*declaration.contexts, declaration.binders]:
                    self._region += 1
                    self._under(binders, None)
            case tree.Metatheory():
                self._references(declaration.blocks, Role.BLOCK)
                self._references([call.family for call in declaration.calls], Role.FAMILY)
                for name, binder in walk.argument_binders(declaration):
                    self.found.append(Mention(name, Role.ARGUMENT, binder))
                self._terms(declaration.full)
            case tree.FixityDirective():
                self._references([declaration.name], Role.REFERENCE)
            case tree.NameDirective():
                self._references([declaration.family], Role.FAMILY)
            case tree.Deterministic():
                self._references(declaration.families, Role.FAMILY)

    def _references(self, names: list[Name], role: Role) -> None:
        self.found += [Mention(name, role) for name in names]

    def _terms(self, *terms: Node | None) -> None:
        for term in terms:
            if isinstance(term, Name):
                self._note_scope(term)
                binders = self._bound.get(term.text)
                self.found.append(
                    Mention(term, Role.BOUND, binders[-1]) if binders else Mention(term, Role.FREE, None, self._region)
                )
            elif isinstance(term, tree.Hole):
                self._note_scope(term)
                self.found.append(Mention(Name(term.start, term.end, "?" + term.name, NO_LEVEL, term.end), Role.HOLE))
            elif isinstance(term, tree.Abstraction):
                self._under(term.binders, term.body)
            elif isinstance(term, tree.Boxed):
                self._under(term.context, term.type)
            elif term is not None:
                self._terms(*self._notation.children(term))

    def _note_scope(self, leaf: Node) -> None:
        if leaf.start == self._watch:
            self.watched = {text: binders[-1] for text, binders in self._bound.items() if binders}

    def _under(self, binders: list[tree.Binder], body: Node | None) -> None:
        shared = None
        for binder in binders:
            if binder.type is not shared:
                shared = binder.type
                self._terms(shared)
            self._bound.setdefault(binder.name.text, []).append(binder.name)
            if binder.name.text != "_":
                self.found.append(Mention(binder.name, Role.BOUND, binder.name))
        self._terms(body)
        for binder in binders:
            self._bound[binder.name.text].pop()
