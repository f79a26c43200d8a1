"""Builders of terms and binders."""

from typing import Final

from mlctt.syntax.characters import SUPERSCRIPTS
from mlctt.syntax.lalr.builders.reduction import MalformedError, Reduction, natural
from mlctt.syntax.limits import MAX_LEVEL
from mlctt.syntax.tree import (
    NO_LEVEL,
    Arrow,
    Ascription,
    Binder,
    Boxed,
    Closure,
    Group,
    Hat,
    Hole,
    Lambda,
    Name,
    Omitted,
    Pi,
    Sequence,
    Term,
    TypeKeyword,
)

_PLAIN_DIGITS: Final = str.maketrans(SUPERSCRIPTS, "0123456789")


def anonymous(rule: Reduction) -> Name:
    return Name(rule.start, rule.end, "_", NO_LEVEL, rule.end)


def string(rule: Reduction) -> Name:
    """A literal of Twelf's string domain, which is a constant like any other."""
    return Name(rule.start, rule.end, rule.at(0), NO_LEVEL, rule.end)


def unquote(rule: Reduction) -> Name:
    name = Name(rule.start, rule.end, rule.at(0)[1:-1], NO_LEVEL, rule.end)
    if name.text in ("", "_"):
        raise MalformedError(name, "expected a name between the quotes")
    return name


def with_level(rule: Reduction) -> Name:
    name: Name = rule.at(0)
    written: str = rule.at(1)
    word = Name(rule.end - len(written), rule.end, written, NO_LEVEL, rule.end)
    digits = written.removeprefix("^").translate(_PLAIN_DIGITS)
    level = natural(word, digits, "a level after `^`, as in `F^1`", MAX_LEVEL, "limit")
    return Name(name.start, rule.end, name.text, level, name.end)


def omitted(rule: Reduction) -> Term:
    return Omitted(rule.start, rule.end)


def type_keyword(rule: Reduction) -> Term:
    return TypeKeyword(rule.start, rule.end)


def hole(rule: Reduction) -> Term:
    return Hole(rule.start, rule.end, rule.at(0)[1:])


def group(rule: Reduction) -> Term:
    return Group(rule.start, rule.end, rule.at(1))


def juxtapose(rule: Reduction) -> Term:
    left: Term = rule.at(0)
    right: Term = rule.at(1)
    if isinstance(left, Sequence):
        left.items.append(right)
        left.end = rule.end
        return left
    return Sequence(rule.start, rule.end, [left, right])


def ascription(rule: Reduction) -> Term:
    return Ascription(rule.start, rule.end, rule.at(0), rule.at(2))


def arrow(rule: Reduction) -> Term:
    return Arrow(rule.start, rule.end, _domain(rule, rule.at(0)), rule.at(2))


def back_arrow(rule: Reduction) -> Term:
    return Arrow(rule.start, rule.end, _domain(rule, rule.at(2)), rule.at(0))


def pi(rule: Reduction) -> Term:
    return Pi(rule.start, rule.end, rule.at(1), rule.at(3))


def bracket_lambda(rule: Reduction) -> Term:
    return Lambda(rule.start, rule.end, rule.at(1), rule.at(3))


def untyped_binder(rule: Reduction) -> list[Binder]:
    return [Binder(rule.start, rule.end, rule.at(0), None)]


def typed_binder(rule: Reduction) -> list[Binder]:
    return [Binder(rule.start, rule.end, rule.at(0), _domain(rule, rule.at(2)))]


def untyped_binders(rule: Reduction) -> list[Binder]:
    names: list[Name] = rule.at(0)
    return [Binder(name.start, name.end, name, None) for name in names]


def typed_binders(rule: Reduction) -> list[Binder]:
    return _sharing(rule.at(0), _domain(rule, rule.at(2)), rule.end)


def hat(rule: Reduction) -> Term:
    complaint = "only variables can stand before the `.` of a hat, as in `(x y. M)`; is a closing bracket missing?"
    binders: list[Binder] = []
    for item in _items(rule.at(0)):
        if isinstance(item, Group) and isinstance(item.inner, Ascription):
            binders.extend(_declared(rule, item.inner, complaint))
        else:
            binders.append(Binder(item.start, item.end, _variable(item, complaint), None))
    return Hat(rule.start, rule.end, binders, rule.at(2))


def empty_brackets(rule: Reduction) -> Term:
    return _bracketed(rule, [])


def brackets(rule: Reduction) -> Term:
    return _bracketed(rule, rule.at(2))


def _bracketed(rule: Reduction, entries: list[Term]) -> Term:
    head: Term = rule.at(0)
    if isinstance(head, Name | Hole) and not any(isinstance(entry, Ascription) for entry in entries):
        return Closure(rule.start, rule.end, head, entries)
    box = Boxed(rule.start, rule.end, head, _context(rule, entries))
    rule.loose_boxes.add(box)
    return box


def _domain(rule: Reduction, term: Term) -> Term:
    """`term` where a variable's type stands. No variable is a type, so brackets after a name hold a context here."""
    inner = term
    while isinstance(inner, Group):
        inner = inner.inner
    if isinstance(inner, Boxed):
        rule.loose_boxes.discard(inner)
        return inner
    if isinstance(inner, Closure) and (isinstance(inner.head, Name) or not inner.entries):
        return Boxed(inner.start, inner.end, inner.head, _context(rule, inner.entries))
    return term


def _context(rule: Reduction, entries: list[Term]) -> list[Binder]:
    complaint = "expected a context entry such as `x : A`; only a variable or a hole takes a substitution"
    binders: list[Binder] = []
    for entry in entries:
        if isinstance(entry, Ascription):
            binders.extend(_declared(rule, entry, complaint))
        else:
            binders.append(Binder(entry.start, entry.end, _variable(entry, complaint), None))
    return binders


def _declared(rule: Reduction, entry: Ascription, complaint: str) -> list[Binder]:
    names = [_variable(item, complaint) for item in _items(entry.term)]
    return _sharing(names, _domain(rule, entry.type), entry.end)


def _sharing(names: list[Name], type: Term, end: int) -> list[Binder]:
    return [Binder(name.start, end, name, type) for name in names]


def _items(term: Term) -> list[Term]:
    return term.items if isinstance(term, Sequence) else [term]


def _variable(term: Term, complaint: str) -> Name:
    if isinstance(term, Name):
        return term
    if isinstance(term, Omitted):
        return Name(term.start, term.end, "_", NO_LEVEL, term.end)
    raise MalformedError(term, complaint)
