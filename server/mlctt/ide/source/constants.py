"""What a declaration's text tells of the constants that it declares, without checking it."""

import re
from typing import Final

from mlctt.ide.source.comments import on_one_line
from mlctt.ide.source.meanings import declaration_of, fixity_of
from mlctt.ide.source.members import flattened, members_of
from mlctt.ide.source.uses import Category, NameUse, place_of
from mlctt.syntax import tree
from mlctt.syntax.comments import blank_comments
from mlctt.syntax.notations import NOTATIONS
from mlctt.syntax.results import Kind
from mlctt.syntax.tree import NO_LEVEL, Name
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item

_TYPE: Final = {it: re.compile(f"type(?<!{it.letter}type)(?!{it.letter})") for it in NOTATIONS}
_UNTYPED_DEFINITION: Final = re.compile(r"(?:%abbrev\s+|%clause\s+)?(?:\"[^\"]*\"|[^\s:%]+)\s+=\s")
_MAX_ALIASES: Final = 64


def declared_in(item: Item) -> list[NameUse]:
    """The names that `item` declares."""
    if item.kind is not Kind.DECLARATION or not item.names:
        return []
    if item.unit.notation.has_programs:
        return [place_of(member) for member in flattened(members_of(item))]
    first = item.names[0]
    if not item.keyword and item.text.startswith(first):
        names = [Name(0, len(first), first, NO_LEVEL, len(first))]
    else:
        names = item.unit.notation.names_declared_in(item.text)
    return [NameUse(item, name, True) for name in names]


def category_at(place: NameUse) -> Category:
    return category_of(place.item) if place.member is None else place.member.category


def category_of(item: Item) -> Category:
    """`type` stands only in kinds. A definition with no classifier is of the category of its head."""
    if item.keyword == "%block":
        return Category.BLOCK
    aliased: Item | None = item
    for _ in range(_MAX_ALIASES):
        if aliased is None:
            break
        text = blank_comments(aliased.text)
        if aliased.keyword == "%theorem" or _TYPE[aliased.unit.notation].search(text):
            return Category.FAMILY
        if not _UNTYPED_DEFINITION.match(text):
            break
        head = _head_of(aliased)
        if isinstance(head, tree.Pi | tree.Arrow):
            return Category.FAMILY
        aliased = declaration_of(aliased.unit, aliased.index, head.text) if isinstance(head, Name) else None
    return Category.OBJECT


def _head_of(definition: Item) -> tree.Term | None:
    declaration = project_of(definition.unit).parsed(definition).declaration
    term = declaration.body if isinstance(declaration, tree.Constant) else None
    bound: set[str] = set()
    while True:
        if isinstance(term, tree.Lambda):
            bound.update(binder.name.text for binder in term.binders)
            term = term.body
        elif isinstance(term, tree.Group):
            term = term.inner
        elif isinstance(term, tree.Ascription):
            term = term.term
        elif isinstance(term, tree.Sequence):
            term = _applied(definition, term, bound)
        else:
            return None if isinstance(term, Name) and term.text in bound else term


def _applied(definition: Item, sequence: tree.Sequence, bound: set[str]) -> tree.Term:
    """The operator that binds least, or else the first term."""
    operators = [
        (fixity.precedence, part)
        for part in sequence.items
        if isinstance(part, Name) and part.text not in bound
        if (fixity := fixity_of(definition.unit, definition.index, part.text)) is not None
    ]
    return min(operators, key=lambda operator: operator[0])[1] if operators else sequence.items[0]


def written_type(place: NameUse, length: int) -> str:
    """What follows the name's colon up to any `=`, on one line of at most `length` characters."""
    text, member = place.item.text, place.member
    if member is not None:
        type = (
            "" if member.type is None else on_one_line(text[member.type[0] : member.type[1]], place.item.unit.notation)
        )
    else:
        rest = " ".join(blank_comments(text[place.name.end :]).split())
        type = rest[1:].partition(" = ")[0].removesuffix(".").strip() if rest.startswith(":") else ""
    return type if len(type) <= length else type[: length - 1] + "…"
